"""Hardening and its undo."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib import HardenError, hardening
from TrackedResliceLib.files.text.reporting import listed
from TrackedResliceLib.panel import harden

from .section import WARNING, Section, fill, selected

_GRIDS = {None: _("Automatic"), "RAS": _("Axis-aligned (RAS)"), "volume": _("That of a volume")}


class _State(NamedTuple):
    canHarden: bool
    canUndo: bool
    canResample: bool
    grid: str | None
    kept: dict[slicer.vtkMRMLNode, str]
    hasSelection: bool


class HardenSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self._kept = harden.KeptList(slicer.mrmlScene)
        self._listed: dict[slicer.vtkMRMLNode, str] = {}
        self.setUpSelector(ui.hardenNodesSelector, hardening.HARDENABLE_CLASSES)
        self.setUpSelector(ui.hardenTargetSelector, ["vtkMRMLTransformNode"])
        self.setUpSelector(ui.hardenGridSelector, ["vtkMRMLVolumeNode"])
        fill(ui.hardenGridBox, _GRIDS)
        self.on(ui.hardenButton, "clicked()", self._onHardenClicked)
        self.on(ui.undoButton, "clicked()", self._onUndoClicked)
        self.on(ui.dropUndoButton, "clicked()", self._onDropClicked)

    def read(self) -> _State:
        ui, nodes = self.ui, self.ui.hardenNodesSelector.checkedNodes()
        return _State(
            canHarden=bool(nodes),
            canUndo=bool(harden.undoable(nodes)),
            canResample=ui.resampleBox.checked,
            grid=selected(ui.hardenGridBox, _GRIDS),
            kept=self._kept.rows(),
            hasSelection=bool(ui.keptList.selectedItems()),
        )

    def show(self, state: _State) -> None:
        ui = self.ui
        ui.hardenButton.enabled = state.canHarden
        ui.undoButton.enabled = ui.discardEditsBox.enabled = state.canUndo
        ui.hardenGridLabel.visible = ui.hardenGridBox.visible = state.canResample
        ui.hardenGridSelector.visible = state.canResample and state.grid == "volume"
        if list(state.kept.items()) != list(self._listed.items()):
            self._listed = state.kept
            ui.keptList.clear()
            ui.keptList.addItems(list(state.kept.values()))
        ui.keptFrame.visible = bool(state.kept)
        words = _("Kept for Undo: {size}. It goes to whoever gets the saved scene, even what you erase later.")
        ui.keptLabel.text = words.format(size=self._kept.total())
        ui.dropUndoButton.text = _("Drop selected…") if ui.keptList.selectedItems() else _("Drop all…")

    def _onHardenClicked(self) -> None:
        ui = self.ui
        nodes, to = ui.hardenNodesSelector.checkedNodes(), ui.hardenTargetSelector.currentNode()
        grid = selected(ui.hardenGridBox, _GRIDS) if ui.resampleBox.checked else None
        if grid == "volume" and (grid := ui.hardenGridSelector.currentNode()) is None:
            raise HardenError(_("Pick the volume whose grid is to be used."))
        options = ui.resampleBox.checked, ui.reversibleBox.checked, grid
        self._run(_("Hardened {names}."), lambda: hardening.harden(nodes, to, *options))

    def _onUndoClicked(self) -> None:
        ui, discardEdits = self.ui, self.ui.discardEditsBox.checked
        ui.discardEditsBox.checked = False  # It must not cost a later Undo its edits unasked.
        self._run(_("Restored {names}."), lambda: harden.undo(ui.hardenNodesSelector.checkedNodes(), discardEdits))

    def _onDropClicked(self) -> None:
        rows = list(self._listed)
        nodes = [rows[self.ui.keptList.row(item)] for item in self.ui.keptList.selectedItems()] or rows
        question = _("Remove what is kept of {names}? The hardening can then never be undone.")
        question = question.format(names=listed(node.GetName() for node in nodes))
        if slicer.util.confirmOkCancelDisplay(question, _("Drop Undo"), textFormat=qt.Qt.PlainText):
            self._run(_("Nothing is kept of {names} any more."), lambda: hardening.dropUndo(nodes))

    def _run(self, headline: str, action: Callable[[], hardening.HardenReport]) -> None:
        with slicer.util.WaitCursor(), slicer.util.RenderBlocker(), harden.namingControls():
            report = action()
        names = listed(node.GetName() for node in report.nodes)
        lines = [headline.format(names=names) if names else _("Nothing had to change."), *harden.sentencesOf(report)]
        self.say("\n".join(lines), WARNING if report.warnings else "")
