"""What the overlay of a view says and shows. Nothing here draws."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import slicer

from ..following.aiming.aim import Shot
from ..following.monitor import Snapshot
from ..geometry.guidance import Guidance
from ..geometry.letters import lettersFor, opposite
from ..geometry.matrices import Matrix, applyToVector, axesOf
from ..geometry.vectors import Vector, dot, unit
from ..mrml.placement import elementsOf
from ..tracking.states import LOST_STATES, State
from .bullsEye import BullsEye
from .captions import captionOf
from .notices import noticesOf
from .readout import Phase, readoutOf
from .toolLines import Lines, linesOfPlan, linesOfTool

_HEADLINES = {State.STALE: "TRACKING LOST", State.INVALID: "NO VALID POSE"}


@dataclass
class Annotations:
    texts: dict[str, str] = field(default_factory=dict)
    """By place: left, right, top, bottom, name, notice, mirrored, verdict, distances, banner, frozen."""
    lines: Lines = field(default_factory=dict)
    veil: str | None = None
    """How the picture is covered: "dim" or "hide"."""
    mmPerPixel: float | None = None
    """For the scale bar."""
    phase: Phase | None = None
    bullsEye: BullsEye | None = None


def bannerOf(view: Snapshot | None) -> Annotations:
    """All that a 3D view gets whose camera follows this one."""
    if view is not None and view.state in LOST_STATES:
        return Annotations({"banner": f"{_HEADLINES[view.state]}\n{view.reason}"}, veil=view.settings.whenLost)
    return Annotations({"frozen": "FROZEN"} if view is not None and view.state is State.FROZEN else {})


def annotate(sliceNode: slicer.vtkMRMLSliceNode, view: Snapshot | None, pixel: float = 1.0) -> Annotations:
    """`pixel` is how many of the view's pixels make one of a usual screen."""
    result = bannerOf(view)
    if view is None:
        return result
    # XYToRAS and not SliceToRAS, because it is what the picture is made from.
    xyToRAS = elementsOf(sliceNode.GetXYToRAS())
    shot, parts, texts = view.shot, view.settings.overlay, result.texts
    right, up, _ = axesOf(xyToRAS)
    if "letters" in parts:
        toRight, toTop = _letters(unit(right), unit(up), shot)
        texts.update(right=toRight, left=opposite(toRight), top=toTop, bottom=opposite(toTop))
        if shot is not None and shot.mirrored:
            texts["mirrored"] = "MIRRORED"
    if "name" in parts:
        texts["name"], result.mmPerPixel = captionOf(view), round(math.hypot(*right), 9)
        if notices := noticesOf(sliceNode, view):
            texts["notice"] = "\n".join(notices)
    # While the view is lost, where the tool is and how far from its target is unknown: neither is drawn.
    if shot is None or view.kind is None or view.state in LOST_STATES:
        return result
    if "guidance" in parts and shot.guidance:
        _addGuidance(result, view, shot, shot.guidance, xyToRAS, pixel)
    if "tool" in parts and not view.kind.isFlat:
        result.lines.update(linesOfTool(xyToRAS, shot, view.kind, view.settings.lookAhead, pixel))
    return result


def _letters(right: Vector, up: Vector, shot: Shot | None) -> tuple[str, str]:
    if shot is not None and shot.worldToAnatomy:
        right, up = applyToVector(shot.worldToAnatomy, right), applyToVector(shot.worldToAnatomy, up)
    return lettersFor(right), lettersFor(up)


def _addGuidance(
    result: Annotations, view: Snapshot, shot: Shot, guidance: Guidance, xyToRAS: Matrix, pixel: float
) -> None:
    isCurrent, tolerance = view.state is not State.FROZEN, view.settings.tolerance
    readout = readoutOf(guidance, tolerance)
    result.lines.update(linesOfPlan(xyToRAS, guidance, pixel))
    if isCurrent:
        result.texts["verdict"], result.phase = readout.headline, readout.phase
    if view.bullsEyeAxes is None:
        result.texts["distances"] = f"{readout.number} {readout.caption}"
        if guidance.onPath:
            result.texts["distances"] += f"\n{guidance.distanceToPath:.1f} mm, {guidance.angleToPath:.1f}° off path"
        return
    right, up = view.bullsEyeAxes
    tip, line = ((dot(offset, right), dot(offset, up)) for offset in (guidance.tipOffPlan, guidance.lineOffPlan))
    letters = None if view.settings.view == "perpendicular" else _letters(right, up, shot)
    isAligned = isCurrent and readout.phase in (Phase.ALIGNED, Phase.ARRIVED)
    result.bullsEye = BullsEye(tip, line, tolerance, guidance.distanceToTarget, readout, isAligned, letters)
