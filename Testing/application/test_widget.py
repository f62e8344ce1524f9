import time

import numpy as np
import pytest
import qt
import slicer

from support.application import choose, is_shown, pick, tick, turn_wheel, wait, wait_until
from support.poses import (
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    columns,
    move,
    pose_of,
    rotation,
    translation,
)
from TrackedResliceLib.files.points.electrodes import readLeads
from TrackedResliceUi.sections.summary import SummarySection


def follow(ui, driver, views="Off-axial, off-sagittal, perpendicular"):
    pick(ui.toolSelector, driver)
    choose(ui.viewSetBox, views)
    ui.followButton.click()


def delete(scene, node, inBatch):
    if inBatch:
        scene.StartState(scene.BatchProcessState)
    scene.RemoveNode(node)
    if inBatch:
        scene.EndState(scene.BatchProcessState)
    wait()


def test_three_clicks_follow_and_a_fourth_brings_the_planning_views_back(ui, logic, slices, tool):
    planning = [pose_of(view) for view in slices]
    assert not ui.followButton.enabled
    follow(ui, tool, "Inline, inline 90, perpendicular")
    assert [logic.settings(view).view for view in slices] == ["inline", "inline90", "perpendicular"]
    assert ui.followButton.checked
    ui.followButton.click()
    assert_close([pose_of(view) for view in slices], planning)
    assert (ui.followButton.checked, ui.toolSelector.currentNode()) == (False, tool)


def test_the_panel_shows_what_the_console_did(panel, ui, logic, red, tool):
    logic.follow(red, tool, view="inline", rule="up", up=(1, 0, 2), spin=12.345, timeout=None, notLive=[tool])
    before = logic.settings(red)
    wait()
    row = panel.rows[red].ui
    assert (row.driverSelector.currentNode(), row.viewBox.currentText, row.stateLabel.text) == (
        tool,
        "Inline",
        "Static",
    )
    assert (ui.toolSelector.currentNode(), ui.followButton.checked, ui.viewSetBox.currentIndex) == (tool, True, -1)
    assert (ui.upField.text, ui.spinField.value, ui.timeoutKindBox.currentText) == ("1, 0, 2", 12.3, "Never")
    assert list(ui.notLiveField.checkedNodes()) == [tool]
    assert (is_shown(ui.upField), is_shown(ui.surgeonField)) == (True, False)
    assert logic.settings(red) == before, "showing a setting must not round it"
    logic.release(red)
    wait()
    assert (row.driverSelector.currentNode(), row.stateLabel.text, ui.followButton.checked) == (None, "Off", False)


def test_every_field_changes_its_setting(ui, logic, scene, red, tool):
    plan, patient = add_markups(scene, "Curve", [(0, 0, 0), (1, 2, 3)]), add_transform(scene, "Patient")
    target = add_markups(scene, "Fiducial", [(4, 5, 6)])
    follow(ui, tool, "Inline, inline 90, perpendicular")
    numbers = {"tipOffset": 4, "spin": 5, "hysteresis": 6, "rotation": 7, "fieldOfView": 80}
    numbers |= {"smoothing": 0.5, "lookAhead": 3, "tolerance": 1.5}
    for name, value in numbers.items():
        getattr(ui, f"{name}Field").value = value
    choose(ui.timeoutKindBox, "Fixed")
    ui.timeoutSecondsBox.value = 9
    ui.nameBox.click()
    choose(ui.ruleField, "With a chosen direction up")
    for field, text in ((ui.upField, "l"), (ui.backupUpField, "0 1 1")):
        field.text, field.modified = text, True
        field.editingFinished()
    choose(ui.ruleField, "As the surgeon sees it")
    for field, text in {
        "surgeon": "At the head",
        "toolAxis": "-Y",
        "centering": "Anatomy stays in place",
        "convention": "Neurological",
        "whenLost": "Hide the picture",
    }.items():
        choose(getattr(ui, f"{field}Field"), text)
    for field in (ui.proneField, ui.steadyField, ui.flipField, ui.allowNonRigidField, ui.detectLiveBox):
        field.checked = not field.checked
    pick(ui.pathField, plan)
    pick(ui.targetField, target)
    pick(ui.anatomyField, patient)
    tick(ui.liveField, tool)
    tick(ui.notLiveField, patient)
    assert vars(logic.settings(red)) == {
        **numbers,
        "view": "inline",
        "rule": "surgeon",
        "up": "L",
        "backupUp": (0, 1, 1),
        "surgeon": "head",
        "toolAxis": "-Y",
        "centering": "fixed",
        "convention": "neurological",
        "whenLost": "hide",
        "prone": True,
        "flip": True,
        "allowNonRigid": True,
        "steady": False,
        "timeout": 9,
        "overlay": ("letters", "tool", "guidance"),
        "path": plan,
        "target": target,
        "anatomy": patient,
        "live": (tool,),
        "notLive": (patient,),
    }


def test_the_timeout_is_automatic_fixed_or_never(ui, logic, red, tool):
    follow(ui, tool)
    assert (ui.timeoutKindBox.currentText, is_shown(ui.timeoutSecondsBox)) == ("Automatic", False)
    for text, timeout in (("Never", None), ("Fixed", ui.timeoutSecondsBox.value), ("Automatic", "auto")):
        choose(ui.timeoutKindBox, text)
        assert (logic.settings(red).timeout, is_shown(ui.timeoutSecondsBox)) == (timeout, text == "Fixed")


def test_each_tool_shows_its_own_axis_and_tip_offset_before_follow(ui, logic, scene, red):
    needle, stylus = add_transform(scene, "Needle"), add_transform(scene, "Stylus")
    pick(ui.toolSelector, needle)
    choose(ui.toolAxisField, "-Y")
    ui.tipOffsetField.value = 20
    pick(ui.toolSelector, stylus)
    assert (ui.toolAxisField.currentText, ui.tipOffsetField.value) == ("+Z", 0)
    follow(ui, needle)
    assert (ui.toolAxisField.currentText, ui.tipOffsetField.value) == ("-Y", 20)
    assert_close(logic.status(red).tip, (0, -20, 0))
    wait()
    assert scene.GetFirstNodeByName("Needle model").GetMesh().GetBounds()[2] == pytest.approx(-20)
    ui.showModelField.click()
    wait()
    assert scene.GetFirstNodeByName("Needle model") is None


def test_the_plans_fields_rest_while_the_tool_is_a_plan(ui, scene, tool):
    plan, other = (add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)]) for _ in range(2))
    pick(ui.pathField, plan)
    follow(ui, tool)
    pick(ui.toolSelector, other)
    assert (ui.pathField.currentNode(), ui.pathField.enabled, ui.tipOffsetField.enabled) == (None, False, False)
    pick(ui.toolSelector, tool)
    assert (ui.pathField.currentNode(), ui.pathField.enabled) == (plan, True)


def test_a_frozen_tool_is_explored_and_marked(ui, logic, scene, red):
    needle = add_transform(scene, "Needle", translation((1, 2, 3)))
    follow(ui, needle, "Axial, sagittal, coronal")
    ui.freezeButton.click()
    move(needle, translation((50, 50, 50)), "MISSING")
    ui.lookAheadField.value = 30
    ui.markPathButton.click()
    assert (ui.stateLabel.text, ui.freezeButton.checked, columns(red)[3][2]) == ("Frozen", True, 33)
    assert_close(slicer.util.arrayFromMarkupsControlPoints(slicer.util.getNode("Path")), [(1, 2, 3), (1, 2, 33)])
    ui.freezeButton.click()
    for button in (ui.markTipButton, ui.freezeButton):
        button.click()
        assert "no current pose" in ui.followMessage.text
    assert (ui.freezeButton.checked, scene.GetFirstNodeByName("Tips")) == (False, None)


def test_straighten_gives_a_pivoted_tool_the_picture_that_a_fresh_one_gets(ui, logic, scene, slices):
    needle = add_transform(scene, "Needle")
    follow(ui, needle)
    for degrees in range(0, 71, 5):
        move(needle, rotation((0.3, 1, 0), degrees))
    fresh = logic.computeSliceToRAS(needle, view="perpendicular")[:3, :2].T
    assert not np.allclose(columns(slices[2])[:2], fresh, atol=0.1)
    ui.straightenButton.click()
    assert_close(columns(slices[2])[:2], fresh)


def test_the_panel_refreshes_with_the_timer_and_not_with_the_poses(ui, tool, monkeypatch):
    follow(ui, tool)
    refreshes = []
    monkeypatch.setattr(SummarySection, "refresh", lambda self: refreshes.append(1))
    start = time.monotonic()
    for step in range(200):
        move(tool, translation((step, 0, 0)))
        slicer.app.processEvents()
    wait()
    assert 0 < len(refreshes) <= 10.5 * (time.monotonic() - start) + 2


def test_a_setting_can_be_changed_for_one_view(ui, logic, slices, tool):
    follow(ui, tool)
    choose(ui.scopeBox, "Yellow")
    ui.rotationField.value = 90
    assert [logic.settings(view).rotation for view in slices] == [0, 90, 0]
    choose(ui.scopeBox, "All following views")
    assert "differs" in ui.rotationLabel.text


def test_nodes_that_come_and_go_change_no_setting(ui, logic, scene, slices, tool):
    follow(ui, tool)
    patient = add_transform(scene, "Patient")
    logic.configure(slices[1], live=[tool], notLive=[patient], anatomy=patient)
    wait()
    before = [logic.settings(view) for view in slices]
    for inBatch in (True, False):
        delete(scene, add_transform(scene, "Passing"), inBatch)
    tool.SetName("Renamed")
    wait()
    assert [logic.settings(view) for view in slices] == before


def test_deleting_a_tracker_of_one_view_leaves_detection_on_in_the_others(ui, logic, scene, slices, tool):
    follow(ui, tool)
    other = add_transform(scene, "Other")
    logic.configure(slices[0], live=[other])
    wait()
    scene.RemoveNode(other)
    tool.SetName("Renamed")
    wait()
    assert [logic.settings(view).live for view in slices] == [(), None, None]


def test_scrolling_past_a_field_changes_nothing(ui, logic, scene, red, tool):
    add_transform(scene, "Other")
    follow(ui, tool)
    before = logic.settings(red)
    for field in (ui.timeoutKindBox, ui.tipOffsetField, ui.toolAxisField, ui.toolSelector.findChild(qt.QComboBox)):
        turn_wheel(field)
    assert (logic.settings(red), logic.driver(red)) == (before, tool)


def test_a_wrong_direction_is_explained_and_taken_back(ui, logic, red, tool):
    follow(ui, tool)
    choose(ui.ruleField, "With a chosen direction up")
    ui.upField.text, ui.upField.modified = "0 0 0", True
    ui.upField.editingFinished()
    assert "not all 0" in ui.settingsMessage.text
    assert (logic.settings(red).up, ui.upField.text) == ("S", "S")


@pytest.mark.parametrize("inBatch", [False, True])
def test_deleting_the_followed_tool_never_selects_another(panel, ui, logic, scene, slices, red, tool, inBatch):
    add_transform(scene, "Other", translation((50, 50, 50)))
    tool.SetName("<b>Tool")
    follow(ui, tool)
    held = pose_of(red)
    delete(scene, tool, inBatch)
    row = panel.rows[red].ui
    assert [logic.driver(view) for view in slices] == [None] * 3
    assert (ui.toolSelector.currentNode(), row.driverSelector.currentNode()) == (None, None)
    assert (row.stateLabel.text, ui.reasonLabel.text) == ("Invalid", "<b>Tool was deleted")
    assert ui.reasonLabel.textFormat == qt.Qt.PlainText
    assert_close(pose_of(red), held)


def test_stopping_views_that_had_several_tools_selects_none(ui, logic, scene, slices, tool):
    logic.follow(slices[0], tool)
    logic.follow(slices[1], add_transform(scene, "Other"))
    wait()
    assert ui.toolSelector.currentNode() is None
    ui.followButton.click()
    wait()
    assert (ui.toolSelector.currentNode(), ui.followButton.enabled) == (None, False)


@pytest.mark.parametrize("inBatch", [False, True])
def test_deleting_a_picked_node_selects_none(ui, scene, tool, inBatch):
    add_transform(scene, "Other")
    selectors = (ui.toolSelector, ui.hardenTargetSelector)
    for selector in selectors:
        pick(selector, tool)
    delete(scene, tool, inBatch)
    assert [selector.currentNode() for selector in selectors] == [None, None]
    assert not ui.followButton.enabled


def test_a_deleted_path_is_shown_as_none_until_that_is_confirmed(ui, logic, scene, red, tool):
    plan, _ = (add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)]) for _ in range(2))
    follow(ui, tool)
    pick(ui.pathField, plan)
    delete(scene, plan, inBatch=True)
    assert (ui.pathField.currentNode(), logic.status(red).state) == (None, "invalid")
    pick(ui.pathField, None)
    assert logic.status(red).state == "static"


def test_a_row_follows_changes_and_releases_its_own_view(panel, logic, slices, tool):
    row = panel.rows[slices[2]].ui
    pick(row.driverSelector, tool)
    choose(row.viewBox, "Off-coronal")
    assert [settings and settings.view for settings in map(logic.settings, slices)] == [None, None, "offCoronal"]
    pick(row.driverSelector, None)
    assert logic.status(slices[2]).state == "off"


def test_a_transform_dragged_by_hand_can_be_marked_as_no_tracker(ui, logic, slices, tool):
    follow(ui, tool)
    for step in range(6):
        move(tool, translation((step, 0, 0)))
    wait_until(lambda: ui.stateLabel.text == "Lost")
    ui.noTrackerButton.click()
    assert [logic.status(view).state for view in slices] == ["static"] * 3


def test_an_electrode_table_opens_and_the_buttons_step_through_its_contacts(ui, logic, red, tmp_path):
    (tmp_path / "leads.csv").write_text("name,R,A,S\nA1,10,0,0\nA2,15,0,0\nA3,20,0,0\nB1,0,5,5\nB2,0,9,9\n")
    ui.electrodesPath.currentPath = str(tmp_path / "leads.csv")
    wait()
    ui.openElectrodesButton.click()
    assert "A, B" in ui.electrodesMessage.text
    ui.followButton.click()
    assert (ui.contactLabel.text, ui.previousButton.enabled) == ("A1", False)
    ui.nextButton.click()
    assert (ui.contactLabel.text, ui.walkSlider.value) == ("A2", 5)
    ui.walkSlider.value = 7.5
    assert_close(logic.status(red).tip, (17.5, 0, 0))


def test_the_panel_offers_to_split_a_whole_implant_into_its_leads(ui, logic, scene, red, real_data):
    leads = readLeads(real_data / "electrodes" / "sub-01_ses-ieeg01_electrodes.tsv")
    implant = add_markups(scene, "Fiducial", np.vstack([lead.positions for lead in leads]), "Implant")
    assert not is_shown(ui.splitButton)
    follow(ui, implant)
    assert ("not one line" in ui.reasonLabel.text, is_shown(ui.splitButton)) == (True, True)
    ui.splitButton.click()
    assert "do not tell its leads apart" in ui.followMessage.text
    for index, name in enumerate(name for lead in leads for name in lead.contactNames):
        implant.SetNthControlPointLabel(index, name)
    ui.splitButton.click()
    assert (ui.toolSelector.currentNode().GetName(), is_shown(ui.splitButton)) == (leads[0].name, False)
    assert_close(logic.status(red).tip, leads[0].positions[0], 1.0)


def test_a_recording_opens_plays_and_seeks(ui, logic, scene, red, real_data):
    ui.recordingPath.currentPath = str(real_data / "tracking" / "TransformInterpolationTest.igs.mha")
    choose(ui.referenceBox, "Reference")
    ui.openRecordingButton.click()
    follow(ui, scene.GetFirstNodeByName("ProbeToTracker"))
    wait_until(lambda: ui.timeSlider.value > 0.5)
    ui.playButton.click()
    ui.timeSlider.value = 5
    wait(1.2)
    assert logic.status(red).state == "static"
    assert (ui.playButton.text, ui.timeSlider.value) == ("Play", 5)


def test_a_missing_recording_is_explained(ui, tmp_path):
    ui.recordingPath.currentPath = str(tmp_path / "gone.mha")
    ui.openRecordingButton.click()
    assert "gone.mha" in ui.playbackMessage.text


def test_the_panel_offers_to_take_over_from_the_volume_reslice_driver(ui, logic, red, tool):
    assert not is_shown(ui.adoptFrame)
    red.SetAttribute("VolumeResliceDriver.Driver", tool.GetID())
    red.SetAttribute("VolumeResliceDriver.Mode", "6")
    wait()
    assert is_shown(ui.adoptFrame)
    ui.adoptButton.click()
    assert (logic.driver(red), is_shown(ui.adoptFrame)) == (tool, False)


def test_hardening_undo_and_a_refusal_appear_in_the_panel(ui, scene, tool):
    volume = add_volume(scene, np.zeros((2, 3, 4), np.uint8), np.eye(4))
    volume.SetAndObserveTransformNodeID(tool.GetID())
    ui.hardenNodesSelector.setCheckState(volume, qt.Qt.Checked)
    wait()
    assert not ui.undoButton.enabled
    ui.hardenButton.click()
    assert_close(volume.GetOrigin(), (5, 6, 7))
    assert "voxels" in ui.hardenMessage.text
    ui.undoButton.click()
    assert (volume.GetOrigin(), volume.GetParentTransformNode()) == ((0, 0, 0), tool)
    move(tool, np.diag([1, 1, 0, 1]))
    ui.hardenButton.click()
    assert 'Cannot harden "Image"' in ui.hardenMessage.text


def test_a_volume_is_reoriented(ui, scene):
    volume = add_volume(scene, np.zeros((2, 3, 4), np.uint8), np.eye(4))
    pick(ui.reorientSelector, volume)
    wait()
    assert ui.currentCodeLabel.text == "RAS"
    choose(ui.codeBox, "SLP")
    ui.reorientButton.click()
    assert (ui.currentCodeLabel.text, volume.GetImageData().GetDimensions()) == ("SLP", (2, 4, 3))
