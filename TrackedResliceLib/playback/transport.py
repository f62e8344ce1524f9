"""Play, pause and seek in real time. Something else has to call `advance` often."""

from __future__ import annotations

import time
from collections.abc import Callable

from .player import Player


class Transport:
    def __init__(self, player: Player, clock: Callable[[], float] = time.monotonic) -> None:
        self.player = player
        self.duration = float(player.times[-1] - player.times[0])
        self.seconds = 0.0
        self._clock = clock
        self._startedAt: float | None = None
        self._shown = -1

    @property
    def isPlaying(self) -> bool:
        return self._startedAt is not None

    def play(self) -> None:
        self._startedAt = self._clock() - self.seconds
        self._shown = -1  # Fed once more, so that the pause does not count as silence.
        self._show(self.seconds)
        self.player.markPaused(None)

    def pause(self) -> None:
        self._startedAt = None
        self._markPaused()

    def seek(self, seconds: float) -> None:
        self.seconds = min(max(seconds, 0.0), self.duration)
        if self.isPlaying:
            self.play()
        else:
            self._markPaused()
            self._show(seconds)

    def advance(self) -> None:
        """Show the frame that is due, and skip those that are past. After the last the recording starts again."""
        if self._startedAt is None:
            return
        if self.seconds >= self.duration:
            self.seek(0.0)
        else:
            self._show(self._clock() - self._startedAt)

    def _markPaused(self) -> None:
        times = self.player.times
        self.player.markPaused(max(self.seconds - (times[self.player.indexAt(self.seconds + 1e-6)] - times[0]), 0.0))

    def _show(self, seconds: float) -> None:
        self.seconds = min(max(seconds, 0.0), self.duration)
        index = self.player.indexAt(self.seconds + 1e-6)
        # A gap in the recording must stay a gap, so no frame is fed twice.
        if index != self._shown:
            self._shown = index
            self.player.show(index)
