"""A generated procedure on the phantom: a needle that finds its way to the lesion, and some electrodes."""

from __future__ import annotations

import numpy as np

from ..files.points.leads import Lead
from ..files.recordings.recording import Recording, Track
from ..files.text.numbers import Array
from .phantom import LESION

TOOL = "Needle"
ENTRY = (-36.0, 73.0, 44.0)
DROPOUT = (6.0, 7.5)

_SECONDS = 12
_RATE = 30


def _frameAlong(forward: Array, roll: float) -> Array:
    x = np.cross((0, 1, 0), forward)
    x /= np.linalg.norm(x)
    x = np.cos(roll) * x + np.sin(roll) * np.cross(forward, x)
    return np.column_stack([x, np.cross(forward, x), forward])


def needleRecording() -> Recording:
    """The needle swivels on the entry, goes in, is lost for a while, and comes out. It rolls all the time."""
    times = np.arange(_SECONDS * _RATE) / _RATE
    path = np.subtract(LESION, ENTRY)
    length = float(np.linalg.norm(path))
    sideways = _frameAlong(path / length, 0.0)
    swivels = np.interp(times, [0, 2, 4, 11, 12], [0.3, 0.3, 0, 0, 0.3])
    depths = np.interp(times, [0, 3.5, 8.5, 9.5, 11, 12], [8, 8, length, length, 8, 8])
    matrices = np.tile(np.eye(4), (len(times), 1, 1))
    isLost = (times >= DROPOUT[0]) & (times < DROPOUT[1])
    for index in np.flatnonzero(~isLost):
        angle = times[index] * np.pi / 2
        forward = sideways @ (swivels[index] * np.cos(angle), swivels[index] * np.sin(angle), 1)
        forward /= np.linalg.norm(forward)
        matrices[index, :3, :3] = _frameAlong(forward, 2 * angle)
        matrices[index, :3, 3] = ENTRY + depths[index] * forward
    return Recording(times, {f"{TOOL}ToRas": Track(matrices, ["OUT_OF_VIEW" if lost else "OK" for lost in isLost])})


def electrodes() -> list[Lead]:
    def lead(name: str, tip: tuple[float, ...], towardEntry: tuple[float, ...], count: int) -> Lead:
        step = 5 * np.divide(towardEntry, np.linalg.norm(towardEntry))
        return Lead(name, [f"{name}{number + 1}" for number in range(count)], tip + np.outer(range(count), step))

    return [
        lead("LL", LESION, (-1, 0.1, 0.15), 6),
        lead("LF", (-14, 40, 22), (-0.4, 0.5, 0.8), 6),
        lead("RP", (18, -34, 18), (0.7, -0.5, 0.5), 8),
    ]
