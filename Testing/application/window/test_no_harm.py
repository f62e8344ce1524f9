"""Whatever a user does in the module, the rest of Slicer is afterwards as it was."""

import gc
from xml.etree.ElementTree import parse

import numpy as np
import pytest
import qt
import slicer

from benchmarks.rig import pythonObservers
from support.application import choose, pick, screenshot, wait, wait_until
from support.commandLine import ROOT
from support.hardenables import sphere
from support.inputDevices import activate_window, drag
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
from TrackedResliceLib.files.points.electrodes import addLeads, readLeads
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.playback.biopsy import ENTRY
from TrackedResliceLib.playback.phantom import LESION

BUTTONS = ("QPushButton", "QToolButton", "QCheckBox")
IN_EVERY_SITUATION = {f"{name}Button" for name in ("follow", "try", "freeze", "markTip", "markPath", "straighten")}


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
    # Without a window manager, as under Xvfb, Qt cannot give a dialog the focus.
    return [text for level, text in entries if level not in ("Debug", "Info") and "SetInputFocus" not in text]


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


def electrodes(real_data):
    return str(real_data / "electrodes" / "sub-01_ses-ieeg01_electrodes.tsv")


def recording(real_data):
    return str(real_data / "tracking" / "TransformInterpolationTest.igs.mha")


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


@pytest.mark.parametrize("source", ["recording", "electrodes", "marks"])
def test_a_workflow_that_adds_nodes_leaves_nothing_else(ui, scene, phantom, tool, real_data, source):
    before, known = state_of_slicer(), set(scene.GetNodes())
    pick(ui.toolSelector, tool)
    if source != "marks":
        getattr(ui, f"{source}Path").currentPath = {"recording": recording, "electrodes": electrodes}[source](real_data)
        wait()
        getattr(ui, f"open{source.title()}Button").click()
    for button in (ui.followButton, ui.markTipButton, ui.markPathButton, ui.nextButton, ui.followButton):
        wait()
        button.click()
    wait()
    added = [node for node in scene.GetNodes() if node not in known and node.IsA("vtkMRMLDisplayableNode")]
    assert added
    for node in added:
        assert not node.GetHideFromEditors(), "the user can see it in Data, and delete it"
        scene.RemoveNode(node)
    assert_unchanged(before)


def test_hardening_and_undo_leave_slicer_as_it_was(ui, phantom, tool, plan):
    for node in (phantom, plan):
        node.SetAndObserveTransformNodeID(tool.GetID())
        ui.hardenNodesSelector.setCheckState(node, qt.Qt.Checked)
    before = state_of_slicer()
    ui.hardenButton.click()
    assert phantom.GetParentTransformNode() is None
    ui.undoButton.click()
    assert_unchanged(before)


def test_long_names_do_not_widen_slicers_window(ui, scene, phantom, tool, plan, tmp_path):
    name, window = "a_long_name_" * 20, slicer.util.mainWindow()
    width = window.width
    for node in (phantom, tool, plan):
        node.SetName(name)
    slicer.util.reloadScriptedModule("TrackedReslice")
    panel = slicer.util.getModuleWidget("TrackedReslice").panel
    ui, sections = panel.ui, slicer.util.findChildren(panel.widget, className="ctkCollapsible*")
    for section in sections:
        section.collapsed = False
    ui.electrodesPath.currentPath = str(tmp_path / f"{name}.csv")
    plan.SetNthControlPointLabel(1, name)
    plan.SetAndObserveTransformNodeID(tool.GetID())
    ui.hardenNodesSelector.check(plan)
    pick(ui.toolSelector, plan)
    for button in (ui.followButton, ui.openElectrodesButton, ui.hardenButton):
        wait()
        button.click()
    wait()
    screenshot("long-names", panel.widget)
    assert name in ui.electrodesMessage.text
    wide = [each.objectName for each in panel.widget.findChildren(qt.QWidget) if each.visible and each.width > 500]
    assert (window.width, wide) == (width, [])
    slicer.util.reloadScriptedModule("TrackedReslice")


def test_a_loss_is_logged_once_and_as_information(ui, tool, plan):
    log = slicer.app.errorLogModel()
    first = log.logEntryCount()
    own_tool(ui, tool, plan)
    wait()
    rows = [row for row in range(first, log.logEntryCount()) if "silent" in log.logEntryDescription(row)]
    assert [log.index(row, 2).data() for row in rows] == ["Info"]


def test_the_mouse_still_sets_the_window_and_pans_during_following_and_after_it(ui, layout, phantom, red, tool):
    view, display = layout.viewWidget(red).sliceView(), phantom.GetDisplayNode()
    interaction = slicer.app.applicationLogic().GetInteractionNode()
    activate_window()
    pick(ui.toolSelector, tool)
    for _ in ("Follow", "Stop following"):
        ui.followButton.click()
        window, pan = display.GetWindow(), red.GetXYZOrigin()
        interaction.SetCurrentInteractionMode(interaction.AdjustWindowLevel)
        drag(view, (view.width / 2, view.height / 2), (8, 0), 4, lambda: wait(0.05))
        interaction.SwitchToViewTransformMode()
        drag(view, (view.width / 2, view.height / 2), (4, 0), 4, lambda: wait(0.05), button=2)
        assert display.GetWindow() > window
        assert red.GetXYZOrigin() != pan


def test_the_tools_model_gets_into_no_scene_view_and_no_saved_scene(ui, scene, phantom, tool, tmp_path):
    def needles():
        """By their colour, since Slicer's scene views duplicate the display nodes of its own slice models."""
        displays = nodesOfClass(scene, "vtkMRMLModelDisplayNode")
        return sum(np.allclose(each.GetColor(), (1, 0.85, 0.1)) for each in displays)

    sceneViews = slicer.modules.sceneviews.logic()
    pick(ui.toolSelector, tool)
    ui.followButton.click()
    wait()
    assert needles() == 1
    sceneViews.CreateSceneView("Following")
    assert slicer.util.saveScene(str(tmp_path / "scene.mrb"))
    ui.followButton.click()
    wait()
    assert sceneViews.RestoreSceneView("Following")
    wait()
    assert needles() == 0
    scene.Clear()
    slicer.util.loadScene(str(tmp_path / "scene.mrb"))
    wait()
    assert needles() == 1
    ui.followButton.click()
    assert sceneViews.RestoreSceneView("Following")
    wait()
    assert needles() == 0


@pytest.mark.parametrize("button", ["followButton", "tryButton"])
def test_closing_the_scene_while_following_an_oblique_scan_leaves_the_standard_planes(
    ui, scene, slices, tool, real_data, button
):
    slicer.util.loadVolume(str(real_data / "volumes" / "CT_pitch.nii.gz"))
    assert slices[0].GetOrientation() == "Reformat"
    pick(ui.toolSelector, tool)
    getattr(ui, button).click()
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
    """By name. Slicer's Restart would end the tests, and its two Edit buttons start other programs."""
    module = slicer.modules.trackedreslice.widgetRepresentation()
    return {
        each.objectName or f"browse for {each.parent().objectName}": each
        for kind in BUTTONS
        for each in slicer.util.findChildren(module, className=kind)
        if each.text not in ("Restart Slicer", "Edit", "Edit UI") and each.visible and each.enabled
    }


def test_every_button_can_be_pressed(developer_mode, dialogs, logic, scene, phantom, red, tool, plan, real_data):
    leads = addLeads(scene, readLeads(electrodes(real_data)))
    implant = add_markups(scene, "Fiducial", 30 * np.eye(4, 3))
    model = slicer.modules.models.logic().AddModel(sphere((0, 0, 0), 5))

    def opened(situation):
        """The module's widget, which Reload replaces, with every section open and filled in."""
        module = slicer.util.getModuleWidget("TrackedReslice")
        for section in slicer.util.findChildren(module.panel.widget, className="ctkCollapsible*"):
            section.collapsed = False
        ui = module.ui
        ui.recordingPath.currentPath, ui.electrodesPath.currentPath = recording(real_data), electrodes(real_data)
        ui.hardenNodesSelector.setCheckState(model, qt.Qt.Checked)
        ui.reorientSelector.setCurrentNode(phantom)
        situation(ui)
        module.panel.refresh()
        wait(0.15)
        return module

    def following(driver, **settings):
        return lambda ui: logic.driver(red) is driver or logic.navigate(driver, **settings)

    def silent(ui):
        if logic.status(red).state != "stale":
            logic.navigate(tool, timeout=0.1)
            lose(ui, tool)

    def driven_by_peer(ui):
        red.SetAttribute("VolumeResliceDriver.Driver", tool.GetID())
        red.SetAttribute("VolumeResliceDriver.Mode", "6")

    def hardened(ui):
        model.SetAndObserveTransformNodeID(tool.GetID())
        logic.harden(model)

    before, ever = complaints(), set()
    tools = (following(tool, path=plan, rule="surgeon"), silent)
    markups = (following(plan, tipOffset=-5), following(leads[1], tipOffset=-5), following(implant))
    for situation in (lambda ui: None, *tools, *markups, hardened, driven_by_peer):
        pressed = ever - IN_EVERY_SITUATION
        while opened(situation) and (waiting := buttons().keys() - pressed):
            pressed.add(name := min(waiting))
            buttons()[name].click()
        ever |= pressed
    ofForms = (widget for form in (ROOT / "Resources" / "UI").iterdir() for widget in parse(form).iter("widget"))
    assert {widget.get("name") for widget in ofForms if widget.get("class") in BUTTONS} - ever == set()
    assert {"ScriptedLoadableModuleTemplate Reload", "ScriptedLoadableModuleTemplate Testing"} <= ever
    assert set(dialogs) <= {"QFileDialog", "QMessageBox", "ctkMessageBox"}
    assert complaints() == before


@pytest.mark.parametrize("action", ["testAction", "reloadTestAction"])
def test_slicers_test_button_passes_and_leaves_everything_as_it_was(
    developer_mode, logic, phantom, tool, action, caplog
):
    logic.navigate(tool)
    before = state_of_slicer()
    getattr(slicer.util.getModuleWidget("TrackedReslice"), action).trigger()
    assert_unchanged(before)
    assert "LinearTransform is reported as MISSING" in caplog.text, "the self-test ran"
