"""Slicer's .fcsv point lists, also after a trip through a spreadsheet."""

import re
from pathlib import Path

from ..text.numbers import parseNumber
from ..text.reporting import counted, fault, quoted
from ..text.rows import cellsOf, rowsOf
from .pointFile import PointFile

_SYSTEMS = {"0": "RAS", "RAS": "RAS", "1": "LPS", "LPS": "LPS"}
_VERSION = re.compile(r'^\s*"?#\s*Markups fiducial file', re.IGNORECASE | re.MULTILINE)
_SYSTEM = re.compile(r'^[ "]*# *CoordinateSystem *= *(\w*)', re.IGNORECASE | re.MULTILINE)
_LABEL, _STATUS, _DEFINED = 11, 14, 2


def isFcsv(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".fcsv" or bool(_VERSION.search(text[:1000]))


def parseFcsv(path: Path, text: str) -> PointFile:
    # Slicer 3 wrote no version, the label first, and RAS. Today's Slicer takes LPS where a file does not say.
    version = _VERSION.search(text[:1000])
    isCurrent = version is not None
    if version:  # What stands above it is a spreadsheet's title. Its lines stay, to be counted.
        text = "\n" * text.count("\n", 0, version.start()) + text[version.start() :]
    points = PointFile(path, _system(path, text), "mm", usualSystem="LPS" if isCurrent else "RAS")
    firstRow = re.search(r'^[^#"\s].*|^"[^#].*', text, re.MULTILINE)
    delimiter = next((mark for mark in "\t;" if firstRow and len(cellsOf(firstRow[0], mark)) >= 4), ",")
    labelIndex, needed = (_LABEL, _LABEL + 2) if isCurrent else (0, 4)
    lastLine = text.count("\n") + 1
    for line, cells in rowsOf(path, text, delimiter):
        if cells[0].startswith("#"):
            continue
        if len(cells) < (needed if line == lastLine else max(4, labelIndex + 1)):
            raise fault(path, f"the row is cut short: it has only {counted(len(cells), 'cell')}", line)
        if not isCurrent and len(cells) > _LABEL:
            labelIndex = _LABEL
        name = points.name(cells[labelIndex], line) or str(len(points.contacts) + len(points.unplaced) + 1)
        if len(cells) > _STATUS and cells[_STATUS] and parseNumber(cells[_STATUS]) != _DEFINED:
            points.unplaced.append(name)
        else:
            points.addCells(name, cells[1:4], line)
    return points


def _system(path: Path, text: str) -> str | None:
    stated = _SYSTEM.search(text)
    if stated and stated[1].upper() not in _SYSTEMS:
        line = text.count("\n", 0, stated.start()) + 1
        raise fault(path, f"the coordinate system is {quoted(stated[1])}, and it must be RAS or LPS", line)
    return _SYSTEMS[stated[1].upper()] if stated else None
