"""Hardening and its undo."""

from __future__ import annotations

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib import hardening
from TrackedResliceLib.panel import harden

from .section import WARNING, Section


class HardenSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self.setUpSelector(ui.hardenNodesSelector, hardening.HARDENABLE_CLASSES)
        self.setUpSelector(ui.hardenTargetSelector, ["vtkMRMLTransformNode"])
        self.on(ui.hardenButton, "clicked()", self._onHardenClicked)
        self.on(ui.undoButton, "clicked()", self._onUndoClicked)

    def read(self) -> tuple[bool, bool]:
        nodes = self.ui.hardenNodesSelector.checkedNodes()
        return bool(nodes), bool(harden.undoable(nodes))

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
            report = harden.undo(self.ui.hardenNodesSelector.checkedNodes())
        self._report(_("Restored {names}."), report)

    def _report(self, headline: str, report: hardening.HardenReport) -> None:
        names = ", ".join(node.GetName() for node in report.nodes)
        lines = [
            headline.format(names=names) if names else _("Nothing had to change."),
            *report.warnings,
            *report.notes,
        ]
        self.say("\n".join(lines), WARNING if report.warnings else "")
