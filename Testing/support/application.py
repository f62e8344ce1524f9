"""Using the Slicer application as a person would. Only for tests that run inside it."""

import os
import time
from pathlib import Path

import qt
import slicer


def wait(seconds=0.25):
    """Long enough for two polls."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        slicer.app.processEvents()
        time.sleep(0.005)
    slicer.app.processEvents()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        wait(0.02)


def choose(box, text):
    index = box.findText(text)
    assert index >= 0, text
    box.currentIndex = index
    box.activated(index)


def pick(selector, node):
    selector.setCurrentNode(node)
    assert selector.currentNode() is node
    selector.nodeActivated(node)


def tick(selector, node):
    box = slicer.util.findChildren(selector, className="ctkCheckableComboBox")[0]
    box.showPopup()
    selector.check(node)
    box.hidePopup()


def turn_wheel(widget):
    centre = qt.QPointF(widget.width / 2, widget.height / 2)
    event = qt.QWheelEvent(
        centre, centre, qt.QPoint(), qt.QPoint(0, 120), qt.Qt.NoButton, qt.Qt.NoModifier, qt.Qt.NoScrollPhase, False
    )
    slicer.app.sendEvent(widget, event)
    wait()


def is_shown(widget):
    """Whether it would be seen with its section open."""
    return not widget.isHidden()


def screenshot(name, widget=None):
    """For a person to look at, where the variable TRACKED_RESLICE_SCREENSHOTS names a folder."""
    if folder := os.environ.get("TRACKED_RESLICE_SCREENSHOTS"):
        wait(0.05)
        slicer.util.forceRenderAllViews()
        assert (widget or slicer.util.mainWindow()).grab().save(str(Path(folder) / f"{name}.png"))
