"""Choose the tool, see that it is right, plan, steer: with the real mouse and keyboard, on a small screen."""

import numpy as np
import pytest
import qt
import slicer

from support.application import pick, screenshot, wait, wait_until
from support.inputDevices import activate_window, click, drag, press, tab_to, xdotool
from support.poses import add_markups, add_transform, assert_close, columns, move, rotation, tool_matrix, translation
from TrackedResliceLib.playback.biopsy import ENTRY
from TrackedResliceLib.playback.phantom import LESION

NEEDLE = tool_matrix((0.15, -0.9, -0.4), tip=(-29, 27, 26))
RANDOM = np.random.default_rng(0)


@pytest.fixture(autouse=True)
def small_screen(layout):
    """What a title bar and a task bar leave of 1366 by 768."""
    slicer.util.mainWindow().setGeometry(0, 0, 1366, 700)
    activate_window()


@pytest.fixture
def plan(scene):
    return add_markups(scene, "Line", [ENTRY, LESION], "Plan")


@pytest.fixture
def needle(scene):
    return add_transform(scene, "Needle", NEEDLE)


def places(panel):
    shown = [widget for widget in panel.widget.findChildren(qt.QWidget) if widget.visible]
    return [(widget.objectName, widget.mapToGlobal(qt.QPoint()), widget.size) for widget in shown]


@pytest.fixture(params=["Light Slicer", "Dark Slicer"])
def style(request):
    appearance = slicer.util.findChildren(slicer.app.settingsDialog(), className="qSlicerSettingsStylesPanel")[0]
    was, appearance.currentStyle = appearance.currentStyle, request.param
    yield request.param
    appearance.currentStyle = was


def test_the_procedure_fits_on_a_small_screen_and_nothing_moves_when_tracking_drops(
    panel, ui, logic, phantom, slices, needle, plan, style
):
    pick(ui.toolSelector, needle)
    pick(ui.pathField, plan)
    screenshot(f"{style}-before")
    click(ui.followButton)
    screenshot(f"{style}-following")
    for widget in (ui.toolSelector, ui.tipOffsetField, ui.pathField, ui.freezeButton, ui.straightenButton):
        assert widget.visibleRegion().boundingRect() == widget.rect, widget.objectName
    ui.rowsPanel.collapsed = False
    wait()
    following = places(panel)
    needle.SetName("A needle whose name is very long indeed, " * 6)
    move(needle, NEEDLE, "OK")
    wait_until(lambda: ui.stateLabel.text == "Lost")
    screenshot(f"{style}-lost")
    assert (places(panel), slicer.util.mainWindow().width) == (following, 1366)
    reason = logic.status(slices[0]).reason
    assert [label.objectName for label in panel.widget.findChildren(qt.QLabel) if reason in label.text] == [
        "reasonLabel"
    ]
    ui.rowsPanel.collapsed = True
    logic.navigate(needle, path=plan, timeout=None)
    click(ui.freezeButton)
    wait_until(lambda: ui.stateLabel.text == "Frozen")
    screenshot(f"{style}-frozen")


def test_the_whole_procedure_works_from_the_keyboard(ui, logic, phantom, red, needle, plan):
    tab_to(ui.toolSelector)
    press("n")
    tab_to(ui.toolAxisField)
    press("Down", "Up", "Tab")
    xdotool("type", "12")
    tab_to(ui.followButton)
    press("space")
    tab_to(ui.pathField)
    press("space", "Down", "Return")
    settings = logic.settings(red)
    assert (logic.driver(red), settings.toolAxis, settings.tipOffset, settings.path) == (needle, "+Z", 12, plan)
    tab_to(ui.freezeButton)
    press("space")
    assert logic.status(red).state == "frozen"


def test_tab_reaches_every_field_from_the_top_down(panel, ui, logic, needle):
    logic.navigate(needle)
    sections = slicer.util.findChildren(panel.widget, className="ctkCollapsible*")
    for section in sections:
        section.collapsed = False
    wait()
    screenshot("all-open", panel.widget)
    kinds = (qt.QComboBox, qt.QAbstractButton, qt.QAbstractSpinBox)
    fields = [field for kind in kinds for field in panel.widget.findChildren(kind) if field.visible and field.enabled]
    tab_to(ui.toolSelector)
    visited = []
    while panel.widget.isAncestorOf(focus := qt.QApplication.focusWidget()) and focus not in visited:
        visited.append(focus)
        slicer.app.sendEvent(focus, qt.QKeyEvent(qt.QEvent.KeyPress, qt.Qt.Key_Tab, qt.Qt.NoModifier))
    heights = [field.mapTo(panel.widget, qt.QPoint()).y() for field in visited]
    for section in sections:
        section.collapsed = True
    assert [(field.parent().objectName, field.objectName) for field in fields if field not in visited] == []
    assert min(np.diff(heights)) > -10


@pytest.mark.parametrize("focus", ["a number", "a slice view", "the console", "another module"])
def test_the_keys_freeze_and_mark_wherever_the_focus_is(ui, logic, layout, phantom, red, needle, focus):
    logic.navigate(needle)
    slicer.util.setPythonConsoleVisible(focus == "the console")
    if focus == "another module":
        slicer.util.selectModule("Data")
    wait()
    click({"a number": ui.tipOffsetField, "the console": slicer.app.pythonConsole()}.get(focus, layout.viewWidget(red)))
    press("F8", "F7")
    move(needle, translation((1, 2, 3)))
    assert logic.status(red).state == "frozen"
    assert_close(logic.status(red).tip, NEEDLE[:3, 3])
    press("F7", "F8")
    move(needle, np.eye(4), "MISSING")
    press("F8")
    slicer.util.setPythonConsoleVisible(False)
    assert "MISSING" in slicer.util.mainWindow().statusBar().currentMessage()
    assert_close(slicer.util.arrayFromMarkupsControlPoints(slicer.util.getNode("Tips")), [NEEDLE[:3, 3], (1, 2, 3)])


def test_a_foot_that_rests_on_its_switch_marks_once(logic, needle):
    logic.navigate(needle)
    wait()
    xdotool("keydown", "F8")
    wait(1.5)
    xdotool("keyup", "F8")
    wait()
    assert slicer.util.getNode("Tips").GetNumberOfControlPoints() == 1


@pytest.fixture
def registration(logic, scene, sender, red):
    """Above a needle that streams. No view may be lost during the test, nor once the registration rests again."""
    node, heard = add_transform(scene, "Registration"), []
    stream(sender, 0.5)
    slicer.util.getNode("Needle").SetAndObserveTransformNodeID(node.GetID())
    logic.navigate(slicer.util.getNode("Needle"))
    unsubscribe = logic.subscribe(lambda view, status: heard.append(status.reason))
    yield node
    stream(sender, 2.0)
    unsubscribe()
    assert (heard, logic.status(red).state) == ([], "tracking")
    moved = slicer.util.arrayFromTransformMatrix(node)
    assert np.linalg.norm(moved[:3, 3]) > 1
    assert_close(logic.status(red).tip, (moved @ NEEDLE)[:3, 3], 0.1)


def stream(sender, seconds=0.1):
    def trembling():
        return {"Needle": NEEDLE @ translation(RANDOM.normal(0, 0.01, 3)) @ rotation(RANDOM.normal(size=3), 0.01)}

    sender.stream(seconds, trembling)


@pytest.mark.parametrize("how", ["mouse", "keys"])
def test_nudging_a_registration_with_the_real_sliders_stops_nothing(sender, registration, how):
    slicer.util.selectModule("Transforms")
    slicer.app.openNodeModule(registration)
    module = slicer.modules.transforms.widgetRepresentation()
    slider = slicer.util.findChild(module, "TranslationSliders").findChild(qt.QSlider)
    slicer.util.findChild(slicer.util.mainWindow(), "ModulePanel").findChild(qt.QScrollArea).ensureWidgetVisible(slider)
    stream(sender, 0.3)
    if how == "mouse":
        drag(slider, (slider.width / 2, slider.height / 2), (2, 0), 12, lambda: stream(sender))
    else:
        xdotool("mousemove", 0, 0)
        slider.setFocus()
        for _ in range(15):
            xdotool("key", "Right")
            stream(sender)
    screenshot("sliders")


def test_nudging_a_registration_by_its_real_handles_stops_nothing(layout, sender, red, registration):
    registration.SetCenterOfTransformation(columns(red)[3])
    registration.CreateDefaultDisplayNodes()
    registration.GetDisplayNode().SetEditorVisibility(True)
    stream(sender, 0.3)
    view = layout.viewWidget(red).sliceView()
    x, y, _, _ = np.linalg.solve(slicer.util.arrayFromVTKMatrix(red.GetXYToRAS()), (*columns(red)[3], 1))
    drag(view, (x, view.height - y), (2, 1), 12, lambda: stream(sender))
    screenshot("handles")
