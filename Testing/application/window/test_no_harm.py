"""Whatever a user does in the module, the rest of Slicer is afterwards as it was."""

import gc

import numpy as np
import pytest
import qt
import slicer

from benchmarks.soak import pythonObservers
from support.application import choose, pick, wait, wait_until
from support.poses import (
    A,
    L,
    P,
    S,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    columns,
    move,
    pose_of,
    translation,
)
from TrackedResliceLib.playback.biopsy import ENTRY
from TrackedResliceLib.playback.phantom import LESION


def props_in(view):
    return sum(renderer.GetViewProps().GetNumberOfItems() for renderer in view.renderWindow().GetRenderers())


def pauses_of(view):
    view.pauseRender()
    return view.resumeRender()


def stored_on(node):
    roles = []
    node.GetNodeReferenceRoles(roles)
    return list(node.GetAttributeNames()), [role for role in roles if node.GetNumberOfNodeReferences(role)]


def complaints():
    log = slicer.app.errorLogModel()
    entries = [(log.index(row, 2).data(), log.logEntryDescription(row)) for row in range(log.logEntryCount())]
    assert all(level in ("Debug", "Info", "Warning", "Error", "Critical", "Fatal") for level, _ in entries), entries
    return [text for level, text in entries if level not in ("Debug", "Info")]


def state_of_slicer():
    wait(0.4)
    gc.collect()
    scene, layout = slicer.mrmlScene, slicer.app.layoutManager()
    threeD = layout.threeDWidget(0).threeDView()
    camera = threeD.cameraNode()
    state = {
        "nodes": {node.GetID() for node in scene.GetNodes()},
        "observers of the scene": pythonObservers(scene),
        "log": complaints(),
        "layout": layout.layout,
        "status bar": "Held" in slicer.util.mainWindow().statusBar().currentMessage(),
        "shortcuts": sum(shortcut.enabled for shortcut in slicer.util.mainWindow().findChildren(qt.QShortcut)),
        "camera": (camera.GetPosition(), camera.GetFocalPoint(), camera.GetViewUp(), camera.GetViewAngle()),
        "camera's record": stored_on(camera),
        "3D view": (threeD.renderWindow().GetNumberOfLayers(), pauses_of(threeD), props_in(threeD)),
    }
    for name in ("Red", "Yellow", "Green"):
        widget = layout.sliceWidget(name)
        view, node, layers = widget.sliceView(), widget.mrmlSliceNode(), widget.mrmlSliceCompositeNode()
        state |= {
            f"{name}: actions": [view.interactorObserver().GetActionEnabled(1 << bit) for bit in range(14)],
            f"{name}: slider": widget.sliceController().sliceOffsetSlider().enabled,
            f"{name}: pose": (node.GetOrientation(), pose_of(node).round(6).tolist()),
            f"{name}: zoom and pan": np.round([node.GetFieldOfView()[1], *node.GetXYZOrigin()], 3).tolist(),
            f"{name}: layers": (layers.GetBackgroundVolumeID(), layers.GetForegroundVolumeID()),
            f"{name}: record": stored_on(node),
            f"{name}: drawing": (pauses_of(view), props_in(view)),
            f"{name}: observers": [*map(pythonObservers, (node, view.renderWindow()))],
        }
    return state


def assert_unchanged(before, *but):
    after = state_of_slicer()
    assert {key: (before[key], after[key]) for key in before if before[key] != after[key] and key not in but} == {}


@pytest.fixture
def plan(scene):
    return add_markups(scene, "Line", [ENTRY, LESION], "Plan")


def lose(ui, tool):
    move(tool, translation(ENTRY), "OK")
    wait_until(lambda: ui.stateLabel.text == "Lost")


def own_tool(ui, tool, plan):
    pick(ui.toolSelector, tool)
    ui.tipOffsetField.value = 20
    ui.followButton.click()
    lose(ui, tool)


def review_a_plan(ui, tool, plan):
    pick(ui.toolSelector, plan)
    ui.followButton.click()
    ui.walkSlider.value = 12


def steer_and_freeze(ui, tool, plan):
    pick(ui.toolSelector, tool)
    pick(ui.pathField, plan)
    ui.followButton.click()
    choose(ui.viewSetBox, "Look ahead by 0, 5 and 10 mm")
    ui.freezeButton.click()
    ui.lookAheadField.value = 15


def camera(ui, tool, plan):
    pick(ui.toolSelector, tool)
    ui.followButton.click()
    pick(ui.cameraSliceSelector, slicer.util.getNode("vtkMRMLSliceNodeGreen"))
    lose(ui, tool)


def tracked_image(ui, tool, plan):
    pick(ui.toolSelector, slicer.util.getNode("Image"))
    ui.followButton.click()


def try_it(ui, tool, plan):
    ui.tryButton.click()
    wait_until(lambda: ui.stateLabel.text == "Lost")


@pytest.mark.parametrize("workflow", [own_tool, review_a_plan, steer_and_freeze, camera, tracked_image, try_it])
def test_a_workflow_of_the_tutorial_leaves_slicer_as_it_was(ui, scene, phantom, tool, plan, workflow):
    add_volume(scene, np.full((1, 40, 50), 90, np.uint8), np.eye(4)).CreateDefaultDisplayNodes()
    before = state_of_slicer()
    workflow(ui, tool, plan)
    assert state_of_slicer()["Red: actions"] == [each != 6 for each in range(14)], "only scrolling is off"
    ui.followButton.click()
    assert_unchanged(before)
    assert pythonObservers(tool) == 0


def test_closing_the_scene_while_following_an_oblique_scan_leaves_the_standard_planes(
    ui, scene, slices, tool, real_data
):
    slicer.util.loadVolume(str(real_data / "volumes" / "CT_pitch.nii.gz"))
    assert slices[0].GetOrientation() == "Reformat"
    pick(ui.toolSelector, tool)
    ui.followButton.click()
    scene.Clear()
    wait()
    assert_close([columns(view)[:2] for view in slices], [(L, A), (P, S), (L, S)])


def test_slicers_scene_views_neither_start_change_nor_end_following(ui, logic, scene, phantom, red, tool, tmp_path):
    sceneViews, needle = slicer.modules.sceneviews.logic(), add_transform(scene, "Needle")
    cameraNode = slicer.app.layoutManager().threeDWidget(0).threeDView().cameraNode()
    sceneViews.CreateSceneView("Planning")
    logic.follow(red, needle, tipOffset=100)
    logic.followCamera(cameraNode, red, distance=100)
    sceneViews.CreateSceneView("Needle")

    def reopen():
        assert slicer.util.saveScene(str(tmp_path / "scene.mrb"))
        scene.Clear()
        slicer.util.loadScene(str(tmp_path / "scene.mrb"))
        wait()

    logic.follow(red, tool)
    logic.followCamera(cameraNode, red, distance=300)
    for name in ("Needle", "Planning"):
        assert sceneViews.RestoreSceneView(name)
        wait()
        reopen()
        assert logic.driver(red).GetName() == "Tool"
        assert_close([columns(red)[3], cameraNode.GetFocalPoint()], [(5, 6, 7)] * 2, 1e-4)
        assert cameraNode.GetCamera().GetDistance() == pytest.approx(300)
    ui.followButton.click()
    assert sceneViews.RestoreSceneView("Needle")
    reopen()
    assert (logic.status(red).state, ui.cameraSliceSelector.currentNode()) == ("off", None)


@pytest.fixture
def developer_mode(panel):
    def setTo(isOn):
        slicer.app.userSettings().setValue("Developer/DeveloperMode", isOn)
        slicer.util.reloadScriptedModule("TrackedReslice")

    was = slicer.app.userSettings().value("Developer/DeveloperMode", False)
    setTo(True)
    yield
    setTo(was)


@pytest.fixture
def dialogs():
    """Closes each dialog as it opens, and collects the kinds."""
    kinds, timer = [], qt.QTimer()

    def close():
        if dialog := qt.QApplication.activeModalWidget():
            kinds.append(dialog.className())
            dialog.reject()

    timer.connect("timeout()", close)
    timer.start(200)
    yield kinds
    timer.stop()


def buttons():
    """Slicer's Restart would end the tests, and its two Edit buttons start other programs."""
    found = slicer.util.findChildren(slicer.modules.trackedreslice.widgetRepresentation(), className="Q*Button")
    found += slicer.util.findChildren(slicer.modules.trackedreslice.widgetRepresentation(), className="QCheckBox")
    return [each for each in found if each.visible and each.text not in ("Restart Slicer", "Edit", "Edit UI")]


@pytest.mark.parametrize("driver", [None, "Tool", "Plan"])
def test_every_button_can_be_pressed(developer_mode, dialogs, logic, scene, phantom, tool, plan, driver):
    def opened():
        """The module's widget, which Reload replaces, with every section open and the driver followed."""
        module = slicer.util.getModuleWidget("TrackedReslice")
        for section in slicer.util.findChildren(module.panel.widget, className="ctkCollapsible*"):
            section.collapsed = False
        if driver and not module.ui.followButton.checked:
            logic.navigate(slicer.util.getNode(driver))
        wait()
        return module

    opened()
    before, pressed = state_of_slicer(), []
    while waiting := [each for each in buttons() if (each.objectName, each.parent().objectName) not in pressed]:
        pressed.append((waiting[0].objectName, waiting[0].parent().objectName))
        waiting[0].click()
        opened()
    assert {"followButton", "tryButton", "hardenButton", "ScriptedLoadableModuleTemplate Reload"} <= dict(
        pressed
    ).keys()
    nodes = state_of_slicer()["nodes"]
    for action in ("testAction", "reloadTestAction"):
        getattr(opened(), action).trigger()
    assert state_of_slicer()["nodes"] >= before["nodes"]
    assert len(state_of_slicer()["nodes"]) == len(nodes)
    assert complaints() == before["log"]
    assert set(dialogs) <= {"QFileDialog"}
