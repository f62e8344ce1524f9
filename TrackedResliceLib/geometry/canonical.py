"""The pictures that a clinician knows, and the nearest thing to them on an oblique plane."""

import math
from dataclasses import dataclass

from .matrices import Axes
from .vectors import DIRECTIONS, TIE, Vector, cross, dot, negated


def _presets(*names: str) -> tuple[Axes, ...]:
    return tuple((DIRECTIONS[name[0]], DIRECTIONS[name[1]], DIRECTIONS[name[2]]) for name in names)


# Right, up and normal of Slicer's axial, sagittal and coronal presets. An exact tie goes to the earlier one.
CANONICAL_VIEWS = {"radiological": _presets("LAS", "PSL", "LSA"), "neurological": _presets("RAS", "PSR", "RSA")}
Faces = tuple[Vector, ...]
# The side from which each is seen. It is not always its normal: some presets are left-handed.
FACES: dict[str, Faces] = {name: tuple(cross(*view[:2]) for view in views) for name, views in CANONICAL_VIEWS.items()}

# The nearest view is at most 54.7° away, so up to here the held one stays short of 90°, where a plane has no front.
LARGEST_HYSTERESIS = 30.0
_CLEARLY_NEAREST = math.sqrt(0.5)
_KEPT_AT_WORK = math.cos(math.radians(82))
_TAKEN_FOR_STANDARD = math.cos(math.radians(15)) - TIE


def mirrorsStandardView(face: Vector, faces: Faces) -> bool:
    """Whether a plane that is seen from `face` is near enough a standard view to be taken for it, from its back."""
    return any(dot(face, standard) < -_TAKEN_FOR_STANDARD for standard in faces)


@dataclass
class Choice:
    """Which canonical view a plane is shown as. It is kept until another is nearer by more than `hysteresis`."""

    hysteresis: float
    index: int | None = None

    def update(self, normal: Vector, atWork: Faces | None = None) -> int:
        """Given the convention's faces, the view is kept for as long as it can be."""
        held = self.index
        if held is not None and abs(normal[held - 1]) > _CLEARLY_NEAREST:
            return held
        x, y, z = normal
        cosines = (abs(z), abs(x), abs(y))
        best = max(cosines)
        if held is not None and cosines[held] == best:
            return held
        if atWork and held is not None and cosines[held] > _KEPT_AT_WORK:
            face = normal if dot(normal, atWork[held]) > 0 else negated(normal)
            if not mirrorsStandardView(face, atWork):
                return held
        best = min(best, 1.0)
        if held is None or math.degrees(math.acos(cosines[held]) - math.acos(best)) > self.hysteresis + TIE:
            held = self.index = 0 if cosines[0] >= best - TIE else 1 if cosines[1] >= best - TIE else 2
        return held


def snap(normal: Vector, canonical: Axes) -> Axes:
    """The canonical frame turned onto the plane by the shortest arc."""
    (rx, ry, rz), (ux, uy, uz), (x0, y0, z0) = canonical
    x, y, z = normal
    cosine = x * x0 + y * y0 + z * z0
    if cosine < 0:
        x, y, z, cosine = -x, -y, -z, -cosine
    # As `vectors.carried`, for both vectors at once.
    hx, hy, hz = x + x0, y + y0, z + z0
    r, u = (rx * x + ry * y + rz * z) / (1.0 + cosine), (ux * x + uy * y + uz * z) / (1.0 + cosine)
    return ((rx - r * hx, ry - r * hy, rz - r * hz), (ux - u * hx, uy - u * hy, uz - u * hz), (x, y, z))
