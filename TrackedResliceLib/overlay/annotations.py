"""What the overlay of a view says and where its lines lie, in pixels. Nothing here draws."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import slicer

from ..following.aiming import Shot
from ..following.drivers import DriverKind
from ..following.monitor import Snapshot
from ..geometry.letters import lettersFor, opposite
from ..geometry.matrices import Matrix, applyToVector, axesOf, originOf
from ..geometry.vectors import Vector, difference, dot, unit
from ..geometry.views import VIEWS
from ..mrml.placement import elementsOf
from ..tracking.states import LOST_STATES, State
from .notices import noticesOf

Pixel = tuple[float, float]
Segment = tuple[Pixel, Pixel]

_SHAFT_MM = 150.0
_EXTENSION_MM = 100.0
# A shaft within 2° of the plane is in the picture. Any other is only its shadow, and must not look the same.
_IN_PLANE = math.sin(math.radians(2))
_DASH_MM = 5.0  # And so is the gap: the dashes are a ruler.
_MOST_DASHES = 100

_HEADLINES = {State.STALE: "TRACKING LOST", State.INVALID: "NO VALID POSE"}
_SURGEON = {
    "feet": "at the feet",
    "head": "at the head",
    "left": "on the patient's left",
    "right": "on the patient's right",
}


@dataclass
class Annotations:
    texts: dict[str, str] = field(default_factory=dict)
    """By place: left, right, top, bottom, name, notice, distances, mirrored, banner."""
    lines: dict[str, list[Segment]] = field(default_factory=dict)
    """By kind: tool, shadow, extension, path."""
    veil: str | None = None
    """How the picture is covered: "dim" or "hide"."""


def annotate(sliceNode: slicer.vtkMRMLSliceNode, view: Snapshot | None) -> Annotations:
    if view is None:
        return Annotations()
    # XYToRAS and not SliceToRAS, because it is what the picture is made from.
    xyToRAS = elementsOf(sliceNode.GetXYToRAS())
    state, reason = view.state, view.reason
    shot = view.shot
    result = Annotations({**_edgeLetters(xyToRAS, shot), "name": _name(view)})
    if shot is not None and shot.mirrored:
        result.texts["mirrored"] = "MIRRORED"
    if notices := noticesOf(sliceNode, view):
        result.texts["notice"] = "\n".join(notices)
    if state in LOST_STATES:
        # Where the tool is, and how far from its target, is unknown now: neither is drawn.
        result.texts["banner"] = f"{_HEADLINES[state]}\n{reason}"
        result.veil = view.settings.whenLost
    elif shot is not None and view.kind is not None:
        if not view.kind.isFlat:
            result.lines = _lines(xyToRAS, shot, 0.0 if view.kind.isCurved else view.settings.tipOffset, view.kind)
        if guidance := shot.guidance:
            toTarget = "to target" if guidance.distanceToTarget > -0.05 else "PAST TARGET"
            result.texts["distances"] = (
                f"{abs(guidance.distanceToTarget):.1f} mm {toTarget}\n"
                f"{guidance.distanceToPath:.1f} mm, {guidance.angleToPath:.1f}° off path"
            )
    return result


def _edgeLetters(xyToRAS: Matrix, shot: Shot | None) -> dict[str, str]:
    right, up = (unit(axis) for axis in axesOf(xyToRAS)[:2])
    if shot is not None and shot.worldToAnatomy:
        right, up = applyToVector(shot.worldToAnatomy, right), applyToVector(shot.worldToAnatomy, up)
    toRight, toTop = lettersFor(right), lettersFor(up)
    return {"right": toRight, "left": opposite(toRight), "top": toTop, "bottom": opposite(toTop)}


def _name(view: Snapshot) -> str:
    settings = view.settings
    name = VIEWS[settings.view].label
    if settings.tipOffset:
        name += f" {settings.tipOffset:+.1f} mm".replace(".0 ", " ")
    if settings.rule == "surgeon":
        name += f"\nSurgeon {_SURGEON[settings.surgeon]}{', prone' if settings.prone else ''}"
    return name


def pixelOf(xyToRAS: Matrix, point: Vector) -> Pixel:
    """Where a point in the world is seen, projected along the view's normal."""
    return _pixelsOf(xyToRAS, difference(point, originOf(xyToRAS)))


def _pixelsOf(xyToRAS: Matrix, vector: Vector) -> Pixel:
    x, y, _ = axesOf(xyToRAS)
    return (dot(vector, x) / dot(x, x), dot(vector, y) / dot(y, y))


def _lines(xyToRAS: Matrix, shot: Shot, offset: float, kind: DriverKind) -> dict[str, list[Segment]]:
    x, y = pixelOf(xyToRAS, shot.tool.tip)
    u, v = _pixelsOf(xyToRAS, shot.tool.forward)

    def along(distance: float) -> Pixel:
        return (x + distance * u, y + distance * v)

    lines = {"extension": _crosshair(along(offset))}
    if not kind.isCurved:  # A curve has no straight shaft, and Slicer draws the curve itself.
        normal = axesOf(shot.sliceToRAS)[2]
        depth = dot(difference(shot.tool.tip, originOf(shot.sliceToRAS)), normal)
        isInPlane = abs(dot(shot.tool.forward, normal)) < _IN_PLANE and abs(depth) < 1.0
        # A bold shaft would cover the contacts of an electrode, which Slicer draws itself.
        lines["tool" if isInPlane and kind.hasRoll else "shadow"] = [(along(-_SHAFT_MM), along(0.0))]
        count = min(round((max(offset, 0.0) + _EXTENSION_MM) / (2 * _DASH_MM)), _MOST_DASHES)
        lines["extension"] += _dashes((x, y), (_DASH_MM * u, _DASH_MM * v), count)
    if guidance := shot.guidance:
        entry, target = pixelOf(xyToRAS, guidance.entry), pixelOf(xyToRAS, guidance.target)
        lines["path"] = [(entry, target), *_diamond(target)]
    return lines


def _crosshair(centre: Pixel) -> list[Segment]:
    """Open in the middle, to leave the anatomy at the tip uncovered."""
    x, y = centre
    return [((x + 3 * u, y + 3 * v), (x + 8 * u, y + 8 * v)) for u in (-1, 1) for v in (-1, 1)]


def _diamond(centre: Pixel) -> list[Segment]:
    x, y = centre
    return [((x + u, y), (x, y + v)) for u in (-7, 7) for v in (-7, 7)]


def _dashes(start: Pixel, step: Pixel, count: int) -> list[Segment]:
    (x, y), (u, v) = start, step
    return [((x + n * u, y + n * v), (x + (n + 1) * u, y + (n + 1) * v)) for n in range(1, 2 * count, 2)]
