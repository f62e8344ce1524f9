"""The inset to steer by. The plan is its centre, and both marks belong there."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from .marks import ALARM, ALIGNED, BLACK, GREY, TIP, TOOL, WHITE, Lines, Mark, Patch, Pixel, Rgba, Ring, Text, box
from .readout import Phase, Readout

RINGS = (1.0, 2.5, 5.0)
"""In tolerances. The last is the rim."""

_BACKDROP = (0, 0, 0, 215)
_DEEPEST_MM, _FURTHEST_PAST_MM, _TICK_MM = 50.0, 10.0, 10.0


class BullsEye(NamedTuple):
    tip: Pixel
    line: Pixel
    """Both in mm, to the right and up."""
    tolerance: float
    depth: float
    readout: Readout
    isAligned: bool
    letters: tuple[str, str] | None
    """Of its right and its top, where those are not the view's own."""


def placeOf(size: tuple[int, int], margin: float) -> tuple[Pixel, float]:
    """The centre, and the radius of the rim."""
    radius = round(0.18 * min(size))
    return (round(size[0] - margin - 1.1 * radius), round(margin + 1.1 * radius)), radius


def marksOf(eye: BullsEye, size: tuple[int, int], margin: float) -> list[Mark]:
    (x, y), radius = centre, _ = placeOf(size, margin)
    stroke, perMm = max(radius / 24, 2.0), radius / (RINGS[-1] * eye.tolerance)
    marks = [*_face(centre, radius, eye.tolerance, eye.isAligned, eye.letters), *_depth(eye, centre, radius)]
    (line, isLineOut), (tip, isTipOut) = (_withinRim(mark, perMm, radius) for mark in (eye.line, eye.tip))
    ends = ((x + tip[0], y + tip[1]), (x + line[0], y + line[1]))
    marks.append(Lines((ends,), stroke / 2, TOOL))
    if isLineOut:
        marks.append(_arrow(centre, line, 0.3 * radius, TOOL))
    else:
        marks.append(Ring(ends[1], (0.14 * radius - stroke, 0.14 * radius), TOOL))
    if isTipOut:
        marks.append(_arrow(centre, tip, 0.19 * radius, TIP))
    else:
        (u, v), arm = ends[0], 0.09 * radius
        marks.append(
            Lines(
                (((u - arm, v - arm), (u + arm, v + arm)), ((u - arm, v + arm), (u + arm, v - arm))), stroke, TIP, 1.0
            )
        )
    return marks


@lru_cache(maxsize=16)
def _face(
    centre: Pixel, radius: float, tolerance: float, isAligned: bool, letters: tuple[str, str] | None
) -> list[Mark]:
    (x, y), small, hair = centre, max(round(radius / 6), 10), max(radius / 60, 1.0)
    marks: list[Mark] = [Ring(centre, (0.0, 1.1 * radius), _BACKDROP)]
    marks.append(
        Lines((((x - radius, y), (x + radius, y)), ((x, y - radius), (x, y + radius))), hair, (110, 110, 110, 255))
    )
    if isAligned:  # A shape as well as a colour: the centre fills, and the rim thickens.
        marks.append(Ring(centre, (0.0, radius / RINGS[-1]), (30, 130, 50, 255)))
    for multiple in RINGS[:-1]:
        reach = radius * multiple / RINGS[-1]
        marks.append(Ring(centre, (reach - hair, reach + hair), WHITE if multiple == 1 else GREY))
        marks.append(Text(f"{multiple * tolerance:g}", (x + reach, y), (0.1, 1), small, WHITE, None))
    marks.append(
        Ring(centre, (radius - hair, 1.1 * radius if isAligned else radius + hair), ALIGNED if isAligned else GREY)
    )
    marks.append(Text(f"{RINGS[-1] * tolerance:g} mm", (x, y - 0.92 * radius), (0.5, 0), small, WHITE, BLACK))
    if letters:
        marks.append(Text(letters[0], (x + radius, y), (1, 0), small, WHITE, None, True))
        marks.append(Text(letters[1], (x, y + radius), (0, 1), small, WHITE, None, True))
    return marks


def _depth(eye: BullsEye, centre: Pixel, radius: float) -> list[Mark]:
    """The bar empties downward to the target's line, and turns red below it."""
    right, bottom, top = centre[0] - 1.2 * radius, centre[1] - 1.1 * radius, centre[1] + 1.1 * radius
    left, perMm = right - 0.22 * radius, (top - bottom) / (_DEEPEST_MM + _FURTHEST_PAST_MM)
    zero, readout = bottom + _FURTHEST_PAST_MM * perMm, eye.readout
    level = round(zero + min(max(eye.depth, -_FURTHEST_PAST_MM), _DEEPEST_MM) * perMm)
    ticks = tuple(((left, zero + n * _TICK_MM * perMm), (right, zero + n * _TICK_MM * perMm)) for n in range(1, 5))
    large, small = round(0.48 * radius), max(round(0.2 * radius), 10)
    background = ALARM if readout.phase is Phase.PAST else _BACKDROP
    corner = (centre[0], top + 2)
    return [
        box(left, bottom, right, top, _BACKDROP),
        box(left, zero, right, level, (255, 70, 70, 255) if eye.depth < 0 else ALIGNED if eye.isAligned else WHITE),
        Lines(ticks, 1.0, (110, 110, 110, 255)),
        Lines((((left - 0.08 * radius, zero), (right + 0.08 * radius, zero)),), max(radius / 24, 2.0), WHITE, 1.0),
        Text(readout.number, corner, (1, 0), large, WHITE, background, True),
        Text(readout.caption, corner, (0, 0), small, WHITE, background),
    ]


def _withinRim(offset: Pixel, perMm: float, radius: float) -> tuple[Pixel, bool]:
    reach = math.hypot(*offset) * perMm
    scale = perMm * min(radius / (reach or 1.0), 1.0)
    return (offset[0] * scale, offset[1] * scale), reach > radius


def _arrow(centre: Pixel, onRim: Pixel, length: float, colour: Rgba) -> Patch:
    """It points to where the mark is."""
    reach = math.hypot(*onRim)
    u, v = onRim[0] / reach, onRim[1] / reach
    x, y = centre[0] + 1.08 * onRim[0], centre[1] + 1.08 * onRim[1]
    backX, backY, half = x - length * u, y - length * v, 0.6 * length
    return Patch(((x, y), (backX - half * v, backY + half * u), (backX + half * v, backY - half * u), (x, y)), colour)
