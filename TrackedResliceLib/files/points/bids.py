"""The coordsystem.json that gives the unit and the axes of a BIDS electrodes.tsv."""

import re
from pathlib import Path
from typing import Any

from ..text.decoding import MEGABYTE, readText
from ..text.jsonText import parseJsonObject
from ..text.reporting import Note, fault, listed, quoted
from .pointFile import MILLIMETRES_PER_UNIT, PointFile

_PATIENT_SYSTEMS = ("acpc", "scanras")
_TEMPLATE_SYSTEMS = re.compile("mni|icbm|talairach|fsaverage|fslr|ixi|uncinfant|oasis|nihpd")
# Fixed to landmarks on the head or to a photograph, and not to a scan.
_FOREIGN_SYSTEMS = re.compile("ctf|4dbti|kityokogawa|eeglab|elektaneuromag|neuromag|chietiitab|captrak|pixels")


def isBidsTable(path: Path) -> bool:
    return path.name.lower().endswith("electrodes.tsv")


def applyCoordinateSystem(points: PointFile, note: Note) -> None:
    sidecar = _findSidecar(points.path)
    if sidecar is None:
        return
    fields = parseJsonObject(sidecar, readText(sidecar, MEGABYTE))
    unit, system = _field(fields, "CoordinateUnits"), _field(fields, "CoordinateSystem")
    if unit.lower() in MILLIMETRES_PER_UNIT:
        if points.unit not in (None, unit.lower()):
            raise fault(sidecar, f"it gives the unit {unit}, and the header of {points.path.name} says {points.unit}")
        points.unit = unit.lower()
    elif unit.lower() not in ("", "n/a"):
        raise fault(sidecar, f"the unit {quoted(unit)} cannot be placed in a volume; it must be m, cm or mm")
    if _FOREIGN_SYSTEMS.match(system.lower()):
        raise fault(
            sidecar, f"the coordinate system {quoted(system)} is not a scan's; register the points to one first"
        )
    isTemplate = _TEMPLATE_SYSTEMS.match(system.lower())
    if isTemplate or system.lower() in _PATIENT_SYSTEMS:
        points.system = points.system or "RAS"
    if isTemplate or system.lower() == "acpc":
        note(f"{sidecar.name} puts the points in the space {quoted(system)}; the volume must be in that space too.")


def _field(fields: dict[str, Any], name: str) -> str:
    byKey = {key.lower(): value for key, value in fields.items()}
    keys = (f"{modality}{name}".lower() for modality in ("iEEG", "EEG"))
    return next((str(byKey[key]).strip() for key in keys if byKey.get(key) is not None), "")


def _findSidecar(table: Path) -> Path | None:
    """The most specific one whose entities (sub-01, space-ACPC) the table has too, here or above in its data set."""
    entities = set(table.name.lower().split("_")[:-1])
    folders = list(table.absolute().parents)[:4]
    depth = next((index for index, folder in enumerate(folders) if (folder / "dataset_description.json").exists()), 0)
    for folder in folders[: depth + 1]:
        sidecars = {file: set(file.name.lower().split("_")[:-1]) for file in sorted(folder.glob("*coordsystem.json"))}
        fitting = [file for file, own in sidecars.items() if own <= entities and not file.name.startswith(".")]
        best = [file for file in fitting if len(sidecars[file]) == max(len(sidecars[other]) for other in fitting)]
        if len(best) > 1:
            raise fault(table, f"several files could give its coordinate system: {listed(file.name for file in best)}")
        if best:
            return best[0]
    return None
