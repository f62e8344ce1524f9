"""Opens an electrode table as one point list per lead."""

from __future__ import annotations

from slicer.i18n import tr as _

from TrackedResliceLib.files.points.electrodes import addLeads, readLeads

from .follow import offerAsTools
from .section import WARNING, Section, fill, selected

_COORDINATES = {None: _("As the file says"), "RAS": "RAS", "LPS": "LPS"}


class ElectrodesSection(Section):
    def setUp(self) -> None:
        fill(self.ui.coordinatesBox, _COORDINATES)
        self.on(self.ui.openElectrodesButton, "clicked()", self._onOpenClicked)

    def read(self) -> bool:
        return bool(self.ui.electrodesPath.currentPath)

    def show(self, hasPath: bool) -> None:
        self.ui.openElectrodesButton.enabled = hasPath

    def _onOpenClicked(self) -> None:
        ui = self.ui
        notes: list[str] = []
        leads = readLeads(ui.electrodesPath.currentPath, selected(ui.coordinatesBox, _COORDINATES), notes.append)
        nodes = addLeads(self.controls.scene, leads)
        offerAsTools(self, nodes, nodes[0], notes, WARNING if notes else "")
