"""Whether a tool travels, or works in one place. Pivoting and inserting are work."""

import math
from collections import deque

from .vectors import Vector, distanceAlong

_SECONDS = 0.5
_ACROSS_MM = 15.0
_SAMPLE_SECONDS = 0.02


class Work:
    def __init__(self, earlier: "Work | None" = None) -> None:
        self._track: deque[tuple[float, Vector]] = deque(earlier._track if earlier else ())

    def isInPlace(self, point: Vector, axis: Vector, now: float) -> bool:
        """Notes where a point of the tool is now, and compares that with half a second ago, across the axis."""
        track = self._track
        if len(track) > 1 and now - track[-2][0] < _SAMPLE_SECONDS:
            track.pop()
        track.append((now, point))
        while len(track) > 1 and track[1][0] <= now - _SECONDS:
            track.popleft()
        start = track[0][1]
        return math.dist(start, point) ** 2 - distanceAlong(start, point, axis) ** 2 < _ACROSS_MM**2
