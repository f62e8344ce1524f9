"""Electrode contacts and planned screws, from Slicer's files, BIDS and plain tables."""

from __future__ import annotations

import colorsys
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import SettingsError
from ...mrml.contacts import selectContact, setSurface
from ...mrml.modifying import modifying
from ..text.decoding import MEGABYTE, readText
from ..text.reporting import FilePath, Note, counted, fault, ignoreNote, listed, nodeName, printable
from .bids import applyCoordinateSystem, isBidsTable
from .fcsv import isFcsv, parseFcsv
from .leads import Lead, groupLeads
from .markupsJson import parseMarkupsJson
from .pointFile import MILLIMETRES_PER_UNIT, PointFile
from .pointTables import parseTable

if TYPE_CHECKING:
    import slicer

__all__ = ["Lead", "addLeads", "readLeads", "writeLead"]

MOST_BYTES = 50 * MEGABYTE

_FARTHEST_MM = 3000
_CONTACT_MM = 2.0
_GOLDEN_RATIO = 0.618  # Steps round the hues so that neighbours differ most.


def readLeads(
    path: FilePath,
    coordinates: str | None = None,
    note: Note = ignoreNote,
    encoding: str | None = None,
    unit: str | None = None,
) -> list[Lead]:
    """The file's points as leads, in RAS and mm.

    `coordinates` ("RAS" or "LPS") and `encoding` (such as "cp1251") are for files that do not state theirs.
    `unit` ("mm", "cm" or "m") also overrides the file's, since whole data sets state a wrong one.
    """
    if coordinates not in (None, "RAS", "LPS"):
        raise SettingsError(f'coordinates is {coordinates!r}; it must be "RAS", "LPS" or None')
    if unit not in (None, *MILLIMETRES_PER_UNIT):
        raise SettingsError(f'unit is {unit!r}; it must be "mm", "cm", "m" or None')
    path = Path(path)
    points = _parse(path, note, encoding)
    if not points.contacts:
        raise fault(path, "none of its points has a position" if points.unplaced else "it holds no points")
    if points.unplaced:
        skipped = counted(len(points.unplaced), "point")
        note(f"Skipped {skipped} of {path.name} without a position: {listed(points.unplaced)}.")
    sign = -1 if _system(points, coordinates, note) == "LPS" else 1
    scale = _millimetresPerUnit(points, unit, note)
    unnamedLead = printable(re.sub(r"(\.mrk)?\.\w+$", "", path.name, flags=re.IGNORECASE)) or "Lead"
    leads = groupLeads(path, points.contacts, unnamedLead, note)
    return [replace(lead, positions=lead.positions * (sign * scale, sign * scale, scale) + 0.0) for lead in leads]


def addLeads(
    scene: slicer.vtkMRMLScene, leads: Iterable[Lead], firstColour: int = 0
) -> list[slicer.vtkMRMLMarkupsFiducialNode]:
    """One point list for each lead."""
    nodes = []
    for index, lead in enumerate(leads, firstColour):
        node = scene.AddNewNodeByClass("vtkMRMLMarkupsFiducialNode", nodeName(lead.name))
        _display(node, index)
        writeLead(node, lead)
        nodes.append(node)
    return nodes


def writeLead(node: slicer.vtkMRMLMarkupsFiducialNode, lead: Lead) -> None:
    """In place of its points, and locked so that a click in a view cannot move a contact."""
    with modifying(node):
        node.RemoveAllControlPoints()
        for name, position in zip(lead.contactNames, lead.positions, strict=True):
            node.SetNthControlPointLabel(node.AddControlPoint(*position), printable(name))
        node.SetLocked(True)
        setSurface(node, lead.isSurface)
        if lead.isSurface:
            selectContact(node, 0)


def _display(node: slicer.vtkMRMLMarkupsFiducialNode, index: int) -> None:
    """Contacts are a few mm apart. At Slicer's default size they and their names would hide each other and the scan."""
    node.CreateDefaultDisplayNodes()
    display = node.GetDisplayNode()
    colour = colorsys.hsv_to_rgb(index * _GOLDEN_RATIO % 1, 0.6, 1.0)
    display.SetColor(colour)
    display.SetSelectedColor(colour)
    display.SetUseGlyphScale(False)
    display.SetGlyphSize(_CONTACT_MM)
    display.SetPointLabelsVisibility(False)


def _parse(path: Path, note: Note, encoding: str | None) -> PointFile:
    text = readText(path, MOST_BYTES, note, encoding)
    if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        return parseMarkupsJson(path, text, note)
    if isFcsv(path, text):
        return parseFcsv(path, text)
    points = parseTable(path, text, note)
    if isBidsTable(path):
        applyCoordinateSystem(points, note)
    return points


def _system(points: PointFile, requested: str | None, note: Note) -> str:
    if points.system and requested not in (None, points.system):
        cause = f"it states that its coordinates are {points.system}, and {requested} was asked for"
        raise fault(points.path, f"{cause}; leave that choice out, or correct the file")
    if not points.system:
        other = "LPS" if points.usualSystem == "RAS" else "RAS"
        assumed = f"so {points.usualSystem} was assumed; if that is wrong, choose the coordinates {other}"
        outcome = f"and was read as {requested}, as asked" if requested else assumed
        note(f"{points.path.name} does not say whether it is in RAS or LPS, {outcome}.")
    return points.system or requested or points.usualSystem


def _millimetresPerUnit(points: PointFile, requested: str | None, note: Note) -> float:
    name, scale = points.path.name, MILLIMETRES_PER_UNIT[requested or points.unit or "mm"]
    farthest = max(abs(value) for contact in points.contacts for value in contact.position)
    if not (requested or points.unit):
        note(f"{name} does not state its unit, so millimetres were assumed.")
    elif requested and points.unit not in (None, requested):
        note(f"The unit of {name} is given as {points.unit}, and it was read in {requested}, as asked.")
    elif farthest < _FARTHEST_MM < farthest * scale:
        cause = f"in {requested or points.unit}, {name} reaches {farthest * scale / 1000:.0f} metres from the origin"
        note(f"Warning: {cause}. Millimetres would fit a patient; if they are meant, choose the unit mm.")
    return scale
