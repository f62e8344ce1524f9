import numpy as np
import pytest

from support.poses import (
    ALL_VIEWS,
    A,
    I,
    L,
    R,
    S,
    Writes,
    add_markups,
    add_transform,
    add_volume,
    add_warp,
    assert_close,
    columns,
    is_mirrored,
    move,
    pose_of,
    rotation,
    translation,
    unit,
)
from TrackedResliceLib import SettingsError
from TrackedResliceLib.files.points.electrodes import addLeads, readLeads

PARENT = translation((10, 20, 30)) @ rotation((1, 2, 3), 50)
CORNERS = [np.array((x, y, z)) * 100.0 for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]


def assert_pose(view, tip, normal, tolerance=1e-9):
    assert_close(columns(view)[3], tip, tolerance)
    assert_close(np.cross(columns(view)[2], unit(normal)), 0, tolerance)


def add_plane(scene, origin, normal):
    plane = scene.AddNewNodeByClass("vtkMRMLMarkupsPlaneNode", "Plane")
    plane.SetOrigin(origin)
    plane.SetNormal(unit(normal))
    return plane


DRIVERS = {
    "line": lambda scene: add_markups(scene, "Line", [(1, 2, 43), (1, 2, 3)]),
    "curve": lambda scene: add_markups(scene, "Curve", [(1, 2, 43), (1, 2, 23), (1, 2, 3)]),
    "contacts": lambda scene: add_markups(scene, "Fiducial", [(1, 2, 3), (1, 2, 8), (1, 2, 13)]),
    "plane": lambda scene: add_plane(scene, (1, 2, 3), I),
    "image": lambda scene: add_volume(
        scene, np.zeros((1, 5, 11), np.uint8), translation((0, 1, 3)) @ np.diag([0.2, 0.5, -1, 1])
    ),
}


@pytest.mark.parametrize("kind", DRIVERS)
def test_every_driver_is_followed_under_a_moving_grandparent_with_one_write(reslicer, scene, red, kind):
    driver, root = DRIVERS[kind](scene), add_transform(scene, "Root")
    driver.SetAndObserveTransformNodeID(add_transform(scene, "Parent", parent=root).GetID())
    reslicer.follow(red, driver, tipOffset=2)
    assert_pose(red, (1, 2, 1), S, 1e-5)
    writes = Writes(red)
    move(root, PARENT)
    assert_pose(red, (PARENT @ (1, 2, 1, 1))[:3], PARENT[:3, 2], 1e-5)
    assert len(writes) == 1
    assert reslicer.status(red).state == "static"


@pytest.mark.parametrize("kind", ["transform", *DRIVERS])
def test_a_warp_is_refused_unless_allowed_and_then_tip_and_axis_go_through_it(reslicer, scene, red, kind):
    driver = DRIVERS.get(kind, lambda scene: add_transform(scene, "Tool", translation((1, 2, 3))))(scene)
    # A spline through landmarks that moved rigidly is that rigid move.
    warp = add_warp(scene, CORNERS, [(PARENT @ (*corner, 1))[:3] for corner in CORNERS])
    driver.SetAndObserveTransformNodeID(warp.GetID())
    reslicer.follow(red, driver)
    assert (reslicer.status(red).state, "warped" in reslicer.status(red).reason) == ("invalid", True)
    reslicer.configure(red, allowNonRigid=True)
    assert_pose(red, (PARENT @ (1, 2, 3, 1))[:3], PARENT[:3, 2], 1e-5)


def test_a_line_under_a_true_warp_joins_its_warped_ends(reslicer, scene, red):
    line = add_markups(scene, "Line", [CORNERS[0], (0, 0, 0)])
    line.SetAndObserveTransformNodeID(add_warp(scene, [*CORNERS, (0, 0, 0)], [*CORNERS, (20, 0, 0)]).GetID())
    reslicer.follow(red, line, allowNonRigid=True)
    assert_pose(red, (20, 0, 0), (120, 100, 100), 1e-6)


def test_both_ends_of_a_line_lie_in_both_inline_planes(reslicer, scene, slices):
    ends = np.array([(30, -40, 10), (10, 0, 20)])
    line = add_markups(scene, "Line", ends)
    for view, name in zip(slices, ("inline", "inline90"), strict=False):
        reslicer.follow(view, line, view=name)
        assert_close((ends - columns(view)[3]) @ columns(view)[2], 0, 1e-6)


def test_a_line_pointing_exactly_posterior_gives_the_coronal_view(reslicer, scene, red):
    reslicer.follow(red, add_markups(scene, "Line", [(0, 10, 0), (0, -10, 0)]))
    assert red.GetOrientation() == "Coronal"


@pytest.mark.parametrize(("kind", "point"), [("line", 1), ("curve", 2), ("plane", 0)])
def test_a_view_follows_a_dragged_markup_which_never_goes_stale(reslicer, scene, clock, red, kind, point):
    markup = DRIVERS[kind](scene)
    reslicer.follow(red, markup)
    writes = Writes(red)
    for step in range(1, 11):
        markup.SetNthControlPointPosition(point, 1 + step, 2, 3)
        assert_close(columns(red)[3], (1 + step, 2, 3), 1e-5)
        assert len(writes) == step
    clock.now += 60
    assert reslicer.status(red).state == "static"


@pytest.mark.parametrize("kind", ["Line", "Curve", "Fiducial"])
def test_a_half_placed_markup_is_invalid_until_it_is_complete(reslicer, scene, red, kind):
    markup = add_markups(scene, kind, [(1, 2, 3)])
    before = pose_of(red)
    reslicer.follow(red, markup)
    assert "1 of the 2 points" in reslicer.status(red).reason
    markup.AddControlPoint(1, 2, 3)
    assert "no length" in reslicer.status(red).reason
    markup.SetNthControlPointPosition(1, 9, 9, 9, markup.PositionPreview)
    assert reslicer.status(red).state == "invalid"
    assert (pose_of(red) == before).all()
    markup.SetNthControlPointPosition(1, 9, 9, 9, markup.PositionDefined)
    assert (pose_of(red) != before).any()
    assert reslicer.status(red).state == "static"


def test_a_three_point_plane_needs_three_points_that_span_it(reslicer, scene, red):
    plane = scene.AddNewNodeByClass("vtkMRMLMarkupsPlaneNode", "Plane")
    plane.SetPlaneType(plane.PlaneType3Points)
    reslicer.follow(red, plane)
    for point in ((1, 2, 3), (11, 2, 3), (21, 2, 3)):
        plane.AddControlPoint(*point)
        assert reslicer.status(red).state == "invalid"
    plane.SetNthControlPointPosition(2, 1, 12, 13)
    assert_pose(red, (1, 2, 3), (0, -1, 1), 1e-6)


def test_a_turned_plane_turns_the_view(reslicer, scene, red):
    plane = add_plane(scene, (1, 2, 3), S)
    reslicer.follow(red, plane)
    plane.SetNormal(unit((1, 2, 2)))
    assert_pose(red, (1, 2, 3), (1, 2, 2), 1e-6)


def test_a_negative_offset_walks_back_along_a_curve(reslicer, scene, red):
    arc = [(50 * np.cos(angle), 50 * np.sin(angle), 0) for angle in np.linspace(0, np.pi, 25)]
    curve = add_markups(scene, "Curve", arc)
    reslicer.follow(red, curve)
    for degrees in (150, 100, 45):
        reslicer.configure(red, tipOffset=-50 * np.radians(180 - degrees))
        radial = rotation(S, degrees)[:3, 0]
        assert_close(columns(red)[3], 50 * radial, 0.05)
        assert_close(columns(red)[2] @ radial, 0, 0.005)


def test_contacts_are_fitted_by_least_squares_toward_the_first(reslicer, scene, red):
    contacts = add_markups(scene, "Fiducial", [(0, 0.5, 0), (5, -0.5, 0), (10, -0.5, 0), (15, 0.5, 0)])
    reslicer.follow(red, contacts, tipOffset=2)
    assert_pose(red, (-2, 0, 0), R)


def test_no_real_lead_gets_a_mirrored_view(reslicer, scene, real_data):
    leads = addLeads(scene, readLeads(next((real_data / "electrodes").glob("*.tsv"))))
    assert len(leads) == 12
    for lead in leads:
        for view in ALL_VIEWS:
            right, up, normal, origin = reslicer.computeSliceToRAS(lead, view=view)[:3].T
            assert not is_mirrored(right, up)
            assert abs((np.array(lead.GetNthControlPointPosition(0)) - origin) @ normal) < 2


@pytest.mark.parametrize("parent", [np.eye(4), np.diag([0.3, 0.1, 1, 1]), np.diag([1, -1, 1, 1])])
@pytest.mark.parametrize("handedness", [1, -1])
def test_a_tracked_image_is_shown_with_i_right_and_j_down_whatever_its_spacing_and_handedness(
    reslicer, scene, red, parent, handedness
):
    own = np.diag([0.2, 0.4, handedness, 1])
    image = add_volume(scene, np.zeros((1, 48, 64), np.uint8), own)
    image.SetAndObserveTransformNodeID(add_transform(scene, "ImageToWorld", PARENT @ parent).GetID())
    reslicer.follow(red, image, rule="tool")
    whole = PARENT @ parent @ own
    right, up, _, origin = columns(red)
    assert_close([right, up, origin], [unit(whole[:3, 0]), -unit(whole[:3, 1]), (whole @ (31.5, 23.5, 0, 1))[:3]])


def test_a_driver_without_roll_and_a_path_refuse_rule_tool(reslicer, scene, red, tool):
    line = DRIVERS["line"](scene)
    with pytest.raises(SettingsError, match="roll"):
        reslicer.follow(red, line, rule="tool")
    with pytest.raises(SettingsError, match="path"):
        reslicer.follow(red, tool, rule="tool", path=line)


@pytest.mark.parametrize("kind", ["transform", "line"])
def test_a_view_follows_a_sequence_from_frame_to_frame(reslicer, scene, red, tool, kind):
    sequence = scene.AddNewNodeByClass("vtkMRMLSequenceNode")
    source = tool if kind == "transform" else DRIVERS["line"](scene)
    for frame in range(3):
        if kind == "transform":
            move(source, translation((frame, 0, 0)))
        else:
            source.SetNthControlPointPosition(1, frame, 0, 0)
        sequence.SetDataNodeAtValue(source, str(frame))
    browser = scene.AddNewNodeByClass("vtkMRMLSequenceBrowserNode")
    browser.SetAndObserveMasterSequenceNodeID(sequence.GetID())
    reslicer.follow(red, browser.GetProxyNode(sequence))
    for frame in (2, 0, 1):
        browser.SetSelectedItemNumber(frame)
        assert_close(columns(red)[3], (frame, 0, 0))


def test_with_a_path_the_plane_keeps_its_orientation_and_the_status_has_the_distances(reslicer, scene, red, tool):
    plan = add_markups(scene, "Line", [(0, 0, 50), (0, 0, 0)])
    reslicer.follow(red, tool, path=plan)
    for height in (20, -2):
        move(tool, translation((3, 4, height)) @ rotation(R, 150))
        status = reslicer.status(red)
        assert_close(columns(red), [L, A, S, (0, 0, height)])
        assert_close([status.distanceToTarget, status.distanceToPath, status.angleToPath], [height, 5, 30])
    plan.SetNthControlPointPosition(1, 0, 0, -10)
    assert_close(reslicer.status(red).distanceToTarget, 8)
    reslicer.configure(red, path=None)
    assert reslicer.status(red).distanceToTarget is None


@pytest.mark.parametrize("centering", ["tip", "fixed"])
@pytest.mark.parametrize("view", ALL_VIEWS)
def test_a_patient_who_moves_with_the_tool_keeps_the_same_picture(reslicer, scene, red, tool, view, centering):
    patient = add_transform(scene, "Patient")
    tool.SetAndObserveTransformNodeID(patient.GetID())
    reslicer.follow(red, tool, view=view, anatomy=patient, centering=centering)
    lying_straight = pose_of(red)
    turn = PARENT @ rotation(S, 140)
    move(patient, turn)
    assert_close(pose_of(red), turn @ lying_straight)


def test_the_view_in_which_a_point_is_dragged_waits_for_the_end_of_the_drag(reslicer, scene, slices):
    red, yellow, _ = slices
    line = add_markups(scene, "Line", [(0, 0, 50), (0, 0, 0)])
    for view in (red, yellow):
        reslicer.follow(view, line)
    line.SetAttribute("Markups.MovingInSliceView", "Red")
    line.InvokeEvent(line.PointStartInteractionEvent)
    line.SetNthControlPointPosition(1, 3, 4, 0)
    reslicer.poll()
    assert_close([columns(red)[3], columns(yellow)[3]], [(0, 0, 0), (3, 4, 0)])
    line.InvokeEvent(line.PointEndInteractionEvent)
    assert_close(columns(red)[3], (3, 4, 0))
