"""Plays recordings in real time. It belongs to the service, so that they go on while the panel is reloaded."""

from __future__ import annotations

import qt
import slicer

from TrackedResliceLib.following.reslicer import Reslicer
from TrackedResliceLib.mrml.nodes import isInScene
from TrackedResliceLib.playback.transport import Transport

from .connections import Connections

_TICK_MS = 15


class Deck:
    """Try it lies on top of a user's recording, which is there again afterwards."""

    def __init__(self, reslicer: Reslicer) -> None:
        self._reslicer = reslicer
        self._transports: dict[str, Transport] = {}
        self._timer = qt.QTimer()
        self._connections = Connections()
        self._connections.add(self._timer, "timeout()", self._advance)

    @property
    def top(self) -> Transport | None:
        return next(reversed(self.loaded().values()), None)

    def loaded(self) -> dict[str, Transport]:
        """Those with a node left to feed."""
        for slot, transport in list(self._transports.items()):
            if not any(isInScene(slicer.mrmlScene, node) for node in transport.player.fedNodes):
                del self._transports[slot]
        return self._transports

    def load(self, slot: str, transport: Transport) -> None:
        self._transports.pop(slot, None)
        self._transports[slot] = transport
        self.play(transport)

    def play(self, transport: Transport) -> None:
        transport.play()
        self._timer.start(_TICK_MS)

    def close(self) -> None:
        self._timer.stop()
        self._connections.clear()
        self._transports.clear()

    def _advance(self) -> None:
        playing = [transport for transport in self.loaded().values() if transport.isPlaying]
        if not playing:
            self._timer.stop()
        with self._reslicer.batch():
            for transport in playing:
                transport.advance()
