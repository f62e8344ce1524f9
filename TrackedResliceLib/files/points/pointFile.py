"""What every parser of points gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..text.numbers import DecimalMarks, isNoValue, requireNumber
from ..text.reporting import fault, printable, quoted
from .leads import Contact

MOST_POINTS = 100_000
LONGEST_NAME = 200
MILLIMETRES_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 0.001, "\u03bcm": 0.001}


@dataclass
class PointFile:
    """Contacts in the file's own axes and unit. `system` and `unit` are None where the file does not say."""

    path: Path
    system: str | None = None
    unit: str | None = None
    usualSystem: str = "RAS"
    contacts: list[Contact] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)
    """The names of points that have no position."""

    def __post_init__(self) -> None:
        self._decimalMarks = DecimalMarks(self.path)

    def add(self, contact: Contact) -> None:
        if len(self.contacts) >= MOST_POINTS:
            raise fault(self.path, f"the file has more than the limit of {MOST_POINTS:,} points", contact.line)
        if not all(abs(coordinate) < 1e7 for coordinate in contact.position):
            raise fault(self.path, f"{quoted(contact.name)} has an impossible position", contact.line)
        self.contacts.append(contact)

    def addCells(self, name: str, cells: Sequence[str], line: int, **details: Any) -> None:
        """A point from the three cells of its position. `details` are further fields of its `Contact`."""
        if any(map(isNoValue, cells)):
            self.unplaced.append(name or f"line {line}")
            return
        x, y, z = (requireNumber(cell, f"a coordinate of {quoted(name)}", self.path, line) for cell in cells)
        if not name:
            raise fault(self.path, "this point has no name", line)
        self._decimalMarks.check(cells, line)
        self.add(Contact(name, (x, y, z), line, **details))

    def name(self, text: str, line: int | None = None) -> str:
        if len(text) > LONGEST_NAME:
            raise fault(self.path, f"{quoted(text)} is longer than the limit of {LONGEST_NAME} characters", line)
        return printable(text)
