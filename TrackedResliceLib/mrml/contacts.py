"""A point list of contacts. A lead is followed along its line, and a grid or a strip one contact at a time."""

from __future__ import annotations

import slicer

from .modifying import modifying

_SURFACE = "TrackedReslice.Surface"


def isSurface(node: slicer.vtkMRMLNode) -> bool:
    return node.GetAttribute(_SURFACE) is not None


def setSurface(node: slicer.vtkMRMLMarkupsFiducialNode, value: bool) -> None:
    node.SetAttribute(_SURFACE, "true" if value else None)


def placedIndices(node: slicer.vtkMRMLMarkupsNode) -> list[int]:
    indices = range(node.GetNumberOfControlPoints())
    return [index for index in indices if node.GetNthControlPointPositionStatus(index) == node.PositionDefined]


def currentContact(surface: slicer.vtkMRMLMarkupsFiducialNode) -> int:
    """The place, among the placed points, of the first that is selected."""
    selected = map(surface.GetNthControlPointSelected, placedIndices(surface))
    return next((place for place, isSelected in enumerate(selected) if isSelected), 0)


def selectContact(surface: slicer.vtkMRMLMarkupsFiducialNode, place: int) -> None:
    with modifying(surface):
        for other, index in enumerate(placedIndices(surface)):
            surface.SetNthControlPointSelected(index, other == place)
