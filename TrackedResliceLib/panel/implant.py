"""A point list that holds a whole implant, and its splitting into leads."""

from __future__ import annotations

import slicer

from ..errors import PoseError, SettingsError
from ..files.points.electrodes import addLeads
from ..files.points.leads import Contact, groupLeads
from ..files.text.reporting import Note
from ..geometry.poses import NotOneLine, contactsPose
from ..mrml.contacts import isSurface, placedIndices
from ..mrml.placement import controlPointsInWorld
from .sources.electrodes import enlist


def isImplant(node: slicer.vtkMRMLNode | None) -> bool:
    if node is not None and node.IsA("vtkMRMLMarkupsFiducialNode") and not isSurface(node):
        try:
            contactsPose(controlPointsInWorld(node, True))
        except PoseError as error:
            return isinstance(error, NotOneLine)
    return False


def splitIntoLeads(implant: slicer.vtkMRMLMarkupsFiducialNode, note: Note) -> list[slicer.vtkMRMLMarkupsFiducialNode]:
    """New lists under the same transform, by the points' names. The implant's own list stays as it is."""
    contacts = [
        Contact(implant.GetNthControlPointLabel(index), tuple(implant.GetNthControlPointPosition(index)))
        for index in placedIndices(implant)
    ]
    leads = groupLeads(implant.GetName(), contacts, implant.GetName(), note)
    if len(leads) < 2:
        raise SettingsError(
            f"The names of the points in {implant.GetName()} do not tell its leads apart. "
            "Name them as A1, A2, B1, B2 in the Markups module, with 1 at the tip."
        )
    nodes = addLeads(implant.GetScene(), leads)
    for node in nodes:
        node.SetAndObserveTransformNodeID(implant.GetTransformNodeID())
        enlist(node)
    return nodes
