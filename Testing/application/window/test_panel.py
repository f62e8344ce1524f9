"""Clicks through the panel, in the main window."""

import numpy as np
import qt
import slicer

from support.application import choose, pick, screenshot, wait, wait_until
from support.poses import S, add_markups, add_transform, assert_close, rotation, tool_matrix, translation
from TrackedResliceLib.playback.biopsy import ENTRY
from TrackedResliceLib.playback.phantom import LESION


def test_three_clicks_and_deleting_the_tool(ui, logic, scene, phantom, slices, red, tool):
    add_transform(scene, "Pointer")
    screenshot("opened")
    pick(ui.toolSelector, tool)
    choose(ui.viewSetBox, "Axial, sagittal, coronal")
    ui.followButton.click()
    wait()
    screenshot("three-clicks")
    assert_close([logic.status(view).tip for view in slices], [(5, 6, 7)] * 3)
    assert (ui.stateLabel.visible, ui.stateLabel.text) == (True, "Static")
    scene.RemoveNode(tool)
    wait()
    screenshot("tool-deleted")
    assert [(logic.driver(view), logic.status(view).state) for view in slices] == [(None, "invalid")] * 3


def test_the_panel_keeps_showing_the_console_after_a_reload(panel, logic, red, tool):
    slicer.util.reloadScriptedModule("TrackedReslice")
    logic.follow(red, tool)
    wait()
    assert slicer.util.getModuleWidget("TrackedReslice").panel.rows[red].ui.stateLabel.text == "Static"


def test_try_it_tracks_loses_the_needle_and_stops_with_the_scene(panel, ui, logic, scene, red):
    choose(ui.viewSetBox, "Inline, inline 90, perpendicular")
    ui.tryButton.click()
    state = panel.rows[red].ui.stateLabel
    wait_until(lambda: state.text == "Tracking" and logic.status(red).aligned and 4.5 < ui.timeSlider.value < 6)
    screenshot("panel")  # docs/images/panel.png
    wait_until(lambda: state.text == "Lost")
    screenshot("lost")
    wait_until(lambda: state.text == "Tracking")
    scene.Clear()
    wait()
    assert (state.text, ui.transportFrame.visible, ui.followButton.checked) == ("Off", False, False)


def test_the_camera_follows_a_slice_and_the_panel_says_why_it_cannot_be_turned(
    ui, logic, layout, scene, phantom, slices
):
    plan = add_markups(scene, "Line", [ENTRY, LESION], "Plan")
    needle = add_transform(scene, "Needle", tool_matrix((0.15, -0.9, -0.4), tip=(-29, 27, 26)))
    pick(ui.toolSelector, needle)
    choose(ui.viewSetBox, "Inline, inline 90, perpendicular")
    ui.followButton.click()
    ui.cameraPanel.collapsed = False
    pick(ui.pathField, plan)
    pick(ui.cameraSliceSelector, slices[2])
    slices[2].SetSliceVisible(True)
    wait()
    screenshot("camera")
    assert (ui.cameraNote.visible, "cannot turn" in ui.cameraNote.text) == (True, True)
    ui.cameraPanel.collapsed = True
    camera = layout.threeDWidget(0).threeDView().cameraNode()
    layout.threeDWidget(0).threeDView().resetFocalPoint()
    wait()
    assert_close(camera.GetFocalPoint(), logic.status(slices[2]).tip)
    ui.followButton.click()
    assert camera.GetAttribute("TrackedReslice.Following") is None


def test_the_real_electrodes_open_and_the_views_step_along_one(ui, logic, scene, phantom, red, real_data):
    ui.electrodesPanel.collapsed = False
    ui.electrodesPath.currentPath = str(next((real_data / "electrodes").glob("*.tsv")))
    wait()
    ui.openElectrodesButton.click()
    choose(ui.viewSetBox, "Inline, inline 90, perpendicular")
    ui.followButton.click()
    for _ in range(3):
        ui.nextButton.click()
    wait()
    screenshot("electrodes")
    ui.electrodesPanel.collapsed = True
    assert scene.GetNumberOfNodesByClass("vtkMRMLMarkupsFiducialNode") == 12
    assert_close(logic.status(red).tip, ui.toolSelector.currentNode().GetNthControlPointPosition(3), 1.0)


def test_hardening_and_undo(ui, scene, phantom):
    registration = add_transform(scene, "Registration", rotation(S, 20) @ translation((10, 0, 0)))
    plan = add_markups(scene, "Line", [ENTRY, LESION], "Plan")
    before = (slicer.util.arrayFromMarkupsControlPoints(plan), phantom.GetOrigin())
    for node in (phantom, plan):
        node.SetAndObserveTransformNodeID(registration.GetID())
        ui.hardenNodesSelector.setCheckState(node, qt.Qt.Checked)
    inWorld = slicer.util.arrayFromMarkupsControlPoints(plan, world=True)
    ui.hardenPanel.collapsed = ui.reorientPanel.collapsed = ui.recordingPanel.collapsed = False
    wait()
    ui.hardenButton.click()
    wait()
    screenshot("hardened")
    assert_close(slicer.util.arrayFromMarkupsControlPoints(plan), inWorld)
    ui.undoButton.click()
    wait()
    screenshot("undone")
    ui.hardenPanel.collapsed = ui.reorientPanel.collapsed = ui.recordingPanel.collapsed = True
    np.testing.assert_equal((slicer.util.arrayFromMarkupsControlPoints(plan), phantom.GetOrigin()), before)
