"""The panel's buttons for hardening and reorienting, and what they answer."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations, product

import slicer

from ..errors import HardenError
from ..hardening import HardenReport, canUnharden, orientationCode, unharden

ORIENTATION_CODES = sorted("".join(code) for axes in permutations(("RL", "AP", "SI")) for code in product(*axes))


def undoable(nodes: Sequence[slicer.vtkMRMLNode]) -> list[slicer.vtkMRMLNode]:
    return list(filter(canUnharden, nodes))


def undo(nodes: Sequence[slicer.vtkMRMLNode]) -> HardenReport:
    """Of the chosen nodes, those that have a record. If none has, `unharden` says so."""
    return unharden(undoable(nodes) or nodes)


def currentCode(volume: slicer.vtkMRMLVolumeNode | None) -> str | None:
    """None where the volume has none, as under a singular transform."""
    try:
        return None if volume is None else orientationCode(volume)
    except HardenError:
        return None
