"""What the timing and the repeats of a stream say about it."""

from collections import deque

from ..geometry.matrices import Matrix

_SHORTEST_TIMEOUT = 0.5
_FIRST_TIMEOUT = 1.0
_GAPS_TO_KNOW = 5
GAPS_KEPT = 20

_POSES_THAT_MOVED = 20
_REPEATED_POSES = 5
_REPEATED_SECONDS = 1.0


class Cadence:
    """The timeout "auto": three times the longest of the last gaps."""

    def __init__(self) -> None:
        self._gaps: deque[float] = deque(maxlen=GAPS_KEPT)
        self.timeout = _FIRST_TIMEOUT

    def add(self, gap: float) -> None:
        if gap < self.timeout:  # A loss is no gap, or each would make the next one slower to show.
            gaps = self._gaps
            gaps.append(gap)
            if len(gaps) >= _GAPS_TO_KNOW and (self.timeout > _SHORTEST_TIMEOUT or 3 * gap > _SHORTEST_TIMEOUT):
                self.timeout = max(_SHORTEST_TIMEOUT, 3 * max(gaps))


class Repeats:
    """A real tracker trembles. One that did, and now sends the very same numbers, has stopped measuring."""

    def __init__(self) -> None:
        self.isStuck = False
        self._moved = 0
        self._alike = 1
        self._since = 0.0

    def add(self, pose: Matrix, previous: Matrix, now: float) -> None:
        if pose == previous:
            self._alike += 1
            isLong = self._alike >= _REPEATED_POSES and now - self._since >= _REPEATED_SECONDS
            self.isStuck = isLong and self._moved >= _POSES_THAT_MOVED
            return
        hasTurned = pose[0] != previous[0] or pose[1:3] != previous[1:3] or pose[4:7] != previous[4:7]
        if not hasTurned or (pose[3] == previous[3] and pose[7::4] == previous[7::4]):
            self._moved = 0
        else:
            self._moved = self._moved + 1 if self._alike == 1 else 1
        self.isStuck, self._alike, self._since = False, 1, now
