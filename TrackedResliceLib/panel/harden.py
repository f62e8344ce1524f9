"""The panel's buttons for hardening, and what they answer."""

from __future__ import annotations

from collections.abc import Sequence

import slicer

from ..hardening import HardenReport, canUnharden, unharden


def undoable(nodes: Sequence[slicer.vtkMRMLNode]) -> list[slicer.vtkMRMLNode]:
    return list(filter(canUnharden, nodes))


def undo(nodes: Sequence[slicer.vtkMRMLNode]) -> HardenReport:
    """Of the chosen nodes, those that have a record. If none has, `unharden` says so."""
    return unharden(undoable(nodes) or nodes)
