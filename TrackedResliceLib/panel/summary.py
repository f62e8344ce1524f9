"""The state of all following views in one place, with each reason said once."""

from __future__ import annotations

from typing import NamedTuple

import slicer

from ..following.reslicer import monitorOf
from ..tracking.states import LOST_STATES, State
from .follow import Controls
from .implant import isImplant

_WORST_FIRST = (State.INVALID, State.STALE, State.FROZEN, State.TRACKING, State.STATIC)


class Summary(NamedTuple):
    state: State
    reason: str
    silentLink: slicer.vtkMRMLNode | None
    """A link that may be marked as no tracker. A flag holds the view whatever the marks are, so it is no such link."""
    implant: slicer.vtkMRMLMarkupsFiducialNode | None
    """A followed point list that is not one line."""


def summaryOf(controls: Controls) -> Summary:
    statuses = {view: controls.reslicer.status(view) for view in controls.followingViews()}
    held: dict[str, list[str]] = {}
    for view, status in statuses.items():
        if status.state in LOST_STATES:
            held.setdefault(status.reason.replace("allowNonRigid", "Allow non-rigid"), []).append(view.GetName())
    reasons = [why if len(names) == len(statuses) else f"{', '.join(names)}: {why}" for why, names in held.items()]
    links = (monitorOf(controls.reslicer).link(status.link) for status in statuses.values())
    invalid = (view for view, status in statuses.items() if status.state is State.INVALID)
    return Summary(
        min((status.state for status in statuses.values()), key=_WORST_FIRST.index, default=State.OFF),
        "\n".join(reasons),
        next((link.node for link in links if link and not link.fault), None),
        next(filter(isImplant, map(controls.reslicer.driver, invalid)), None),
    )
