"""Try it, recordings and electrodes, as the panel brings them into the application."""

import numpy as np
import pytest
import qt
import slicer

from support.application import choose, pick, screenshot, wait, wait_until
from support.poses import add_markups, add_volume, assert_close, pose_of
from TrackedResliceLib.mrml.nodes import layersOf, nodesOfClass
from TrackedResliceLib.playback.phantom import LESION

LAYOUTS = slicer.vtkMRMLLayoutNode


@pytest.fixture
def own(scene, layout, slices, ui):
    """A user at work: a scan, a line, a zoomed view and a turned camera."""
    voxels = np.indices((40, 50, 60)).sum(axis=0).astype(np.int16)
    slicer.util.setSliceViewerLayers(background=add_volume(scene, voxels, np.eye(4), "Scan"), fit=True)
    add_markups(scene, "Line", [(5, 5, 5), (30, 30, 30)], "Mine").CreateDefaultDisplayNodes()
    slices[0].JumpSliceByCentering(20, 21, 22)
    layout.threeDWidget(0).threeDView().cameraNode().SetPosition(100, 200, 300)
    choose(ui.viewSetBox, "Inline, inline 90, perpendicular")
    wait()


def seen(scene, slices):
    wait()
    layout = slicer.app.layoutManager()
    in3D = layout.threeDWidget(0).threeDView()
    data = [node for node in nodesOfClass(scene, "vtkMRMLDisplayableNode") if not node.GetHideFromEditors()]
    return {
        "layout": (layout.layout, [view.IsViewVisibleInLayout() for view in slices]),
        "poses": [pose_of(view).round(3).tolist() for view in slices],
        "zooms": [np.round(view.GetFieldOfView()[:2], 1).tolist() for view in slices if view.IsViewVisibleInLayout()],
        "layers": [scene.GetNodeByID(layersOf(view).GetBackgroundVolumeID()).GetName() for view in slices],
        "3D": (np.round(in3D.cameraNode().GetPosition(), 3).tolist(), in3D.mrmlViewNode().GetBoxVisible()),
        "data": sorted((node.GetName(), node.GetDisplayVisibility()) for node in data),
    }


@pytest.mark.parametrize("button", ["tryButton", "followButton"])
def test_the_needle_arrives_and_either_button_gives_all_back(ui, logic, scene, slices, red, tool, own, button):
    pick(ui.toolSelector, tool)
    before, count = seen(scene, slices), scene.GetNumberOfNodes()
    ui.tryButton.click()
    assert (logic.status(red).aligned, ui.tryButton.text, ui.trialMessage.visible) == (False, "End the trial", True)
    screenshot("trial-start")
    ui.timeSlider.value = 10
    assert_close(logic.status(red).tip, LESION, 0.2)
    screenshot("trial-arrived")
    getattr(ui, button).click()
    assert (seen(scene, slices), scene.GetNumberOfNodes()) == (before, count)
    assert (ui.toolSelector.currentNode(), ui.tryButton.text, ui.transportFrame.visible) == (tool, "Try it", False)


@pytest.mark.parametrize("isMaximized", [False, True])
def test_a_layout_that_hides_views_comes_back(ui, layout, scene, slices, red, own, isMaximized):
    if isMaximized:
        layout.layoutLogic().GetLayoutNode().AddMaximizedViewNode(red)
    else:
        layout.setLayout(LAYOUTS.SlicerLayoutOneUpRedSliceView)
    before = seen(scene, slices)
    ui.tryButton.click()
    assert seen(scene, slices)["layout"] == (LAYOUTS.SlicerLayoutFourUpView, [True] * 3)
    ui.tryButton.click()
    after = seen(scene, slices)
    layout.layoutLogic().GetLayoutNode().RemoveAllMaximizedViewNodes()
    assert after == before


def test_the_trial_plays_on_through_a_reload(ui, logic, scene, slices, red, own):
    before = seen(scene, slices)
    ui.tryButton.click()
    slicer.util.reloadScriptedModule("TrackedReslice")
    slicer.app.sendPostedEvents(None, qt.QEvent.DeferredDelete)
    wait_until(lambda: logic.status(red).aligned)
    slicer.util.getModuleWidget("TrackedReslice").ui.tryButton.click()
    assert seen(scene, slices) == before


def test_a_scene_saved_during_the_trial_still_gives_all_back(ui, logic, scene, slices, red, tool, own, tmp_path):
    logic.navigate(tool, tipOffset=4)
    before = seen(scene, slices)
    ui.tryButton.click()
    assert slicer.util.saveScene(str(tmp_path / "trial.mrb"))
    scene.Clear()
    wait()
    assert (ui.tryButton.text, ui.transportFrame.visible, logic.driver(red)) == ("Try it", False, None)
    slicer.util.loadScene(str(tmp_path / "trial.mrb"))
    wait_until(lambda: logic.status(red).state == "tracking" and logic.status(red).aligned)
    ui.tryButton.click()
    assert seen(scene, slices) == before
    assert (logic.driver(red).GetName(), logic.settings(red).tipOffset) == ("Tool", 4)


def test_closing_the_scene_leaves_nothing_of_the_trial(ui, layout, scene):
    view = layout.threeDWidget(0).mrmlViewNode()
    before = view.GetBackgroundColor(), view.GetBoxVisible(), scene.GetNumberOfNodes()
    ui.tryButton.click()
    wait()
    scene.Clear()
    wait()
    assert (view.GetBackgroundColor(), view.GetBoxVisible(), scene.GetNumberOfNodes()) == before


def test_a_recording_offers_its_tip_is_replaced_and_outlasts_the_trial(ui, logic, scene, red, real_data):
    ui.recordingPanel.collapsed = False
    ui.recordingPath.currentPath = str(next((real_data / "tracking").glob("EightLandmark*")))
    choose(ui.referenceBox, "Reference")
    ui.configPath.currentPath = str(next((real_data / "tracking").glob("PlusDeviceSet*")))
    ui.openRecordingButton.click()
    tip = ui.toolSelector.currentNode()
    assert (tip.GetName(), ui.toolAxisField.currentText) == ("StylusTipToStylus", "+X")
    ui.followButton.click()
    wait()
    count = scene.GetNumberOfNodes()
    for button in (ui.openRecordingButton, ui.tryButton, ui.tryButton):
        button.click()
    place = logic.status(red).tip
    wait_until(lambda: logic.status(red).state == "tracking" and logic.status(red).tip != place)
    screenshot("recording")
    assert (logic.driver(red), scene.GetNumberOfNodes(), ui.playButton.text) == (tip, count, "Pause")
    assert scene.GetFirstNodeByName("TrackerToReference")
    ui.recordingPanel.collapsed, ui.configPath.currentPath = True, ""


def test_next_lead_visits_every_real_lead_and_opening_again_leaves_no_twins(ui, logic, scene, phantom, red, real_data):
    ui.electrodesPanel.collapsed = False
    ui.electrodesPath.currentPath = str(next((real_data / "electrodes").glob("*.tsv")))
    wait()
    ui.openElectrodesButton.click()
    ui.followButton.click()
    visited = [logic.driver(red)]
    while ui.nextLeadButton.enabled:
        ui.nextLeadButton.click()
        visited.append(logic.driver(red))
        assert_close(logic.status(red).tip, visited[-1].GetNthControlPointPosition(0), 1.5)
    ui.openElectrodesButton.click()
    screenshot("leads")
    ui.electrodesPanel.collapsed = True
    assert visited == nodesOfClass(scene, "vtkMRMLMarkupsFiducialNode")
    assert (ui.leadLabel.text, logic.status(red).state) == ("12 of 12", "static")


def test_the_notes_name_the_panels_choices_and_a_grid_is_stepped_through(ui, logic, scene, phantom, red, tmp_path):
    rows = [f"\u0416{4 * a + s + 1},6,{a},{s},grid" for a in range(4) for s in range(4)]
    (tmp_path / "grid.csv").write_text("\n".join(["name,x,y,z,type", *rows]), "cp1251")
    ui.electrodesPanel.collapsed = False
    ui.electrodesPath.currentPath = str(tmp_path / "grid.csv")
    wait()
    ui.openElectrodesButton.click()
    ui.followButton.click()
    notes = ui.electrodesMessage.text
    assert ("choose the encoding" in notes, "choose the coordinates LPS" in notes, "--" in notes) == (True, True, False)
    choices = {ui.encodingBox: "Cyrillic (cp1251)", ui.unitBox: "cm", ui.coordinatesBox: "LPS"}
    for box, text in choices.items():
        choose(box, text)
    ui.openElectrodesButton.click()
    ui.nextButton.click()
    screenshot("grid")
    for box in choices:
        box.currentIndex = 0
    ui.electrodesPanel.collapsed = True
    assert (ui.contactLabel.text, scene.GetNumberOfNodesByClass("vtkMRMLMarkupsFiducialNode")) == ("\u04162", 1)
    assert_close(logic.status(red).tip, (-60, 0, 10))
