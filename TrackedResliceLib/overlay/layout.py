"""Where each annotation lies in a view of a given size, and how it looks."""

from __future__ import annotations

import math
import textwrap
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from . import bullsEye
from .annotations import Annotations
from .marks import (
    ALARM,
    ALIGNED,
    BLACK,
    CAUTION,
    FROZEN,
    PLAN,
    SHADE,
    TIP,
    TOOL,
    TOOL_OFF_PLANE,
    WHITE,
    Lines,
    Mark,
    Rgba,
    Text,
    box,
    lineHeight,
)
from .readout import Phase

Size = tuple[int, int]

_MARGIN = 5
_VEILS: dict[str, Rgba] = {"dim": (0, 0, 0, 165), "hide": BLACK}
# Colour and width, in the order of drawing.
_STROKES: dict[str, tuple[Rgba, float]] = {
    "path": (PLAN, 2.0),
    "axis": ((*TOOL[:3], 150), 1.0),
    "shadow": (TOOL_OFF_PLANE, 2.5),
    "tool": (TOOL, 3.0),
    "extension": (TIP, 1.5),
    "lookAhead": (WHITE, 1.5),
    "tip": (TIP, 2.0),
}


class _Label(NamedTuple):
    x: float
    y: float
    """The place as a share of the view's width and height. Labels of one place stand below each other."""
    scale: float = 1.0
    colour: Rgba = WHITE
    background: Rgba = SHADE


# The lower left corner stays free for the names that Slicer's Data Probe writes there.
_LABELS = {
    "left": _Label(0.0, 0.5, 1.2),
    "right": _Label(1.0, 0.5, 1.2),
    "top": _Label(0.5, 1.0, 1.2),
    "bottom": _Label(0.5, 0.0, 1.2),
    "name": _Label(0.0, 1.0),
    "notice": _Label(0.0, 1.0, 1.0, BLACK, CAUTION),
    "verdict": _Label(1.0, 1.0, 1.45),
    "mirrored": _Label(1.0, 1.0, 1.0, BLACK, TOOL),
    "distances": _Label(1.0, 0.0, 1.1),
    "frozen": _Label(0.5, 0.88, 1.45, WHITE, FROZEN),
    "banner": _Label(0.5, 0.8, 1.15, WHITE, ALARM),
}
_VERDICTS = {
    Phase.OFF: (BLACK, WHITE),
    Phase.BESIDE: (BLACK, CAUTION),
    Phase.ALIGNED: (ALIGNED, BLACK),
    Phase.ARRIVED: (BLACK, ALIGNED),
    Phase.PAST: (WHITE, (225, 30, 30, 255)),
}


def marksOf(annotations: Annotations, size: Size, pixel: float) -> list[Mark]:
    width, height = size
    marks: list[Mark] = [box(0, 0, width, height, _VEILS[annotations.veil])] if annotations.veil else []
    for kind, (colour, thickness) in _STROKES.items():
        if segments := annotations.lines.get(kind):
            marks.append(Lines(segments, thickness * pixel, colour, pixel))
    if "frozen" in annotations.texts:
        sides = (
            ((0, 0), (width, 0)),
            ((0, height), (width, height)),
            ((0, 0), (0, height)),
            ((width, 0), (width, height)),
        )
        marks.append(Lines(sides, 8 * pixel, FROZEN))
    if annotations.mmPerPixel:
        marks += _scaleBar(annotations.mmPerPixel, size, pixel)
    if annotations.bullsEye:
        marks += bullsEye.marksOf(annotations.bullsEye, size, _MARGIN * pixel)
    taken: dict[tuple[float, float], int] = {}
    for place, label in _LABELS.items():
        if text := annotations.texts.get(place):
            if place == "verdict" and annotations.phase:
                label = _Label(*label[:3], *_VERDICTS[annotations.phase])
            lines, used = _typeset(text, label, taken.get(label[:2], 0), size, pixel)
            marks += lines
            taken[label[:2]] = used
    return marks


def _fontSize(size: Size, pixel: float, scale: float = 1.0) -> int:
    return round(scale * min(max(min(size) / 28, 11 * pixel), 30 * pixel))


@lru_cache(maxsize=256)
def _typeset(text: str, label: _Label, taken: int, size: Size, pixel: float) -> tuple[list[Mark], int]:
    font, margin = _fontSize(size, pixel, label.scale), _MARGIN * pixel
    lines = [part for line in text.splitlines() for part in _wrapped(line, size[0] / font)]
    step = lineHeight(font)
    x = margin + label.x * (size[0] - 2 * margin)
    top = margin + label.y * (size[1] - 2 * margin - len(lines) * step) + len(lines) * step - taken
    marks: list[Mark] = [
        Text(
            line, (x, round(top) - index * step), (label.x, 1), font, label.colour, label.background, label.scale > 1.1
        )
        for index, line in enumerate(lines)
    ]
    if label.background == ALARM:  # A band, so that no line of it stands on the picture.
        marks.insert(0, box(0, round(top) - len(lines) * step - margin, size[0], round(top) + margin, ALARM))
    return marks, taken + len(lines) * step


def _wrapped(line: str, ems: float) -> list[str]:
    if len(line) * (0.62 if line.isascii() else 1.0) <= ems:
        return [line]
    widths = [1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.62 for letter in line] or [1.0]
    return textwrap.wrap(line, max(int(ems * len(widths) / sum(widths)), 12), max_lines=6)


@lru_cache(maxsize=16)
def _scaleBar(mmPerPixel: float, size: Size, pixel: float) -> list[Mark]:
    longest = 0.22 * size[0] * mmPerPixel
    if not 0 < longest < math.inf:
        return []
    decade = 10 ** math.floor(math.log10(longest))
    length = max(decade * step for step in (1, 2, 5) if decade * step <= longest * (1 + 1e-9))
    left, y, tick = 2 * _MARGIN * pixel, round(0.25 * size[1]), 4 * pixel
    right = left + length / mmPerPixel
    bar = (((left, y), (right, y)), ((left, y - tick), (left, y + tick)), ((right, y - tick), (right, y + tick)))
    return [
        Lines(bar, 2 * pixel, WHITE, pixel),
        Text(f"{length:g} mm", (left, y + 1.5 * tick), (0, 0), _fontSize(size, pixel)),
    ]
