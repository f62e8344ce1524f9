"""Axes that are carried along a curve without twisting about it."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..vectors import DIRECTIONS, Vector, across, angleBetween, carried, cross, dot, turned
from .polylines import Polyline

_SAMPLES = 48


class Carried(NamedTuple):
    """A right-handed frame at one place. Angles are in degrees, and counted from the start of the curve."""

    point: Vector
    first: Vector
    second: Vector
    tangent: Vector
    bentToFirst: float
    bentToSecond: float
    """How far the tangent has turned toward each of the other two, in all."""
    shareOfLoop: float
    """For a closed curve, how much of all its turning lies behind. Else 0."""


class TwistFree:
    def __init__(self, polyline: Polyline) -> None:
        self.polyline = polyline
        tangents = polyline.directions
        self._firsts = [across(min(DIRECTIONS.values(), key=lambda axis: abs(dot(axis, tangents[0]))), tangents[0])]
        for start, end in pairwise(tangents):
            isReversal = dot(start, end) < 1e-9 - 1
            self._firsts.append(across(self._firsts[-1] if isReversal else carried(self._firsts[-1], start, end), end))
        turns = [angleBetween(start, end) for start, end in pairwise(tangents)]
        self._shares, self._mismatch = [0.0] * len(tangents), 0.0
        if polyline.wraps:
            # Round a loop the axes come back turned. Undoing that where the curve turns anyway shows least.
            whole = sum(turns[1:])
            self._shares = [turning / whole for turning in accumulate(turns, initial=0.0)]
            start, end = self._firsts[1], self._firsts[-1]
            self._mismatch = math.degrees(math.atan2(dot(cross(start, end), tangents[1]), dot(start, end)))
        self._bends = [(0.0, 0.0)]
        for index, turn in enumerate(turns):
            first, second = self._axes(self._firsts[index], tangents[index], sum(self._shares[index : index + 2]) / 2)
            toward = math.atan2(dot(tangents[index + 1], second), dot(tangents[index + 1], first))
            self._bends.append(
                (self._bends[-1][0] + turn * math.cos(toward), self._bends[-1][1] + turn * math.sin(toward))
            )
        ends = (self._bends[1], self._bends[-1]) if polyline.wraps else ((0.0, 0.0), (0.0, 0.0))
        self.bendsOfLoop = (ends[1][0] - ends[0][0], ends[1][1] - ends[0][1])
        self.samples = [self.at((index + 0.5) / _SAMPLES * polyline.length) for index in range(_SAMPLES)]
        """Evenly spaced, and the same from either end."""

    def at(self, position: float) -> Carried:
        point, tangent, index, neighbour = self.polyline.placeAt(position)
        start, end = self.polyline.directions[index], self.polyline.directions[neighbour]
        part = angleBetween(start, tangent) / (angleBetween(start, end) or 1.0)
        here, there = ((*self._bends[each], self._shares[each]) for each in (index, neighbour))
        toFirst, toSecond, share = (a + part * (b - a) for a, b in zip(here, there, strict=True))
        first, second = self._axes(carried(self._firsts[index], start, tangent), tangent, share)
        return Carried(point, first, second, tangent, toFirst, toSecond, share)

    def _axes(self, first: Vector, tangent: Vector, shareOfLoop: float) -> tuple[Vector, Vector]:
        first = turned(first, cross(tangent, first), -self._mismatch * shareOfLoop)
        return first, cross(tangent, first)
