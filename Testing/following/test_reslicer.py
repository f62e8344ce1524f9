import dataclasses
from contextlib import closing

import numpy as np
import pytest
import slicer
import vtk

from support.poses import (
    ALL_VIEWS,
    A,
    I,
    L,
    P,
    R,
    S,
    Writes,
    add_markups,
    add_transform,
    assert_close,
    assert_sound,
    columns,
    is_mirrored,
    move,
    pose_of,
    rotation,
    tool_matrix,
    translation,
)
from TrackedResliceLib import PoseError, Reslicer, SettingsError, TrackedResliceError


@pytest.mark.parametrize("view", ALL_VIEWS)
def test_a_view_has_its_new_pose_when_the_move_returns(reslicer, red, tool, view):
    reslicer.follow(red, tool, view=view, hysteresis=0)
    move(tool, tool_matrix((1, 2, 3), tip=(10, -20, 30)))
    assert_close(columns(red)[3], (10, -20, 30))
    assert_close(pose_of(red), reslicer.computeSliceToRAS(tool, view=view))
    assert_sound(red)


@pytest.mark.parametrize("axis", [S, I])
def test_slicer_labels_the_view_of_an_aligned_tool_axial(reslicer, red, tool, axis):
    reslicer.follow(red, tool)
    assert red.GetOrientation() == "Reformat"
    move(tool, tool_matrix(axis, roll=40))
    assert red.GetOrientation() == "Axial"


def test_the_convention_is_that_of_the_slice_nodes_presets(reslicer, red, tool):
    neurological = vtk.vtkMatrix3x3()
    slicer.vtkMRMLSliceNode.GetAxialSliceToRASMatrix(neurological, False)
    red.AddSliceOrientationPreset("Axial", neurological)
    reslicer.follow(red, tool, view="axial")
    assert_close(columns(red)[0], R)
    reslicer.configure(red, convention="radiological")
    assert_close(columns(red)[0], L)


def test_a_slice_node_without_presets_is_radiological(reslicer, scene, tool):
    bare = slicer.vtkMRMLSliceNode()
    bare.SetLayoutName("Bare")
    reslicer.follow(scene.AddNode(bare), tool, view="coronal")
    assert_close(columns(bare)[:2], [L, S])


@pytest.mark.parametrize(("toolAxis", "forward"), [("+X", R), ("-X", L), ("+Y", A), ("-Y", P), ("+Z", S), ("-Z", I)])
def test_the_tip_offset_goes_along_the_tools_axis(reslicer, red, tool, toolAxis, forward):
    move(tool, translation((1, 2, 3)))
    reslicer.follow(red, tool, toolAxis=toolAxis, tipOffset=10)
    assert_close([columns(red)[3], reslicer.status(red).tip], [(1, 2, 3) + 10 * forward] * 2)


def test_with_fixed_centering_the_anatomy_does_not_slide(reslicer, red, tool):
    reslicer.orientSlice(red, S, (40, 50, 0))
    reslicer.follow(red, tool, view="axial", centering="fixed")
    writes = Writes(red)
    move(tool, translation((-30, 20, 7)))
    assert not writes
    move(tool, translation((3, 4, 12)))
    assert_close(columns(red)[3], (40, 50, 12))


def test_a_fixed_oblique_plane_holds_the_tip_and_comes_back_without_drift(reslicer, red, tool):
    reslicer.follow(red, tool, centering="fixed")
    first, start = pose_of(red), tool_matrix((0.2, -0.3, -0.9), tip=(5, 6, 7))
    for degrees in range(0, 361, 20):
        move(tool, rotation(S, degrees) @ start)
        assert_close((reslicer.status(red).tip - columns(red)[3]) @ columns(red)[2], 0)
    assert_close(pose_of(red), first)


def test_the_field_of_view_is_set_once_and_pan_and_zoom_stay_the_users(reslicer, workspace, tool):
    wide = workspace.addSliceLogic("Wide", (400, 200)).GetSliceNode()
    reslicer.follow(wide, tool, fieldOfView=80)
    assert wide.GetFieldOfView()[:2] == (160, 80)
    wide.SetFieldOfView(60, 30, 1)
    wide.SetXYZOrigin(4, 5, 0)
    move(tool, np.eye(4))
    reslicer.configure(wide, tipOffset=3)
    reslicer.poll()
    assert (wide.GetFieldOfView(), wide.GetXYZOrigin()) == ((60, 30, 1), (4, 5, 0))


def test_a_move_of_a_shared_ancestor_writes_each_view_once(reslicer, scene, slices, tool):
    root = add_transform(scene, "Root")
    tool.SetAndObserveTransformNodeID(add_transform(scene, "Middle", parent=root).GetID())
    plan = add_markups(scene, "Line", [(0, 0, 50), (5, 0, 0)])
    plan.SetAndObserveTransformNodeID(root.GetID())
    for view in slices:
        reslicer.follow(view, tool, path=plan, anatomy=root)
    writes = [Writes(view) for view in slices]
    move(root, rotation((1, 2, 3), 20))
    assert list(map(len, writes)) == [1, 1, 1]


def test_a_pose_that_changes_nothing_for_a_view_does_not_write_it(reslicer, red, tool):
    reslicer.follow(red, tool, view="inline")
    writes = Writes(red)
    move(tool, tool_matrix((0.2, -0.3, -0.9), tip=(5, 6, 7), roll=77))
    tool.SetName("Renamed")
    reslicer.poll()
    assert not writes


def test_a_batch_writes_once_at_its_outermost_end_or_when_the_status_is_asked(reslicer, scene, red, tool):
    reference = add_transform(scene, "Reference")
    tool.SetAndObserveTransformNodeID(reference.GetID())
    reslicer.follow(red, tool)
    writes = Writes(red)
    with reslicer.batch():
        with reslicer.batch():
            move(reference, translation((100, 0, 0)))
        reslicer.poll()
        move(tool, translation((1, 2, 3)))
        assert not writes
    assert [tuple(pose[:3, 3]) for pose in writes] == [(101, 2, 3)]
    with reslicer.batch():
        move(reference, np.eye(4))
        assert reslicer.status(red).tip == (1, 2, 3)
    assert len(writes) == 2


def test_a_batch_that_raises_still_ends(reslicer, red, tool):
    reslicer.follow(red, tool)
    with pytest.raises(KeyError), reslicer.batch():
        raise KeyError
    move(tool, translation((1, 2, 3)))
    assert_close(columns(red)[3], (1, 2, 3))


def test_a_burst_ends_on_its_last_pose(reslicer, red, tool):
    reslicer.follow(red, tool)
    writes = Writes(red)
    for step in range(1000):
        move(tool, translation((0, 0, step)))
    reslicer.poll()
    assert [pose[2, 3] for pose in writes] == list(range(1000))


@pytest.mark.parametrize(
    "meddle",
    [
        lambda view: view.SetSliceOffset(99),
        lambda view: view.SetOrientationToSagittal(),
        lambda view: view.JumpSliceByCentering(9, 9, 9),
    ],
)
@pytest.mark.parametrize("status", ["OK", "MISSING"])
def test_a_scrolled_view_goes_back_picture_and_all(reslicer, red, tool, meddle, status):
    reslicer.follow(red, tool)
    pose = pose_of(red)
    tool.SetAttribute("TransformStatus", status)
    meddle(red)
    assert not np.allclose(pose_of(red), pose)
    reslicer.poll()
    assert (pose_of(red) == pose).all()
    assert_sound(red)


def test_the_picture_goes_back_even_where_the_matrix_was_put_back_from_within_the_scroll(reslicer, red, tool):
    reslicer.follow(red, tool)
    tag = red.AddObserver(vtk.vtkCommand.ModifiedEvent, lambda *_: reslicer.poll())
    red.SetSliceOffset(99)
    red.RemoveObserver(tag)
    reslicer.poll()
    assert_close(columns(red)[3], (5, 6, 7))
    assert_sound(red)


def test_release_brings_back_the_view_from_before_the_first_follow(reslicer, scene, red, tool):
    reslicer.orientSlice(red, (1, 2, 3), (4, 5, 6))
    before = (pose_of(red).tolist(), red.GetFieldOfView(), red.GetXYZOrigin())
    reslicer.follow(red, tool, fieldOfView=50, tipOffset=4)
    reslicer.follow(red, add_transform(scene, "Other"), view="coronal")
    assert reslicer.settings(red).tipOffset == 0
    red.SetXYZOrigin(7, 8, 0)
    reslicer.release(red)
    move(tool, np.eye(4))
    assert (pose_of(red).tolist(), red.GetFieldOfView(), red.GetXYZOrigin()) == before
    assert (reslicer.status(red).state, reslicer.settings(red), reslicer.driver(red)) == ("off", None, None)
    assert not any(name.startswith("TrackedReslice") for name in red.GetAttributeNames())


def test_a_view_resized_while_following_is_not_distorted_by_release(reslicer, red, tool):
    red.SetFieldOfView(100, 100, 1)
    reslicer.follow(red, tool)
    red.SetDimensions(600, 300, 1)
    reslicer.release(red)
    assert red.GetFieldOfView()[:2] == (200, 100)


def test_follow_starts_without_history_and_configure_keeps_it(reslicer, red, tool):
    move(tool, np.eye(4))
    reslicer.follow(red, tool)
    move(tool, rotation(A, 48))
    reslicer.configure(red, tipOffset=1)
    assert_close(columns(red)[1], A)
    reslicer.follow(red, tool)
    assert_close(columns(red)[0], P)


def test_an_inline_view_that_joins_later_is_at_right_angles_to_the_first(reslicer, slices, tool):
    first, second, _ = slices
    move(tool, np.eye(4))
    reslicer.follow(first, tool, view="inline", hysteresis=20)
    move(tool, rotation(A, 48))
    reslicer.follow(second, tool, view="inline90", hysteresis=0, toolAxis="-Z", convention="neurological")
    for degrees in [*range(48, 90), *range(90, 0, -1)]:
        move(tool, rotation(A, degrees))
        assert_close(columns(first)[2] @ columns(second)[2], 0)


def test_the_driver_is_never_modified(reslicer, red, tool):
    before = (tool.GetMTime(), tool.GetTransformToParent().GetMTime())
    reslicer.follow(red, tool)
    reslicer.poll()
    reslicer.release(red)
    assert (tool.GetMTime(), tool.GetTransformToParent().GetMTime()) == before


def test_the_status_says_when_the_picture_is_mirrored(reslicer, red, tool):
    move(tool, np.eye(4))
    for settings, mirrored in [
        ({}, False),
        ({"flip": True}, True),
        ({"rule": "tool", "toolAxis": "-Z"}, True),
        ({"rule": "tool"}, False),
    ]:
        reslicer.follow(red, tool, **settings)
        assert reslicer.status(red).mirrored is mirrored is bool(is_mirrored(*columns(red)[:2]))


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"view": "oblique"}, "view.*'offAxial'"),
        ({"view": ["axial"]}, "view"),
        ({"rule": None}, "rule.*'snap'"),
        ({"toolAxis": "Z"}, r"toolAxis.*'\+Z'"),
        ({"tipOffset": float("nan")}, "tipOffset.*finite"),
        ({"tipOffset": "10"}, "tipOffset"),
        ({"spin": True}, "spin"),
        ({"hysteresis": -1}, "hysteresis.*0 to 30"),
        ({"up": (0, 0, 0)}, "up.*R, A, S"),
        ({"backupUp": "RAS"}, "backupUp"),
        ({"flip": "no"}, "flip.*True or False"),
        ({"fieldOfView": 0}, "fieldOfView.*above 0"),
        ({"timeout": float("inf")}, "timeout"),
        ({"path": "Plan"}, "path.*line"),
        ({"live": "Tool"}, "live.*list"),
        ({"anatomy": slicer.vtkMRMLTransformNode()}, "anatomy.*scene"),
        ({"rule": "tool", "view": "axial"}, "rule 'tool'.*'inline'"),
        ({"colour": "red"}, "'colour'.*tipOffset"),
    ],
)
def test_a_wrong_setting_is_named_and_changes_nothing(reslicer, red, tool, wrong, words):
    reslicer.follow(red, tool, rotation=5)
    before, writes = reslicer.settings(red), Writes(red)
    for call in (lambda **given: reslicer.configure(red, **given), lambda **given: reslicer.follow(red, tool, **given)):
        with pytest.raises(SettingsError, match=words) as caught:
            call(rotation=20, **wrong)
        assert isinstance(caught.value, ValueError)
        assert isinstance(caught.value, TrackedResliceError)
    assert reslicer.settings(red) == before
    assert not writes


def test_wrong_nodes_are_refused_by_name(reslicer, scene, red, tool):
    with pytest.raises(SettingsError, match=r"driver.*curve.*vtkMRMLModelNode 'Skull'"):
        reslicer.follow(red, scene.AddNewNodeByClass("vtkMRMLModelNode", "Skull"))
    with pytest.raises(SettingsError, match="sliceNode"):
        reslicer.follow(tool, red)
    with pytest.raises(SettingsError, match="not following"):
        reslicer.configure(red, spin=1)


def test_settings_are_an_immutable_value(reslicer, red, tool):
    up = np.array([0.0, 1.0, 1.0])
    reslicer.follow(red, tool, up=up, live=[tool], tipOffset=np.float32(2))
    up[:] = 0
    settings = reslicer.settings(red)
    assert (settings.up, settings.live, settings.tipOffset) == ((0, 1, 1), (tool,), 2)
    with pytest.raises(dataclasses.FrozenInstanceError):
        settings.view = "axial"


def test_orient_slice_works_once_and_only_on_a_free_view(reslicer, red, tool):
    reslicer.orientSlice(red, (-0.96, -0.28, 0), (1, 2, 3))
    assert_close(columns(red), [(0.28, -0.96, 0), S, (-0.96, -0.28, 0), (1, 2, 3)])
    with pytest.raises(SettingsError, match="normal"):
        reslicer.orientSlice(red, (0, 0, 0), (1, 2, 3))
    reslicer.follow(red, tool)
    with pytest.raises(SettingsError, match="release"):
        reslicer.orientSlice(red, S, (1, 2, 3))


def test_no_matrix_is_computed_for_a_flagged_or_unusable_pose(reslicer, tool):
    move(tool, np.diag([2, 2, 2, 1]))
    with pytest.raises(PoseError, match=r"Tool.*scaled"):
        reslicer.computeSliceToRAS(tool)
    move(tool, np.eye(4), "MISSING")
    with pytest.raises(PoseError, match=r"Tool.*MISSING"):
        reslicer.computeSliceToRAS(tool)


def test_after_close_nothing_follows_until_a_new_reslicer_takes_over(reslicer, scene, red, tool):
    reslicer.follow(red, tool)
    reslicer.close()
    move(tool, translation((1, 2, 3)))
    reslicer.poll()
    assert_close(columns(red)[3], (5, 6, 7))
    with pytest.raises(SettingsError, match="closed"):
        reslicer.follow(red, tool)
    with closing(Reslicer(scene)):
        assert_close(columns(red)[3], (1, 2, 3))


def test_an_observer_that_keeps_moving_the_tool_cannot_hang_the_update(reslicer, red, tool):
    reslicer.follow(red, tool)
    tag = red.AddObserver(vtk.vtkCommand.ModifiedEvent, lambda *_: move(tool, translation(columns(red)[3] + S)))
    move(tool, np.eye(4))
    red.RemoveObserver(tag)
    reslicer.poll()
    assert_close(columns(red)[3], tool.GetTransformToParent().GetPosition())
