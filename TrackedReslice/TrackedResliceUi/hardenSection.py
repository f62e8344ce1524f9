"""Hardening, its undo, and reorienting a volume."""

from __future__ import annotations

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib import hardening
from TrackedResliceLib.panel import hardenActions

from .section import WARNING, Section, fill, select, selected

_CODES = {code: code for code in hardenActions.ORIENTATION_CODES}


class HardenSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self.setUpSelector(ui.hardenNodesSelector, hardening.HARDENABLE_CLASSES)
        self.setUpSelector(ui.hardenTargetSelector, ["vtkMRMLTransformNode"])
        self.on(ui.hardenButton, "clicked()", self._onHardenClicked)
        self.on(ui.undoButton, "clicked()", self._onUndoClicked)

    def read(self) -> tuple[bool, bool]:
        nodes = self.ui.hardenNodesSelector.checkedNodes()
        return bool(nodes), bool(hardenActions.undoable(nodes))

    def show(self, state: tuple[bool, bool]) -> None:
        self.ui.hardenButton.enabled, self.ui.undoButton.enabled = state

    def _onHardenClicked(self) -> None:
        ui = self.ui
        with slicer.util.WaitCursor(), slicer.util.RenderBlocker():
            report = hardening.harden(
                ui.hardenNodesSelector.checkedNodes(),
                to=ui.hardenTargetSelector.currentNode(),
                resample=ui.resampleBox.checked,
                reversible=ui.reversibleBox.checked,
            )
        self._report(_("Hardened {names}."), report)

    def _onUndoClicked(self) -> None:
        with slicer.util.WaitCursor(), slicer.util.RenderBlocker():
            report = hardenActions.undo(self.ui.hardenNodesSelector.checkedNodes())
        self._report(_("Restored {names}."), report)

    def _report(self, headline: str, report: hardening.HardenReport) -> None:
        names = ", ".join(node.GetName() for node in report.nodes)
        lines = [
            headline.format(names=names) if names else _("Nothing had to change."),
            *report.warnings,
            *report.notes,
        ]
        self.say("\n".join(lines), WARNING if report.warnings else "")


class ReorientSection(Section):
    def setUp(self) -> None:
        self.setUpSelector(self.ui.reorientSelector, ["vtkMRMLVolumeNode"])
        fill(self.ui.codeBox, _CODES)
        select(self.ui.codeBox, _CODES, "RAS")
        self.on(self.ui.reorientButton, "clicked()", self._onReorientClicked)

    def read(self) -> str | None:
        return hardenActions.currentCode(self.ui.reorientSelector.currentNode())

    def show(self, code: str | None) -> None:
        self.ui.currentCodeLabel.text = code or ""
        self.ui.reorientButton.enabled = code is not None

    def _onReorientClicked(self) -> None:
        volume, code = self.ui.reorientSelector.currentNode(), selected(self.ui.codeBox, _CODES)
        with slicer.util.WaitCursor():
            hardening.reorient(volume, code)
        self.say(_("{name} is {code} now. No voxel has moved or changed.").format(name=volume.GetName(), code=code))
