import numpy as np
import pytest

from support.poses import add_markups, add_transform, add_volume, assert_close, move, pose_of, translation
from TrackedResliceLib import SettingsError
from TrackedResliceLib.panel.follow import Controls
from TrackedResliceLib.panel.summary import summaryOf
from TrackedResliceLib.panel.viewRow import listedViews, rowOf

SETS = {
    "anatomical": [("axial", 0), ("sagittal", 0), ("coronal", 0)],
    "offAxis": [("offAxial", 0), ("offSagittal", 0), ("perpendicular", 0)],
    "inlinePair": [("inline", 0), ("inline90", 0), ("perpendicular", 0)],
    "lookAhead": [("perpendicular", 0), ("perpendicular", 5), ("perpendicular", 10)],
}


def shown(reslicer, slices):
    return [(reslicer.settings(view).view, reslicer.settings(view).lookAhead) for view in slices]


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
        reslicer.configure(view, toolAxis="-X", rule="tool", lookAhead=2)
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
    assert (reslicer.settings(red).toolAxis, reslicer.settings(red).path) == ("+Z", plan)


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


@pytest.mark.parametrize("kind", ["tool", "image", "point"])
def test_follow_does_what_navigate_does(controls, reslicer, scene, slices, tool, kind):
    def outcome():
        return [(reslicer.settings(view), pose_of(view).tolist(), view.GetFieldOfView()) for view in slices]

    image = add_volume(scene, np.zeros((1, 4, 5), np.uint8), np.eye(4))
    driver = {"tool": tool, "image": image, "point": add_markups(scene, "Fiducial", [(1, 2, 3)])}[kind]
    reslicer.navigate(driver)
    navigated = outcome()
    for view in slices:
        reslicer.release(view)
    controls.follow(driver, "inlinePair")
    assert outcome() == navigated


def test_views_that_are_given_a_tool_one_by_one_get_three_different_planes(controls, slices, tool):
    for view in slices:
        controls.followOne(view, tool)
    assert controls.viewSet() == "inlinePair"


def test_the_views_go_from_a_tool_to_an_image_and_back(controls, reslicer, scene, slices, red, tool):
    controls.follow(tool, "inlinePair")
    before = [reslicer.settings(view) for view in slices]
    controls.changeTool(add_volume(scene, np.zeros((1, 4, 5), np.uint8), np.eye(4)))
    assert (controls.followingViews(), reslicer.settings(red).rule) == ([red], "tool")
    controls.changeTool(tool)
    assert [reslicer.settings(view) for view in slices] == before


@pytest.mark.parametrize("stops", [False, True])
def test_a_look_at_another_plan_drops_the_path_and_the_tool_gets_all_back(controls, reslicer, scene, slices, stops):
    def turn_to(driver):
        if stops:
            controls.stop()
            controls.follow(driver, "inlinePair")
        else:
            controls.changeTool(driver)

    needle = add_transform(scene, "Needle", translation((1, 2, 3)))
    plan, other = (add_markups(scene, "Line", [(0, 50, z), (0, 0, 0)]) for z in (0, 50))
    controls.reshape(needle, toolAxis="-Y", tipOffset=20)
    controls.replan(path=plan, target=other, tolerance=1)
    controls.follow(needle, "inlinePair")
    turn_to(other)
    for view in slices:
        assert (reslicer.settings(view).path, reslicer.settings(view).target) == (None, None)
        assert_close(reslicer.status(view).tip, (0, 0, 0))
    turn_to(needle)
    for view in slices:
        assert (reslicer.settings(view).path, reslicer.settings(view).tolerance) == (plan, 1)
        assert_close(reslicer.status(view).tip, (0, -18, 0))
        assert reslicer.status(view).distanceToPath == pytest.approx(np.hypot(1, 3))


def test_a_tools_tip_is_remembered_by_the_scene_whoever_set_it_and_whoever_follows(controls, reslicer, scene, slices):
    needle = add_transform(scene, "Needle")
    reslicer.navigate(needle, toolAxis="+X", tipOffset=7)
    controls.stop()
    Controls(scene, reslicer).follow(needle, "anatomical")
    assert_close(reslicer.status(slices[0]).tip, (7, 0, 0))
    reslicer.navigate(needle)
    assert_close([reslicer.status(view).tip for view in slices], [(7, 0, 0)] * 3)


def test_a_reason_is_said_once_and_names_its_views_unless_it_holds_all(controls, reslicer, scene, slices, tool):
    controls.follow(tool, "offAxis")
    move(tool, np.eye(4), "MISSING")
    reason = reslicer.status(slices[0]).reason
    assert summaryOf(controls)[:2] == ("stale", reason)
    controls.followOne(slices[1], add_transform(scene, "Other"))
    assert summaryOf(controls)[:2] == ("stale", f"Red, Green: {reason}")


def test_a_reason_names_the_panels_field_and_not_the_keyword(controls, tool):
    controls.follow(tool, "offAxis")
    move(tool, np.diag([2, 2, 2, 1]))
    assert "Allow non-rigid" in summaryOf(controls).reason


def test_a_deleted_tool_is_shown_as_such_until_another_is_picked(controls, reslicer, scene, red, tool):
    other = add_transform(scene, "Other")
    controls.follow(tool, "offAxis")
    scene.RemoveNode(tool)
    controls.followOne(red, None, view="axial")
    row = rowOf(red, reslicer)
    assert (controls.tool(), row.driver, row.view, row.state, summaryOf(controls).reason) == (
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
    controls.markAsNoTracker(summaryOf(controls).silentLink)
    assert [rowOf(view, reslicer).state for view in slices] == ["static"] * 3
    move(tool, np.eye(4), "MISSING")
    assert (rowOf(red, reslicer).state, summaryOf(controls).silentLink) == ("stale", None)


def test_the_rows_start_with_red_yellow_and_green(workspace, scene, slices):
    extra = workspace.addSliceLogic("Compare1").GetSliceNode()
    assert listedViews(scene) == [*slices, extra]


def test_a_scene_without_the_three_views_is_refused(scene, reslicer, tool):
    with pytest.raises(SettingsError, match="Red, Yellow, Green"):
        Controls(scene, reslicer).follow(tool, "offAxis")
