"""The pictures that a clinician knows, and the nearest thing to them on an oblique plane."""

import math
from dataclasses import dataclass

from .matrices import Axes
from .vectors import DIRECTIONS, TIE, Vector, carried, dot, negated


def _presets(*names: str) -> tuple[Axes, ...]:
    return tuple((DIRECTIONS[name[0]], DIRECTIONS[name[1]], DIRECTIONS[name[2]]) for name in names)


# Right, up and normal of Slicer's axial, sagittal and coronal presets. An exact tie goes to the earlier one.
CANONICAL_VIEWS = {"radiological": _presets("LAS", "PSL", "LSA"), "neurological": _presets("RAS", "PSR", "RSA")}

# The nearest view is at most 54.7° away, so up to here the held one stays short of 90°, where a plane has no front.
LARGEST_HYSTERESIS = 30.0


@dataclass
class Choice:
    """Which canonical view a plane is shown as. It is kept until another is nearer by more than `hysteresis`."""

    hysteresis: float
    index: int | None = None

    def update(self, normal: Vector) -> int:
        cosines = (abs(normal[2]), abs(normal[0]), abs(normal[1]))
        best = max(cosines)
        held = self.index
        if held is not None and (
            cosines[held] == best or _angle(cosines[held]) - _angle(best) <= self.hysteresis + TIE
        ):
            return held
        self.index = next(index for index, cosine in enumerate(cosines) if cosine >= best - TIE)
        return self.index


def _angle(cosine: float) -> float:
    return math.degrees(math.acos(min(cosine, 1.0)))


def snap(normal: Vector, canonical: Axes) -> Axes:
    """The canonical frame turned onto the plane by the shortest arc."""
    right, up, start = canonical
    if dot(normal, start) < 0:
        normal = negated(normal)
    return (carried(right, start, normal), carried(up, start, normal), normal)
