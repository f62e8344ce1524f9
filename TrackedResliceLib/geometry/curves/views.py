"""A steady view along a curve: of all pictures that never twist, the one most like the standard views."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace

from ..canonical import CANONICAL_VIEWS, FACES, Choice, mirrorsStandardView, snap
from ..matrices import Axes, Matrix, applyToVector, axesOf
from ..options import History, ViewOptions
from ..orienting import adjusted
from ..poses import Pose
from ..rules import TURNING_RULES
from ..vectors import Vector, cross, difference, dot, negated, turned
from ..views import VIEWS
from .twistFree import Carried, TwistFree

Plane = tuple[Vector, Vector]
"""Two axes of a plane that turn no more than the plane does."""

# A curve whose parent trembles must not flicker between two faces that are about as good.
_LOYALTY = 1.1
# Of two faces that are exactly as good, the one that fits toward this side wins, whichever way the curve was drawn.
_TIE_BREAKER = (0.003, 0.005, 0.008)


def _across(frame: Carried) -> Plane:
    return frame.first, frame.second


class CurveView:
    def __init__(self, curve: TwistFree, options: ViewOptions) -> None:
        self.curve = curve
        self._options = options
        self._convention = options.convention or "radiological"
        self._toPatient: Matrix | None = None
        self._faces: dict[bool, int] = {}
        """The last choice for the planes across the curve, and for those along it."""

    def orient(self, position: float, toPatient: Matrix) -> tuple[Axes, bool]:
        """The slice's axes in the patient's frame, and whether they mirror a standard view. `toPatient` is rigid."""
        if self._toPatient is None or math.dist(sum(axesOf(toPatient), ()), sum(axesOf(self._toPatient), ())) > 1e-9:
            self._toPatient = toPatient
            self._planeAt = _across if self._options.view == "perpendicular" else self._along(self._roll())
            self._fit = self._bestFit(self._planeAt, self._options)
        angle, face, handedness = self._fit
        first, second = self._inPatient(self._planeAt(self.curve.at(position)))
        right, up = turned(first, second, angle), turned(first, second, angle + 90 * face)
        front = cross(right, up)
        axes, _ = adjusted((right, up, front if handedness > 0 else negated(front)), False, self._options)
        shown = negated(front) if self._options.flip else front
        faces = FACES[self._convention]
        # A flip counts as a mirror, as it does off curves, except where it turns the back of a view to the front.
        return axes, mirrorsStandardView(shown, faces) or (self._options.flip and not mirrorsStandardView(front, faces))

    def _inPatient(self, plane: Plane) -> Plane:
        assert self._toPatient is not None
        return applyToVector(self._toPatient, plane[0]), applyToVector(self._toPatient, plane[1])

    def _roll(self) -> float:
        """Where the normal of a plane that holds the tangent lies, from the curve's first axis toward its second."""
        options, view = self._options, VIEWS[self._options.view]
        if view.normalColumn is not None:
            return self._bestFit(_across, replace(options, rule="snap"))[0] + 90 * view.normalColumn + options.spin
        doubled = 0j  # A normal and its opposite are the same plane.
        for sample in self.curve.samples:
            (first, second), history = self._inPatient(_across(sample)), History(0.0)
            normal = view.normal(Pose(sample.point, cross(first, second)), options, history)
            doubled += complex(dot(normal, first), dot(normal, second)) ** 2 * (1e-6 if history.atPole else 1.0)
        return math.degrees(cmath.phase(doubled)) / 2

    def _along(self, roll: float) -> Callable[[Carried], Plane]:
        cos, sin = math.cos(math.radians(roll)), math.sin(math.radians(roll))
        ofLoop = math.remainder(cos * self.curve.bendsOfLoop[1] - sin * self.curve.bendsOfLoop[0], 360)

        def planeAt(frame: Carried) -> Plane:
            # Turned back by as much as the tangent has bent within the plane, so that a flat arch stays upright.
            bent = cos * frame.bentToSecond - sin * frame.bentToFirst - ofLoop * frame.shareOfLoop
            side = turned(frame.first, frame.second, roll + 90)
            return turned(frame.tangent, side, -bent), turned(frame.tangent, side, 90 - bent)

        return planeAt

    def _bestFit(self, planeAt: Callable[[Carried], Plane], options: ViewOptions) -> tuple[float, int, float]:
        """The angle of the picture's right, the face that it shows, and the sign of its normal."""
        canonicals, samples = CANONICAL_VIEWS[self._convention], self.curve.samples
        middle = samples[len(samples) // 2].point
        rights, handedness, leaning = {1: 0j, -1: 0j}, {1: 0.0, -1: 0.0}, {1: 0.0, -1: 0.0}
        for sample in samples:
            first, second = self._inPatient(planeAt(sample))
            normal = cross(first, second)
            standard = snap(normal, canonicals[Choice(0.0).update(normal)])
            if options.rule != "snap":
                standard = TURNING_RULES[options.rule](standard, options, History(0.0))
            # Nothing where two standard views are equally near, so that the fit does not jump as the curve turns.
            _, runnerUp, nearest = sorted(map(abs, normal))
            weight = nearest - runnerUp + 1e-6
            front = cross(standard[0], standard[1])
            face = 1 if dot(front, normal) > 0 else -1
            rights[face] += weight * complex(dot(standard[0], first), dot(standard[0], second))
            handedness[face] += weight * dot(front, standard[2])
            leaning[face] += weight * dot(difference(sample.point, middle), _TIE_BREAKER) / self.curve.polyline.length
        last = self._faces.get(planeAt is _across)
        face = max(rights, key=lambda each: abs(rights[each]) * (_LOYALTY if each == last else 1.0) + leaning[each])
        self._faces[planeAt is _across] = face
        return math.degrees(cmath.phase(rights[face])), face, handedness[face]
