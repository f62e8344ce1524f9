"""The real mouse and keyboard, through xdotool. Only for tests in the application's main window."""

import shutil
import subprocess

import pytest
import qt
import slicer

from support.application import wait, wait_until


def xdotool(*arguments):
    if not shutil.which("xdotool"):
        pytest.skip("NOT RUN: xdotool is not on the PATH")
    subprocess.run(["xdotool", *map(str, arguments)], check=True)


def activate_window():
    window = slicer.util.mainWindow()
    window.activateWindow()
    wait_until(lambda: window.isActiveWindow)


def point_at(widget, x=None, y=None):
    place = widget.mapToGlobal(widget.rect.center() if x is None else qt.QPoint(round(x), round(y)))
    xdotool("mousemove", place.x(), place.y())


def click(widget, x=None, y=None):
    assert not widget.visibleRegion().isEmpty(), f"{widget.objectName} is not on the screen"
    point_at(widget, x, y)
    xdotool("click", 1)
    wait()


def press(*keys):
    for key in keys:
        xdotool("key", key)
        wait(0.15)


def tab_to(field):
    for _ in range(100):
        if (focus := qt.QApplication.focusWidget()) and field.isAncestorOf(focus):
            return
        xdotool("key", "Tab")
        wait_until(lambda before=focus: qt.QApplication.focusWidget() != before)
    pytest.fail(f"Tab never reaches {field.objectName}")


def drag(widget, start, step, count, meanwhile, button=1):
    """`meanwhile` lets Slicer run."""
    point_at(widget, *start)
    meanwhile()
    xdotool("mousedown", button)
    for _ in range(count):
        meanwhile()
        xdotool("mousemove_relative", "--", *step)
    meanwhile()
    xdotool("mouseup", button)
    meanwhile()
