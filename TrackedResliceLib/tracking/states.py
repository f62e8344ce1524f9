"""What can be said of a view's pose."""

from __future__ import annotations

from enum import Enum

import slicer


class State(str, Enum):
    OFF = "off"
    TRACKING = "tracking"
    STATIC = "static"
    STALE = "stale"
    INVALID = "invalid"
    FROZEN = "frozen"

    def __str__(self) -> str:
        return str(self.value)


LOST_STATES = (State.STALE, State.INVALID)

Verdict = tuple[State, str, "slicer.vtkMRMLNode | None"]
"""A state, the reason why the view is held, and the link at fault."""
