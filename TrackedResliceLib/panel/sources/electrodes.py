"""Opening electrodes as one point list for each lead, in place of those that were opened before."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import slicer

from ...errors import PoseError
from ...files.points.electrodes import Lead, addLeads, writeLead
from ...files.points.leads import naturalKey
from ...files.text.reporting import Note, listed, nodeName
from ...geometry.poses import NotOneLine, contactsPose
from ...geometry.vectors import Vector
from ...mrml.contacts import isSurface
from ...mrml.notes import readNotes, writeNotes
from ...mrml.placement import definedPoints
from ..follow import Controls
from .replacing import nodesNoted, remove

_ROLE = "TrackedReslice.lead"
_POINT_LIST = "vtkMRMLMarkupsFiducialNode"


def openLeads(
    controls: Controls, path: Path, leads: Sequence[Lead], note: Note
) -> list[slicer.vtkMRMLMarkupsFiducialNode]:
    """They replace all that came from the same file, and any opened lead of the same name."""
    scene, source = controls.scene, _digest(str(path.resolve()))
    leads = [replace(lead, isSurface=lead.isSurface or _isNotOneLine(lead.positions.tolist())) for lead in leads]
    opened = nodesNoted(scene, _POINT_LIST, _ROLE)
    own = [node for node, notes in opened.items() if notes.get("source") == source]
    formers = {node.GetName(): node for node in opened if opened[node].get("source") and node not in own}
    formers |= {opened[node].get("name"): node for node in own}
    matches = [formers.pop(nodeName(lead.name), None) for lead in leads]
    old = list(dict.fromkeys([*own, *filter(None, matches)]))
    edited = [node for node in old if opened[node].get("content") != _contentOf(node)]
    parents = {node.GetTransformNodeID() for node in own}
    sharedParent = parents.pop() if len(parents) == 1 else None
    nodes = []
    with controls.reslicer.batch():
        for index, (lead, former) in enumerate(zip(leads, matches, strict=True)):
            if former is None or former in edited or isSurface(former) != lead.isSurface:
                [node] = addLeads(scene, [lead], len(opened) - len(old) + index)
                node.SetAndObserveTransformNodeID(former.GetTransformNodeID() if former else sharedParent)
            else:
                writeLead(node := former, lead)
            _noteLead(node, source, nodeName(lead.name))
            nodes.append(node)
        for index, former in enumerate(old):
            if former not in nodes:
                heir = nodes[matches.index(former) if former in matches else min(index, len(nodes) - 1)]
                controls.replaceDriver(former, heir)
                _retire(former, former in edited)
    if old:
        note("They replace the leads that were opened before.")
    if edited:
        note(f"Kept and hidden, since you had edited them: {listed(node.GetName() for node in edited)}.")
    if surfaces := [lead.name for lead in leads if lead.isSurface]:
        note(f"Grids, strips and whatever else is not straight get the anatomical planes: {listed(surfaces)}.")
    return nodes


def enlist(lead: slicer.vtkMRMLMarkupsFiducialNode) -> None:
    """Make a lead that came from no file one of those that "Next lead" visits."""
    _noteLead(lead, "", lead.GetName())


def leadsBeside(driver: slicer.vtkMRMLNode | None) -> list[slicer.vtkMRMLMarkupsFiducialNode]:
    """All opened leads in the order of their names, if `driver` is one."""
    if driver is None or not readNotes(driver, _ROLE):
        return []
    return sorted(nodesNoted(driver.GetScene(), _POINT_LIST, _ROLE), key=lambda node: naturalKey(node.GetName() or ""))


def _noteLead(node: slicer.vtkMRMLMarkupsFiducialNode, source: str, name: str) -> None:
    writeNotes(node, _ROLE, {"source": source, "name": name, "content": _contentOf(node)})


def _digest(*values: object) -> str:
    """A scene that is passed on should not tell where its files lay."""
    return f"{zlib.crc32(ascii(values).encode()):08x}"


def _contentOf(node: slicer.vtkMRMLMarkupsFiducialNode) -> str:
    names = [node.GetNthControlPointLabel(index) for index in range(node.GetNumberOfControlPoints())]
    return _digest(names, [round(value, 3) + 0.0 for point in definedPoints(node, 0) for value in point])


def _isNotOneLine(points: Sequence[Vector]) -> bool:
    try:
        if points:
            contactsPose(points)
    except PoseError as error:
        return isinstance(error, NotOneLine)
    return False


def _retire(node: slicer.vtkMRMLMarkupsFiducialNode, isEdited: bool) -> None:
    if isEdited:
        node.SetName(f"{node.GetName()} (edited)")
        node.RemoveNodeReferenceIDs(_ROLE)
        node.SetDisplayVisibility(False)
    else:
        remove(node.GetScene(), node)
