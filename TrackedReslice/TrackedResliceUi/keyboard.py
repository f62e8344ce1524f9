"""Lets the keyboard reach every field of the panel, in the order in which they are read."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import qt
import slicer


def giveKeys(selector: slicer.qMRMLNodeComboBox) -> None:
    """Slicer's selector hands its box's focus to a frame that takes no keys."""
    box = selector.findChild(qt.QComboBox)
    box.setFocusProxy(None)
    box.focusPolicy = qt.Qt.StrongFocus


def orderTabs(panel: qt.QWidget) -> None:
    """Qt goes by the order of making, and the panel is put together from several forms."""
    for first, second in pairwise(_tabStops(panel)):
        qt.QWidget.setTabOrder(first, second)


def _tabStops(widget: qt.QWidget) -> Iterator[qt.QWidget]:
    if widget.focusPolicy & qt.Qt.TabFocus:
        yield widget
    if widget.layout() is not None:
        yield from _tabStopsIn(widget.layout())


def _tabStopsIn(layout: qt.QLayout) -> Iterator[qt.QWidget]:
    for item in map(layout.itemAt, range(layout.count())):
        if item.widget() is not None:
            yield from _tabStops(item.widget())
        elif item.layout() is not None:
            yield from _tabStopsIn(item.layout())
