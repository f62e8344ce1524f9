import numpy as np
import pytest
import qt

from support.application import choose, is_shown, pick, tick, turn_wheel, wait, wait_until
from support.poses import add_markups, add_transform, add_volume, assert_close, columns, move, pose_of, translation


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
    assert (ui.upField.text, ui.spinField.value, ui.timeoutField.text) == ("1, 0, 2", 12.3, "Never")
    assert list(ui.notLiveField.checkedNodes()) == [tool]
    assert (is_shown(ui.upField), is_shown(ui.surgeonField)) == (True, False)
    assert logic.settings(red) == before, "showing a setting must not round it"
    logic.release(red)
    wait()
    assert (row.driverSelector.currentNode(), row.stateLabel.text, ui.followButton.checked) == (None, "Off", False)


def test_every_field_changes_its_setting(ui, logic, scene, red, tool):
    plan, patient = add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)]), add_transform(scene, "Patient")
    follow(ui, tool, "Inline, inline 90, perpendicular")
    numbers = {"tipOffset": 4, "spin": 5, "hysteresis": 6, "rotation": 7, "fieldOfView": 80, "timeout": 9}
    for name, value in numbers.items():
        getattr(ui, f"{name}Field").value = value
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
    for field in (ui.proneField, ui.flipField, ui.allowNonRigidField, ui.detectLiveBox):
        field.checked = not field.checked
    pick(ui.pathField, plan)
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
        "path": plan,
        "anatomy": patient,
        "live": (tool,),
        "notLive": (patient,),
    }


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
    for field in (ui.timeoutField, ui.tipOffsetField, ui.toolAxisField, ui.toolSelector.findChild(qt.QComboBox)):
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
    delete(scene, tool, inBatch)
    row = panel.rows[red].ui
    assert [logic.driver(view) for view in slices] == [None] * 3
    assert (ui.toolSelector.currentNode(), row.driverSelector.currentNode()) == (None, None)
    assert (row.stateLabel.text, row.reasonLabel.text) == ("Invalid", "<b>Tool was deleted")
    assert row.reasonLabel.textFormat == qt.Qt.PlainText
    assert_close(columns(red)[3], (5, 6, 7))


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


def test_a_transform_dragged_by_hand_can_be_marked_as_no_tracker(panel, ui, logic, slices, red, tool):
    follow(ui, tool)
    for step in range(6):
        move(tool, translation((step, 0, 0)))
    row = panel.rows[red].ui
    wait_until(lambda: row.stateLabel.text == "Lost")
    assert is_shown(row.noTrackerButton)
    row.noTrackerButton.click()
    assert [logic.status(view).state for view in slices] == ["static"] * 3


def test_an_electrode_table_opens_and_the_buttons_step_through_its_contacts(ui, scene, red, tmp_path):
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
    assert_close(columns(red)[3], (17.5, 0, 0))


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
