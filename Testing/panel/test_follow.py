import numpy as np
import pytest

from support.poses import add_markups, add_transform, move, pose_of
from TrackedResliceLib import SettingsError
from TrackedResliceLib.panel.follow import Controls
from TrackedResliceLib.panel.viewRow import listedViews, rowOf

SETS = {
    "anatomical": [("axial", 0), ("sagittal", 0), ("coronal", 0)],
    "offAxis": [("offAxial", 0), ("offSagittal", 0), ("perpendicular", 0)],
    "inlinePair": [("inline", 0), ("inline90", 0), ("perpendicular", 0)],
    "lookAhead": [("perpendicular", 0), ("perpendicular", 5), ("perpendicular", 10)],
}


def shown(reslicer, slices):
    return [(reslicer.settings(view).view, reslicer.settings(view).tipOffset) for view in slices]


def stream(node, clock):
    for _ in range(5):
        move(node, np.eye(4))
    clock.now += 2


@pytest.mark.parametrize("name", SETS)
def test_follow_sets_three_views_and_stop_brings_the_planning_views_back(controls, reslicer, slices, tool, name):
    slices[0].SetSliceOrigin(300, 0, 0)
    planning = [(pose_of(view).tolist(), view.GetXYZOrigin()) for view in slices]
    controls.follow(tool, name)
    assert shown(reslicer, slices) == SETS[name]
    assert (controls.tool(), controls.viewSet(), slices[0].GetXYZOrigin()) == (tool, name, (0, 0, 0))
    controls.stop()
    assert [(pose_of(view).tolist(), view.GetXYZOrigin()) for view in slices] == planning
    assert (controls.tool(), controls.viewSet(), controls.followingViews()) == (None, None, [])


def test_what_the_console_does_is_what_the_controls_report(controls, reslicer, scene, slices, tool):
    for view, name in zip(slices, ("axial", "sagittal", "coronal"), strict=True):
        reslicer.follow(view, tool, view=name)
    assert (controls.tool(), controls.viewSet()) == (tool, "anatomical")
    reslicer.follow(slices[1], add_transform(scene, "Other"))
    assert (controls.tool(), controls.viewSet()) == (None, None)


def test_another_set_keeps_the_settings_and_does_not_forget_a_lost_tool(controls, reslicer, slices, tool, clock):
    controls.follow(tool, "inlinePair")
    for view in slices:
        reslicer.configure(view, toolAxis="-X", rule="tool", tipOffset=2)
    stream(tool, clock)
    controls.follow(tool, "offAxis")
    assert [(reslicer.settings(view).toolAxis, reslicer.status(view).state) for view in slices] == [("-X", "stale")] * 3
    assert [reslicer.settings(view).rule for view in slices] == ["snap", "snap", "tool"]
    controls.follow(tool, "lookAhead")
    assert [offset for _, offset in shown(reslicer, slices)] == [2, 7, 12]


def test_following_again_resumes_the_settings_of_the_same_tool_only(controls, reslicer, scene, red, tool):
    plan, patient = add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)]), add_transform(scene, "Patient")
    controls.follow(tool, "offAxis")
    reslicer.configure(red, toolAxis="+Y", path=plan, anatomy=patient, notLive=[patient])
    controls.stop()
    scene.RemoveNode(patient)
    controls.follow(tool, "offAxis")
    settings = reslicer.settings(red)
    assert (settings.toolAxis, settings.path, settings.anatomy, settings.notLive) == ("+Y", plan, None, ())
    controls.stop()
    controls.follow(add_transform(scene, "Other"), "offAxis")
    assert (reslicer.settings(red).toolAxis, reslicer.settings(red).path) == ("+Z", None)


def test_a_new_tool_keeps_the_views_but_not_the_old_tools_calibration_or_trackers(
    controls, reslicer, scene, slices, tool
):
    controls.follow(tool, "lookAhead")
    reslicer.configure(slices[0], toolAxis="+Y", live=[tool], whenLost="hide")
    other = add_transform(scene, "Other")
    controls.changeTool(other)
    settings = reslicer.settings(slices[0])
    assert (controls.tool(), controls.viewSet()) == (other, "lookAhead")
    assert (settings.toolAxis, settings.live, settings.whenLost) == ("+Z", None, "hide")


def test_a_deleted_tool_is_shown_as_such_until_another_is_picked(controls, reslicer, scene, red, tool):
    other = add_transform(scene, "Other")
    controls.follow(tool, "offAxis")
    scene.RemoveNode(tool)
    controls.followOne(red, None, view="axial")
    row = rowOf(red, reslicer)
    assert (controls.tool(), row.driver, row.view, row.state, row.reason) == (
        None,
        None,
        "axial",
        "invalid",
        "Tool was deleted",
    )
    controls.changeTool(other)
    assert rowOf(red, reslicer).state == "static"


def test_a_silent_link_can_be_marked_as_no_tracker_and_a_flagged_one_cannot(
    controls, reslicer, slices, red, tool, clock
):
    controls.follow(tool, "offAxis")
    stream(tool, clock)
    controls.markAsNoTracker(rowOf(red, reslicer).silentLink)
    assert [rowOf(view, reslicer).state for view in slices] == ["static"] * 3
    move(tool, np.eye(4), "MISSING")
    assert (rowOf(red, reslicer).state, rowOf(red, reslicer).silentLink) == ("stale", None)


def test_the_rows_start_with_red_yellow_and_green(workspace, scene, slices):
    extra = workspace.addSliceLogic("Compare1").GetSliceNode()
    assert listedViews(scene) == [*slices, extra]


def test_a_scene_without_the_three_views_is_refused(scene, reslicer, tool):
    with pytest.raises(SettingsError, match="Red, Yellow, Green"):
        Controls(scene, reslicer).follow(tool, "offAxis")
