"""A generated procedure on the phantom: a needle that is steered along a plan to the lesion, and some electrodes."""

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
_TREMOR_MM = 0.08


def _frameAlong(forward: Array, roll: float) -> Array:
    x = np.cross((0, 1, 0), forward)
    x /= np.linalg.norm(x)
    x = np.cos(roll) * x + np.sin(roll) * np.cross(forward, x)
    return np.column_stack([x, np.cross(forward, x), forward])


def _eased(times: Array, keys: dict[float, float]) -> Array:
    """From each value to the next as a hand moves: starting and stopping gently."""
    place = np.interp(times, list(keys), range(len(keys)))
    share = place % 1
    return np.asarray(np.interp(place - share + share**2 * (3 - 2 * share), range(len(keys)), list(keys.values())))


def needleRecording() -> Recording:
    """The tip is brought to the entry, and the needle tilted onto the path. It goes in, is lost once, and arrives.

    It rolls and trembles all the time, and does not advance while it is lost.
    """
    times = np.arange(_SECONDS * _RATE) / _RATE
    path = np.subtract(LESION, ENTRY)
    length = float(np.linalg.norm(path))
    axes = _frameAlong(path / length, 0.0)
    tremor = _TREMOR_MM * np.sin(np.outer(times, (7.3, 9.1, 0)))
    tips = tremor + np.column_stack(
        [
            _eased(times, {0.3: 7.5, 1.5: 2.5, 2.4: 0}),
            _eased(times, {0.3: 5, 1.2: -1.5, 2.4: 0}),
            _eased(times, {0: -22, 2.5: 0, 4.3: 0, DROPOUT[0]: 32, DROPOUT[1] + 0.3: 32, 10: length}),
        ]
    )
    # Where the needle's line passes the target, which is the bull's-eye's second mark.
    aims = 2 * tremor + np.column_stack(
        [
            _eased(times, {0: -3, 2.4: -7.5, 3.4: -1, 4.1: 0}),
            _eased(times, {0: 8, 2.4: 4.5, 3.4: -2.5, 4.1: 0}),
            np.full(len(times), length),
        ]
    )
    slopes = (aims - tips)[:, :2] / np.maximum(length - tips[:, 2:], length)
    matrices = np.tile(np.eye(4), (len(times), 1, 1))
    isLost = (times >= DROPOUT[0]) & (times < DROPOUT[1])
    for index in np.flatnonzero(~isLost):
        forward = axes @ (*slopes[index], 1)
        matrices[index, :3, :3] = _frameAlong(forward / np.linalg.norm(forward), times[index] * np.pi)
        matrices[index, :3, 3] = ENTRY + axes @ tips[index]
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
