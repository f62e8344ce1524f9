"""A clock for a program that is sometimes too busy to listen."""

import time
from collections.abc import Callable


class AttentiveClock:
    """Skips the time for which nobody asked it, since what arrived meanwhile has not been read yet.

    Ask it more often than every `longestStep` seconds while all is well.
    """

    def __init__(self, longestStep: float, realClock: Callable[[], float] = time.monotonic) -> None:
        self._longestStep = longestStep
        self._realClock = realClock
        self._asked = realClock()
        self._skipped = 0.0

    def __call__(self) -> float:
        now = self._realClock()
        if now - self._asked > self._longestStep:
            self._skipped += now - self._asked - self._longestStep
        self._asked = now
        return now - self._skipped
