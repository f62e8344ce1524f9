"""A low-pass filter for a pose, which gives way as soon as it falls behind by more than a hand trembles."""

import math

from .poses import Pose
from .vectors import Vector, across, difference, moved, unit

_TREMOR_MM = 3.0
_TREMOR_RADIANS = math.radians(2.5)
_SHORTEST_STEP = 1e-3
_ARRIVED = 1e-6


def _approached(old: Vector, new: Vector, tremor: float, seconds: float, timeConstant: float) -> Vector:
    behind = math.dist(old, new)
    share = seconds / (seconds + timeConstant / (1 + (behind / tremor) ** 4))
    return new if behind < _ARRIVED else moved(old, difference(new, old), share)


def smoothed(last: Pose, raw: Pose, seconds: float, timeConstant: float) -> Pose:
    """The next filtered pose, `seconds` after the `last` one."""
    step = (max(seconds, _SHORTEST_STEP), timeConstant)
    forward = unit(_approached(last.forward, raw.forward, _TREMOR_RADIANS, *step))
    roll = raw.roll and last.roll and across(_approached(last.roll, raw.roll, _TREMOR_RADIANS, *step), forward)
    return Pose(_approached(last.tip, raw.tip, _TREMOR_MM, *step), forward, roll, along=raw.along)
