"""One slice view's row: its colour, driver, view and state."""

from __future__ import annotations

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.following.drivers import DRIVER_CLASSES
from TrackedResliceLib.panel.viewRow import Row, rowOf
from TrackedResliceLib.tracking.states import State

from ..labels import CHOICE_LABELS
from .section import Section, fill, select, selected, showNode, showState, showText

_VIEWS = CHOICE_LABELS["view"]


class ViewRow(Section):
    sliceNode: slicer.vtkMRMLSliceNode

    def setUp(self) -> None:
        ui = self.ui
        self.setUpSelector(ui.driverSelector, DRIVER_CLASSES)
        fill(ui.viewBox, _VIEWS)
        self.on(ui.driverSelector, "nodeActivated(vtkMRMLNode*)", self._onDriverPicked)
        self.on(ui.viewBox, "activated(int)", self._onViewPicked)

    def read(self) -> tuple[Row, slicer.vtkMRMLNode | None]:
        return rowOf(self.sliceNode, self.controls.reslicer), self.ui.driverSelector.currentNode()

    def show(self, state: tuple[Row, slicer.vtkMRMLNode | None]) -> None:
        ui, row = self.ui, state[0]
        colour = qt.QColor.fromRgbF(*row.colour).name()
        showText(ui.colourLabel, row.label, f"QLabel {{ background: {colour}; color: black; border-radius: 3px; }}")
        showNode(ui.driverSelector, row.driver, _("Missing") if row.view and not row.driver else _("Not following"))
        select(ui.viewBox, _VIEWS, row.view)
        ui.viewBox.enabled = row.state is not State.OFF
        showState(ui.stateLabel, row.state)

    def _onDriverPicked(self, driver: slicer.vtkMRMLNode | None) -> None:
        if driver is None:
            self.controls.release(self.sliceNode)
        else:
            self.controls.followOne(self.sliceNode, driver)

    def _onViewPicked(self, index: int) -> None:
        driver = self.controls.reslicer.driver(self.sliceNode)
        self.controls.followOne(self.sliceNode, driver, view=selected(self.ui.viewBox, _VIEWS))
