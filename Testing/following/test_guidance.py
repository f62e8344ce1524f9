import numpy as np
import pytest

from support.poses import (
    A,
    I,
    L,
    P,
    R,
    S,
    Writes,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    assert_state,
    columns,
    move,
    pose_of,
    rotation,
    tool_matrix,
    translation,
    unit,
)
from TrackedResliceLib import PoseError, Settings, SettingsError
from TrackedResliceLib.files.points.electrodes import readLeads


@pytest.fixture
def plan(scene):
    return add_markups(scene, "Line", [(0, 0, 80), (0, 0, 0)], "Plan")


def on_screen(view, point):
    """As shares of the way from the middle to the edges."""
    xy = np.linalg.solve(np.reshape(view.GetXYToRAS().GetData(), (4, 4)), (*point, 1))[:2]
    return 2 * xy / view.GetDimensions()[:2] - 1


def test_navigate_gives_three_views_at_right_angles_at_one_zoom(reslicer, slices, tool):
    for view, height in zip(slices, (100, 250, 180), strict=True):
        view.SetFieldOfView(height, height, 1)
    assert reslicer.navigate(tool, toolAxis="-Z") == slices
    assert [reslicer.settings(view) for view in slices] == [
        Settings(view=view, steady=True, timeout="auto", centering="inView", toolAxis="-Z")
        for view in ("inline", "inline90", "perpendicular")
    ]
    normals = np.array([columns(view)[2] for view in slices])
    assert_close(normals @ normals.T, np.eye(3))
    assert [view.GetFieldOfView()[1] for view in slices] == [250] * 3
    reslicer.release(slices[0])
    assert slices[0].GetFieldOfView()[1] == 100


def test_navigate_changes_nothing_when_it_refuses(reslicer, slices, tool):
    for arguments in ({"sliceNodes": []}, {"sliceNodes": slices[0]}, {"tolerance": 0}, {"overlay": ["banner"]}):
        with pytest.raises(SettingsError, match=next(iter(arguments))):
            reslicer.navigate(tool, **arguments)
    assert [reslicer.settings(view) for view in slices] == [None] * 3


def test_navigate_shows_a_tracked_image_alone_whole_and_upright(reslicer, scene, slices, red):
    ijkToRAS = tool_matrix((1, 2, -3), (40, 50, 60), roll=70) @ np.diag([0.2, 0.3, 1, 1])
    image = add_volume(scene, np.zeros((1, 100, 400), np.uint8), ijkToRAS)
    assert reslicer.navigate(image) == [red]
    corners = [on_screen(red, (ijkToRAS @ (i, j, 0, 1))[:3]) for i, j in ((-0.5, -0.5), (399.5, 99.5))]
    assert_close(corners, np.array([(-1, 30 / 80), (1, -30 / 80)]) / 1.05, 1e-3)
    assert scene.GetSingletonNode("Red", "vtkMRMLSliceCompositeNode").GetBackgroundVolumeID() == image.GetID()
    assert reslicer.status(slices[1]).state == "off"


@pytest.mark.parametrize("end", ["release", "another driver", "deletion", "another foreground"])
def test_a_tracked_image_gives_its_layer_back(reslicer, scene, slices, red, tool, end):
    scan, image, other = (add_volume(scene, np.zeros((1, 4, 5), np.uint8), np.eye(4)) for _ in range(3))
    layers = scene.GetSingletonNode("Red", "vtkMRMLSliceCompositeNode")
    layers.SetBackgroundVolumeID(scan.GetID())
    layers.SetForegroundOpacity(0.3)
    reslicer.navigate(image)
    assert (layers.GetForegroundVolumeID(), layers.GetForegroundOpacity()) == (image.GetID(), 1)
    if end == "deletion":
        scene.RemoveNode(image)
    elif end == "another foreground":
        layers.SetForegroundVolumeID(other.GetID())
    if end == "another driver":
        reslicer.navigate(tool)
    else:
        reslicer.release(red)
    foreground = (other.GetID(), 1) if end == "another foreground" else (None, 0.3)
    assert (layers.GetForegroundVolumeID(), layers.GetForegroundOpacity()) == foreground
    assert layers.GetBackgroundVolumeID() == scan.GetID()


def test_one_point_drives_the_anatomical_views_and_no_other(reslicer, scene, slices, red):
    point = add_markups(scene, "Fiducial", [(1, 2, 3)])
    reslicer.navigate(point, centering="tip")
    assert_close([columns(view)[2:] for view in slices], [(normal, (1, 2, 3)) for normal in (S, L, A)])
    reslicer.configure(red, view="inline")
    assert_state(reslicer, red, "invalid", "one point")


def test_a_whole_implant_is_not_one_line_and_each_of_its_leads_is(reslicer, scene, red, real_data):
    leads = [lead.positions for lead in readLeads(real_data / "electrodes" / "sub-01_ses-ieeg01_electrodes.tsv")]
    reslicer.follow(red, add_markups(scene, "Fiducial", np.vstack(leads), "Implant"))
    assert_state(reslicer, red, "invalid", "Implant", "not one line", "Split")
    for points in leads:
        reslicer.follow(red, add_markups(scene, "Fiducial", points))
        assert_state(reslicer, red, "static")


def test_looking_ahead_moves_the_plane_and_neither_the_tip_nor_the_distances(reslicer, slices, tool, plan):
    move(tool, tool_matrix(I, (3, 0, 60)))
    for view, ahead in zip(slices, (0, 5, 10), strict=True):
        reslicer.follow(view, tool, path=plan, tipOffset=20, lookAhead=ahead)
        assert_close(columns(view)[3], (0, 0, 40 - ahead))
        assert reslicer.status(view) == reslicer.status(slices[0])
    assert reslicer.status(slices[0]).distanceToTarget == 40


@pytest.mark.parametrize("kind", ["Fiducial", "Line"])
def test_a_target_alone_leaves_the_planes_with_the_tool(reslicer, scene, red, tool, kind):
    target = add_markups(scene, kind, [(9, 9, 9), (3, 0, -40)][:: 1 if kind == "Line" else -1])
    move(tool, tool_matrix(I, (0, 4, 0)))
    reslicer.follow(red, tool)
    assert (reslicer.status(red).aligned, reslicer.status(red).missAtTarget) == (None, None)
    writes = Writes(red)
    reslicer.configure(red, target=target)
    status = reslicer.status(red)
    assert (status.distanceToTarget, status.missAtTarget, status.aligned) == (40, 5, False)
    assert (status.distanceToPath, status.angleToPath, status.tip) == (None, None, (0, 4, 0))
    assert_close(np.array(writes)[:, :3, 3], [(0, 4, 0)])
    scene.RemoveNode(target)
    assert_state(reslicer, red, "invalid", "deleted")


def test_aligned_comes_at_the_tolerance_and_goes_at_one_and_a_half_times_it(reslicer, red, tool, plan):
    reslicer.follow(red, tool, path=plan)
    for aside, aligned in ((2.1, False), (1.9, True), (2.9, True), (3.1, False), (2.5, False), (0, True)):
        move(tool, tool_matrix(I, (aside, 0, 50)))
        assert reslicer.status(red).aligned is aligned
    move(tool, np.eye(4), "MISSING")
    assert reslicer.status(red).aligned is False


@pytest.mark.parametrize(
    ("forward", "tip"),
    [
        ((-10, 0, -50), (10, 0, 50)),
        ((0.1, 0, -1), (0, 0, 50)),
        (S, (0, 0, 50)),
        (I, (0, 0, -4)),
        (S, (0, 0, -40)),
        ((1, 0, 0.14), (0, 0, 1)),
    ],
    ids=["off the path", "misses", "backward", "past", "from behind", "98 degrees off"],
)
def test_a_tool_that_would_not_arrive_along_the_path_is_not_aligned(reslicer, red, tool, plan, forward, tip):
    move(tool, tool_matrix(forward, tip))
    reslicer.follow(red, tool, path=plan)
    assert reslicer.status(red).aligned is False
    assert_close(reslicer.status(red).missAtTarget, np.linalg.norm(np.cross(tip, unit(forward))))


@pytest.mark.parametrize("pan", [(0, 0), (30, -10)])
def test_in_view_the_anatomy_stays_until_the_tip_nears_the_edge(reslicer, red, tool, pan):
    move(tool, translation((0, 0, 0)))
    reslicer.follow(red, tool, view="axial", centering="inView", fieldOfView=200)
    red.SetSliceOrigin(*pan, 0)
    for left in (30, -30, 150, 120, 20):
        move(tool, translation(left * L))
        assert_close(columns(red)[3], (0, 0, 0) if abs(left) == 30 else (80 - pan[0]) * L)
    red.SetFieldOfView(50, 50, 1)
    reslicer.poll()
    assert_close(on_screen(red, 20 * L)[0], -0.7, 1e-3)


def test_straighten_centres_the_plan_again_after_the_tool_has_dragged_the_picture_away(reslicer, scene, red, tool):
    move(tool, tool_matrix(I, (10, 20, 50)))
    reslicer.navigate(tool, path=add_markups(scene, "Line", [(10, 20, 50), (10, 20, -10)]), fieldOfView=200)
    for tip in ((400, 20, 50), (10, 20, 50)):
        move(tool, tool_matrix(I, tip))
    assert_close(columns(red)[3], (80, 20, 20))
    reslicer.straighten()
    assert_close(columns(red)[3], (10, 20, 20))


def test_a_frozen_view_keeps_the_tool_against_the_patient_and_its_settings_still_act(reslicer, scene, red, tool, plan):
    patient = add_transform(scene, "Patient")
    plan.SetAndObserveTransformNodeID(patient.GetID())
    move(tool, tool_matrix(I, (0, 0, 50)), "OK")
    reslicer.follow(red, tool, anatomy=patient, target=plan)
    assert reslicer.status(red).aligned
    reslicer.freeze()
    move(tool, np.eye(4), "MISSING")
    move(patient, turned := rotation(A, 90) @ translation((5, 0, 0)))
    reslicer.configure(red, lookAhead=20, tipOffset=5)
    status = reslicer.status(red)
    assert (status.state, status.aligned, status.distanceToTarget) == ("frozen", False, pytest.approx(45))
    assert_close(columns(red)[3], (turned @ (0, 0, 25, 1))[:3])
    reslicer.configure(red, toolAxis="-Z", anatomy=None)
    assert_close(columns(red)[3], (turned @ (0, 0, 75, 1))[:3])
    patient.SetAttribute("TransformStatus", "MISSING")
    assert_state(reslicer, red, "stale", "Patient")
    patient.SetAttribute("TransformStatus", "OK")
    assert "frozen" not in red.GetAttribute("TrackedReslice.Following")
    reslicer.unfreeze(red)
    assert_state(reslicer, red, "stale", "Tool")


def test_one_frozen_view_of_three_stays_while_the_others_sweep(reslicer, slices, red, tool, clock):
    reslicer.navigate(tool)
    reslicer.freeze(red)
    writes = Writes(red)
    for degrees in range(0, 180, 5):
        clock.now += 0.1
        move(tool, rotation((1, 1, 0), degrees) @ translation((50, 0, 0)))
    assert not writes
    reslicer.unfreeze()
    normals = np.array([columns(view)[2] for view in slices])
    assert_close(normals @ normals.T, np.eye(3))


def test_marks_are_at_the_real_tip_and_stay_on_the_patient(reslicer, scene, red, tool, plan):
    patient = add_transform(scene, "Patient", translation((100, 0, 0)))
    move(tool, tool_matrix(P, (1, 2, 3)))
    reslicer.follow(red, tool, anatomy=patient, path=plan, tipOffset=10)
    tips, straight = reslicer.markTip(red), reslicer.markPath(red)
    move(tool, tool_matrix(R, (4, 5, 6)))
    reslicer.configure(red, lookAhead=30)
    assert reslicer.markTip(red, into=tips) is tips
    ahead = reslicer.markPath(red)
    move(patient, translation((100, 0, 7)))
    assert_close(
        [[node.GetNthControlPointPositionWorld(index) for index in (0, 1)] for node in (tips, straight, ahead)],
        [[(1, -8, 10), (14, 5, 13)], [(1, -8, 10), (1, -108, 10)], [(14, 5, 13), (44, 5, 13)]],
    )
    reslicer.configure(red, path=ahead)
    assert_close(reslicer.status(red).distanceToPath, 7)


def test_a_lost_view_can_neither_mark_nor_freeze(reslicer, scene, slices, red, tool, plan, clock):
    reslicer.follow(slices[1], plan)
    reslicer.follow(red, tool)
    move(tool, translation((1, 2, 3)), "OK")
    clock.now += 2
    count, before = scene.GetNumberOfNodes(), pose_of(red)
    for call in (reslicer.markTip, reslicer.markPath, lambda view: reslicer.freeze()):
        with pytest.raises(PoseError, match="silent"):
            call(red)
    assert (scene.GetNumberOfNodes(), reslicer.status(slices[1]).state) == (count, "static")
    assert_close(pose_of(red), before)


def test_views_that_were_navigated_together_part_when_one_changes(reslicer, slices, red, tool, plan):
    move(tool, tool_matrix(I, (0, 0, 50)))
    reslicer.navigate(tool, path=plan)
    reslicer.configure(red, tipOffset=20)
    move(tool, tool_matrix(I, (0, 0, 40)))
    assert_close([reslicer.status(view).distanceToTarget for view in slices], (20, 40, 40))
    reslicer.configure(red, tipOffset=0)
    reslicer.release(slices[1])
    move(tool, tool_matrix(I, (0, 0, 30)))
    assert_close([reslicer.status(view).distanceToTarget for view in slices[::2]], (30, 30))


def test_the_planes_follow_a_plan_that_moves_without_waiting_for_a_poll(reslicer, scene, red, tool, plan):
    patient = add_transform(scene, "Patient")
    plan.SetAndObserveTransformNodeID(patient.GetID())
    move(tool, tool_matrix(I, (0, 0, 50)))
    reslicer.follow(red, tool, path=plan)
    move(patient, translation((3, 0, 0)))
    assert_close(columns(red)[3], (3, 0, 50))
    for index, height in enumerate((80, 0)):
        plan.SetNthControlPointPosition(index, 0, 4, height)
    assert_close(columns(red)[3], (3, 4, 50))
    plan.SetAndObserveTransformNodeID(None)
    assert_close(columns(red)[3], (0, 4, 50))


def test_a_bent_lead_is_one_line_and_two_side_by_side_are_not(reslicer, scene, red):
    heights = np.arange(0, 71, 7.0)
    reslicer.follow(red, add_markups(scene, "Fiducial", [(10 * (z / 35 - 1) ** 2, 0, z) for z in heights]))
    assert_state(reslicer, red, "static")
    reslicer.follow(red, add_markups(scene, "Fiducial", [(x, 0, z + x / 3) for x in (0, 10) for z in heights]))
    assert_state(reslicer, red, "invalid", "not one line")
