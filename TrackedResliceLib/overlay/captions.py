"""A view's name, and each number that moves it, under the name that the panel gives it."""

from __future__ import annotations

import slicer

from ..following.monitor import Snapshot
from ..geometry.poses import Pose
from ..geometry.vectors import Vector, difference, dot
from ..geometry.views import VIEWS
from ..mrml.contacts import currentContact, isSurface, placedIndices

_SURGEON = {
    "feet": "at the feet",
    "head": "at the head",
    "left": "on the patient's left",
    "right": "on the patient's right",
}
_AT_A_CONTACT_MM = 0.06  # The panel's slider rounds to 0.1 mm.


def captionOf(view: Snapshot) -> str:
    settings, shot = view.settings, view.shot
    lines = [VIEWS[settings.view].label]
    if shot and view.driver and isSurface(view.driver):
        lines += map(view.driver.GetNthControlPointLabel, placedIndices(view.driver)[currentContact(view.driver) :][:1])
    elif shot and view.driver and view.kind and shot.tool.along is not None:
        if view.driver.IsA("vtkMRMLMarkupsFiducialNode"):  # Its tip is its first point, so it counts backward.
            lines += [*_contactAt(view.driver, shot.tip, shot.tool), f"Along {0.0 - settings.tipOffset:.1f} mm"]
        else:
            lines.append(f"Along {shot.tool.along + (0.0 if view.kind.isCurved else settings.tipOffset):.1f} mm")
    elif settings.tipOffset:
        lines.append(f"Tip offset {settings.tipOffset:.1f} mm")
    if settings.lookAhead:
        lines.append(f"Look ahead {settings.lookAhead:.1f} mm")
    if settings.rule == "surgeon":
        lines.append(f"Surgeon {_SURGEON[settings.surgeon]}{', prone' if settings.prone else ''}")
    return "\n".join(lines)


def _contactAt(lead: slicer.vtkMRMLMarkupsFiducialNode, tip: Vector, axis: Pose) -> list[str]:
    return [
        lead.GetNthControlPointLabel(index)
        for index in placedIndices(lead)
        if abs(dot(difference(tuple(lead.GetNthControlPointPositionWorld(index)), tip), axis.forward))
        <= _AT_A_CONTACT_MM
    ][:1]
