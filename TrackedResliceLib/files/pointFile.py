"""What every parser of points gives back."""

from dataclasses import dataclass, field
from pathlib import Path

from .leads import Contact
from .reporting import fault, printable, quoted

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

    def add(self, contact: Contact) -> None:
        if len(self.contacts) >= MOST_POINTS:
            raise fault(self.path, f"the file has more than the limit of {MOST_POINTS:,} points", contact.line)
        if not all(abs(coordinate) < 1e7 for coordinate in contact.position):
            raise fault(self.path, f"{quoted(contact.name)} has an impossible position", contact.line)
        self.contacts.append(contact)

    def name(self, text: str, line: int | None = None) -> str:
        if len(text) > LONGEST_NAME:
            raise fault(self.path, f"{quoted(text)} is longer than the limit of {LONGEST_NAME} characters", line)
        return printable(text)
