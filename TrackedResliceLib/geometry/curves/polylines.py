"""Places along a curve. Once it is measured, finding one hardly depends on the number of its points."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...errors import PoseError
from ..poses import SHORTEST_LINE
from ..vectors import TIE, Vector, difference, dot, moved, unit

_LONGEST_STRIDE_MM = 5.0
_SHORTEST_STRIDE_MM = 1e-4
_MOST_STRIDES = 400


class Place(NamedTuple):
    point: Vector
    forward: Vector
    segment: int
    neighbour: int
    """The segment toward whose direction `forward` has turned."""


class Polyline:
    """A position is in mm from the first point. Beyond either end it goes straight on, unless it wraps."""

    def __init__(self, points: Sequence[Vector], wraps: bool = False) -> None:
        segments = [(start, end) for start, end in pairwise(points) if math.dist(start, end) >= SHORTEST_LINE]
        if not segments:
            raise PoseError("it has no length")
        self.wraps = wraps
        self.length = sum(math.dist(*segment) for segment in segments)
        if wraps:  # With the seam's neighbours on both sides, it is a corner like any other.
            segments = [segments[-1], *segments, segments[0]]
        self.directions = [unit(difference(end, start)) for start, end in segments]
        self._lengths = [math.dist(*segment) for segment in segments]
        self._starts = [start for start, _ in segments]
        self._positions = list(accumulate(self._lengths[:-1], initial=-self._lengths[0] if wraps else 0.0))

    def placeAt(self, position: float) -> Place:
        index, into = self._segmentAt(position)
        direction, length = self.directions[index], self._lengths[index]
        point = moved(self._starts[index], direction, into)
        # The tangent turns gradually between the middles of two segments, so that a view does not jerk at each corner.
        neighbour = index + (1 if into > length / 2 else -1)
        if not 0 <= neighbour < len(self.directions) or dot(direction, other := self.directions[neighbour]) <= 0:
            return Place(point, direction, index, index)
        share = abs(into - length / 2) / ((length + self._lengths[neighbour]) / 2)
        return Place(point, unit(moved(direction, difference(other, direction), share)), index, neighbour)

    def nearest(self, point: Vector, start: float | None = None) -> float:
        """The position nearest to `point` that is downhill from `start`, and so on the same limb."""
        position = self._nearestAnywhere(point) if start is None else start
        distance, stride = self._approach(point, position)
        for _ in range(_MOST_STRIDES):
            if abs(stride) < _SHORTEST_STRIDE_MM:
                break
            tried = self._approach(point, position + stride)
            if tried[0] < distance:
                position, (distance, stride) = position + stride, tried
            else:
                stride /= 2
        return position % self.length if self.wraps else position

    def _segmentAt(self, position: float) -> tuple[int, float]:
        if self.wraps:
            position %= self.length
        index = max(bisect_right(self._positions, position + TIE) - 1, 0)
        return index, position - self._positions[index]

    def _approach(self, point: Vector, position: float) -> tuple[float, float]:
        """How far `point` is from that position, and the stride toward it."""
        index, into = self._segmentAt(position)
        offset = difference(point, moved(self._starts[index], self.directions[index], into))
        return math.hypot(*offset), min(
            max(dot(offset, self.directions[index]), -_LONGEST_STRIDE_MM), _LONGEST_STRIDE_MM
        )

    def _nearestAnywhere(self, point: Vector) -> float:
        offsets, directions = np.subtract(point, self._starts), np.array(self.directions)
        into = np.clip((offsets * directions).sum(axis=1), 0, self._lengths)
        index = int(np.linalg.norm(offsets - into[:, None] * directions, axis=1).argmin())
        return float(self._positions[index] + into[index])
