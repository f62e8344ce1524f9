"""Reorienting a volume."""

from __future__ import annotations

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib import hardening
from TrackedResliceLib.panel.reorient import ORIENTATION_CODES, currentCode

from .section import WARNING, Section, fill, select, selected

_CODES = {code: code for code in ORIENTATION_CODES}


class ReorientSection(Section):
    def setUp(self) -> None:
        self.setUpSelector(self.ui.reorientSelector, ["vtkMRMLVolumeNode"])
        fill(self.ui.codeBox, _CODES)
        select(self.ui.codeBox, _CODES, "RAS")
        self.on(self.ui.reorientButton, "clicked()", self._onReorientClicked)

    def read(self) -> str | None:
        return currentCode(self.ui.reorientSelector.currentNode())

    def show(self, code: str | None) -> None:
        self.ui.currentCodeLabel.text = code or ""
        self.ui.reorientButton.enabled = code is not None

    def _onReorientClicked(self) -> None:
        volume, code = self.ui.reorientSelector.currentNode(), selected(self.ui.codeBox, _CODES)
        with slicer.util.WaitCursor():
            report = hardening.reorient(volume, code)
        done = _("{name} is {code} now. No voxel has moved or changed.").format(name=volume.GetName(), code=code)
        self.say("\n".join((done, *report.warnings)), WARNING if report.warnings else "")
