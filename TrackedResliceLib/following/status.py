"""What a following view reports."""

from __future__ import annotations

from dataclasses import dataclass

import slicer

from ..geometry.vectors import Vector
from ..tracking.states import State


@dataclass(frozen=True, kw_only=True)
class Status:
    """While the view is stale or invalid, the tip and the distances are those of the last good pose."""

    state: State = State.OFF
    reason: str = ""
    link: slicer.vtkMRMLNode | None = None
    """The link that made the view stale."""
    mirrored: bool = False
    tip: Vector | None = None
    distanceToTarget: float | None = None
    distanceToPath: float | None = None
    angleToPath: float | None = None
    missAtTarget: float | None = None
    aligned: bool | None = None
