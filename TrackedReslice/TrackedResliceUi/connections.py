"""Qt connections that can all be undone at once. In PythonQt a connected method keeps its object alive."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import qt


class Connections:
    def __init__(self) -> None:
        self._added: list[tuple[qt.QObject, str, Callable[..., None]]] = []

    def add(self, sender: qt.QObject, signal: str, slot: Callable[..., None]) -> None:
        if not sender.connect(signal, slot):
            raise TypeError(f"{sender.className()} has no signal {signal}")
        self._added.append((sender, signal, slot))

    def clear(self) -> None:
        while self._added:
            sender, signal, slot = self._added.pop()
            with suppress(ValueError):  # Qt has destroyed the sender.
                sender.disconnect(signal, slot)
