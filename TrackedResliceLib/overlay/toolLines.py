"""The tool and the plan as lines in a slice view, in pixels."""

from __future__ import annotations

import math

from ..following.aiming.aim import Shot
from ..following.drivers import DriverKind
from ..geometry.guidance import Guidance
from ..geometry.matrices import Matrix, axesOf, originOf
from ..geometry.vectors import Vector, difference, dot
from .marks import Pixel, Segment

_SHAFT_MM = 150.0
_EXTENSION_MM = 100.0
# A shaft within 2° of the plane is in the picture. Any other is only its shadow, and must not look the same.
_IN_PLANE = math.sin(math.radians(2))
_DASH_MM = 5.0  # And so is the gap: the dashes are a ruler.
_MOST_DASHES = 100

Lines = dict[str, tuple[Segment, ...]]


def pixelOf(xyToRAS: Matrix, point: Vector) -> Pixel:
    """Where a point in the world is seen, projected along the view's normal."""
    return _pixelsOf(xyToRAS, difference(point, originOf(xyToRAS)))


def _pixelsOf(xyToRAS: Matrix, vector: Vector) -> Pixel:
    x, y, _ = axesOf(xyToRAS)
    return (dot(vector, x) / dot(x, x), dot(vector, y) / dot(y, y))


def linesOfTool(xyToRAS: Matrix, shot: Shot, kind: DriverKind, lookAhead: float, pixel: float) -> Lines:
    x, y = pixelOf(xyToRAS, shot.tip)
    lines: Lines = {"tip": _crosshair((x, y), pixel)}
    if lookAhead and shot.tool.hasAxis:
        lines["lookAhead"] = _square(pixelOf(xyToRAS, shot.focus.tip), 5 * pixel)
    if kind.isCurved or not shot.tool.hasAxis:  # A curve has no straight shaft, and Slicer draws the curve itself.
        return lines
    u, v = _pixelsOf(xyToRAS, shot.tool.forward)
    handle = min(dot(difference(shot.tool.tip, shot.tip), shot.tool.forward), 0.0) - _SHAFT_MM
    normal = axesOf(shot.sliceToRAS)[2]
    depth = dot(difference(shot.tip, originOf(shot.sliceToRAS)), normal)
    isInPlane = abs(dot(shot.tool.forward, normal)) < _IN_PLANE and abs(depth) < 1.0
    if not kind.hasRoll:  # A bold shaft would cover the contacts of an electrode, which Slicer draws itself.
        lines["axis"] = (((x + handle * u, y + handle * v), (x, y)),)
    elif isInPlane:
        lines["tool"] = (((x + handle * u, y + handle * v), (x, y)),)
    else:
        lines["shadow"] = _dashes((x, y), (u, v), -20.0, 0.0, 0.7, -handle)
    if math.hypot(u, v) * _EXTENSION_MM > 3 * pixel:
        lines["extension"] = _dashes((x, y), (u, v), 2 * _DASH_MM, 0.5, 1.0, max(lookAhead, 0.0) + _EXTENSION_MM)
    return lines


def linesOfPlan(xyToRAS: Matrix, guidance: Guidance, pixel: float) -> Lines:
    x, y = target = pixelOf(xyToRAS, guidance.target)
    diamond = tuple(((x + u * pixel, y), (x, y + v * pixel)) for u in (-9, 9) for v in (-9, 9))
    return {"path": (*diamond, (pixelOf(xyToRAS, guidance.entry), target)) if guidance.entry else diamond}


def _crosshair(centre: Pixel, pixel: float) -> tuple[Segment, ...]:
    """Open in the middle, to leave the anatomy at the tip uncovered."""
    x, y = centre
    return tuple(((x + 3 * u, y + 3 * v), (x + 9 * u, y + 9 * v)) for u in (-pixel, pixel) for v in (-pixel, pixel))


def _square(centre: Pixel, half: float) -> tuple[Segment, ...]:
    corners = [(centre[0] + u * half, centre[1] + v * half) for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return tuple(zip(corners, [*corners[1:], corners[0]], strict=True))


def _dashes(start: Pixel, perMm: Pixel, period: float, begin: float, end: float, length: float) -> tuple[Segment, ...]:
    """One in each `period` mm, from the share `begin` of it to `end`."""
    (x, y), u, v = start, perMm[0] * period, perMm[1] * period
    return tuple(
        ((x + (n + begin) * u, y + (n + begin) * v), (x + (n + end) * u, y + (n + end) * v))
        for n in range(min(round(length / abs(period)), _MOST_DASHES))
    )
