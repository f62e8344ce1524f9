"""The guidance in words and numbers."""

from __future__ import annotations

import math
from enum import Enum
from typing import NamedTuple

from ..geometry.guidance import Guidance

_ROUNDS_TO_ZERO = 0.05


class Phase(Enum):
    OFF = "OFF"
    BESIDE = "BESIDE TARGET"
    ALIGNED = "ALIGNED"
    ARRIVED = "AT TARGET"
    PAST = "PAST TARGET"


class Readout(NamedTuple):
    phase: Phase
    headline: str
    number: str
    caption: str
    """What the number is."""


def readoutOf(guidance: Guidance, tolerance: float) -> Readout:
    depth = guidance.distanceToTarget
    aside = max(guidance.missAtTarget, guidance.distanceToPath or 0.0)
    isPast = depth < -_ROUNDS_TO_ZERO
    if guidance.aligned and guidance.tipToTarget <= tolerance:
        phase = Phase.ARRIVED
    elif abs(depth) <= tolerance < math.hypot(*guidance.tipOffPlan) and not guidance.aligned:
        # A depth of nearly 0 would read as an arrival, so the number is the whole way.
        return Readout(Phase.BESIDE, Phase.BESIDE.value, f"{guidance.tipToTarget:.1f}", "mm beside")
    else:
        phase = Phase.PAST if isPast else Phase.ALIGNED if guidance.aligned else Phase.OFF
    headline = f"OFF {aside:.1f} mm" if phase is Phase.OFF and aside > tolerance else phase.value
    return Readout(phase, headline, f"{abs(depth):.1f}", "mm past" if isPast else "mm to go")
