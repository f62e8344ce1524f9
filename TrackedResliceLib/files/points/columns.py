"""What the columns of a table of points mean, from its header."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

from ..text.reporting import fault, listed, printable
from .leads import ENTRY_WORDS, TIP_WORDS
from .pointFile import MILLIMETRES_PER_UNIT

_AXES = {"xyz": None, "ras": "RAS", "lps": "LPS"}
_AXIS_WORDS = {"right": "r", "left": "l", "anterior": "a", "posterior": "p", "superior": "s"}
_FILLERS = {"coord", "coords", "coordinate", "coordinates", "pos", "position", "point", "in"}
_VOXEL_WORDS = {"vox", "voxel", "voxels", "index", "pixel", "pixels", "px"}
_ENDINGS = ("", "name", "label", "id", "number", "no", "nr", "num", "code")
# Each in order of preference.
_LEADS = [noun + end for noun in ("electrode", "lead", "trajectory", "screw", "shaft", "group") for end in _ENDINGS]
_NAMES = [noun + end for noun in ("", "contact", "channel", "point") for end in _ENDINGS[:3] if noun + end]
_NAMES += [noun + end for noun in ("contact", "channel", "point") for end in _ENDINGS[3:]]
_SUBJECTS = [noun + end for noun in ("subject", "participant", "patient", "sub", "subj", "case") for end in _ENDINGS]


@dataclass(frozen=True)
class Axes:
    """Three columns that give a position."""

    indices: tuple[int, ...]
    label: str = ""
    """What else their headers say: "mni" for mni_x."""
    system: str | None = None
    units: tuple[str | None, ...] = (None, None, None)


@dataclass(frozen=True)
class Columns:
    positions: list[Axes]
    """One; or the target and the entry, where a row is a whole trajectory."""
    name: int
    lead: int | None = None
    subject: int | None = None
    kind: int | None = None


def findAxes(header: list[str]) -> list[Axes]:
    found: dict[str, dict[str, list[tuple[int, str | None]]]] = {}
    for index, cell in enumerate(header):
        words = [_AXIS_WORDS.get(word, word) for word in _words(cell) if word not in _FILLERS]
        letters = [word for word in words if word in tuple("xyzrlaps")]
        if len(letters) == 1:
            unit = next((word for word in words if word in MILLIMETRES_PER_UNIT), None)
            label = " ".join(word for word in words if word not in (letters[0], unit))
            found.setdefault(label, {}).setdefault(letters[0], []).append((index, unit))
    return [
        Axes(
            tuple(index for index, _ in cells),
            " ".join(word for word in label.split() if word not in _AXES),
            system or next((_AXES[word] for word in label.split() if word in _AXES), None),
            tuple(unit for _, unit in cells),
        )
        for label, byLetter in found.items()
        for letters, system in _AXES.items()
        if all(letter in byLetter for letter in letters)
        for cells in itertools.product(*(byLetter[letter][:2] for letter in letters))
    ]


def interpretHeader(path: Path, header: list[str], line: int) -> Columns:
    allAxes = findAxes(header)
    positions = _choosePositions(path, header, allAxes, line)
    if len({unit for axes in positions for unit in axes.units} - {None}) > 1 or len({a.system for a in positions}) > 1:
        raise fault(path, "the columns of the position differ in their unit or their coordinate system", line)
    keys = ["".join(_words(cell)) for cell in header]
    name, lead, subject, kind, identifier = (
        next((keys.index(key) for key in wanted if key in keys), None)
        for wanted in (_NAMES, _LEADS, _SUBJECTS, ("type", "electrodetype"), ("id", ""))
    )
    if name is None:
        name, lead = lead if lead is not None else identifier, None
    if name is None:
        raise fault(path, f'no column is headed "name", "label" or "contact"; the header has {listed(header)}', line)
    return Columns(positions, name, lead, subject, kind)


def _words(cell: str) -> list[str]:
    parted = re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", printable(cell[:100]))
    return re.findall(r"[^\W_]+", parted.casefold())


def _choosePositions(path: Path, header: list[str], allAxes: list[Axes], line: int) -> list[Axes]:
    usable = [axes for axes in allAxes if not _VOXEL_WORDS & set(axes.label.split())]
    if not usable:
        raise fault(path, "the positions are voxel indices; they are needed in millimetres", line)
    ends = [[axes for axes in usable if axes.label in words] for words in (TIP_WORDS, ENTRY_WORDS)]
    if len(ends[0]) == len(ends[1]) == 1:
        return ends[0] + ends[1]
    plain = [axes for axes in usable if not axes.label] or usable
    best = [axes for axes in plain if axes.system] or plain
    if len(best) > 1 and [axes.system for axes in best] != ["RAS", "LPS"]:
        names = listed("/".join(header[index] for index in axes.indices) for axes in best)
        raise fault(path, f"several sets of columns give a position ({names}); head just one x, y, z", line)
    return best[:1]
