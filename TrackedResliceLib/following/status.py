"""What a following view reports."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import slicer

from ..geometry.vectors import Vector


class State(str, Enum):
    OFF = "off"
    TRACKING = "tracking"
    STATIC = "static"
    STALE = "stale"
    INVALID = "invalid"

    def __str__(self) -> str:
        return str(self.value)


LOST_STATES = (State.STALE, State.INVALID)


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
