"""Turns the timestamps of a recording into a clock that never runs backward."""

import numpy as np

from ..text.numbers import Array
from ..text.reporting import Note, counted

ASSUMED_RATE = 15
_RESTART_SECONDS = 1.0


def steadyTimes(recorded: Array, note: Note) -> Array:
    """Non-decreasing seconds, as recorded wherever possible. NaN marks a frame that has no timestamp."""
    known = np.flatnonzero(np.isfinite(recorded))
    if not len(known):
        note(f"The recording has no timestamps, so {ASSUMED_RATE} frames a second were assumed.")
        return np.arange(len(recorded), dtype=float) / ASSUMED_RATE
    times = _withoutRestarts(recorded[known], note)
    steps = np.diff(times)
    if backward := int(np.count_nonzero(times < np.maximum.accumulate(times))):
        note(f"The timestamp goes back in {counted(backward, 'frame')}; each keeps its place and the time before it.")
    if repeated := int(np.count_nonzero(steps == 0)):
        note(f"The timestamp repeats in {counted(repeated, 'frame')}; all frames were kept.")
    if missing := len(recorded) - len(known):
        note(f"The timestamp is missing in {counted(missing, 'frame')}, and was taken from the neighbouring frames.")
    return np.maximum.accumulate(np.interp(np.arange(len(recorded)), known, np.maximum.accumulate(times)))


def _withoutRestarts(times: Array, note: Note) -> Array:
    """Where the clock was set back and ran on from there, later frames keep their pace instead of standing still."""
    steps = np.diff(times)
    if len(steps) < 2:
        return times
    step, following = steps[:-1], steps[1:]
    restarts = np.flatnonzero((step < -_RESTART_SECONDS) & (following > 0) & (step + following < -_RESTART_SECONDS))
    if not len(restarts):
        return times
    note(f"The recording's clock was set back {counted(len(restarts), 'time')}; later frames were moved to follow on.")
    shifts = np.zeros(len(times))
    shifts[restarts + 1] = np.median(steps[steps > 0]) - steps[restarts]
    return times + np.cumsum(shifts)
