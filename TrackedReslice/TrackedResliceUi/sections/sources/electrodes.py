"""Opens an electrode table as one point list per lead."""

from __future__ import annotations

from pathlib import Path

from slicer.i18n import tr as _

from TrackedResliceLib.files.points.electrodes import readLeads
from TrackedResliceLib.panel.sources.electrodes import openLeads

from ..follow import offerAsTools
from ..section import WARNING, Section, fill, selected
from .trial import endTrial

_COORDINATES = {None: _("As the file says"), "RAS": "RAS", "LPS": "LPS"}
_UNITS = {None: _("As the file says"), "mm": "mm", "cm": "cm", "m": "m"}
_ENCODINGS = {
    None: _("Automatic"),
    "utf-8": "UTF-8",
    "cp1252": _("Western European (cp1252)"),
    "cp1250": _("Central European (cp1250)"),
    "cp1257": _("Baltic (cp1257)"),
    "cp1251": _("Cyrillic (cp1251)"),
    "cp1253": _("Greek (cp1253)"),
    "cp1254": _("Turkish (cp1254)"),
    "cp1255": _("Hebrew (cp1255)"),
    "cp1256": _("Arabic (cp1256)"),
    "cp874": _("Thai (cp874)"),
    "cp1258": _("Vietnamese (cp1258)"),
    "cp932": _("Japanese (cp932)"),
    "gb18030": _("Simplified Chinese (GB 18030)"),
    "cp950": _("Traditional Chinese (cp950)"),
    "cp949": _("Korean (cp949)"),
    "mac_roman": "Mac Roman",
}
_CHOICES = {"coordinates": _COORDINATES, "unit": _UNITS, "encoding": _ENCODINGS}


class ElectrodesSection(Section):
    def setUp(self) -> None:
        for name, labels in _CHOICES.items():
            fill(getattr(self.ui, f"{name}Box"), labels)
        self.on(self.ui.openElectrodesButton, "clicked()", self._onOpenClicked)

    def read(self) -> bool:
        return bool(self.ui.electrodesPath.currentPath)

    def show(self, hasPath: bool) -> None:
        self.ui.openElectrodesButton.enabled = hasPath

    def _onOpenClicked(self) -> None:
        path = Path(self.ui.electrodesPath.currentPath)
        choices = {name: selected(getattr(self.ui, f"{name}Box"), labels) for name, labels in _CHOICES.items()}
        doubts: list[str] = []
        news: list[str] = []
        leads = readLeads(path, note=doubts.append, **choices)
        endTrial(self)
        nodes = openLeads(self.controls, path, leads, news.append)
        offerAsTools(self, nodes, nodes[0], [*news, *doubts], WARNING if doubts else "")
