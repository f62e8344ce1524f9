"""Which plane each view cuts. All vectors are in the patient's frame."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .canonical import CANONICAL_VIEWS, snap
from .options import History, ViewOptions
from .poses import Pose
from .vectors import DIRECTIONS, TIE, Vector, across, carried, cross, dot, negated, turned, unitCross

NormalOf = Callable[[Pose, ViewOptions, History], Vector]
RightAndUpOf = Callable[[Pose, Vector, float], tuple[Vector, Vector]]

_R, _A, _S = DIRECTIONS["R"], DIRECTIONS["A"], DIRECTIONS["S"]
_ENTERS_POLE = math.cos(math.radians(15)) + TIE
_LEAVES_POLE = math.cos(math.radians(20))


class View(NamedTuple):
    label: str
    normal: NormalOf
    fixedToTool: RightAndUpOf | None = None
    """Right and up under rule "tool", from the pose, its roll and the spin. None refuses that rule."""
    sharesAxisChoice: bool = False


def _anatomical(normal: Vector) -> NormalOf:
    return lambda pose, options, history: normal


def _holdingAxis(
    pole: Vector, normalAwayFromPole: Callable[[Vector, Vector], Vector], firstNormalAtPole: Vector
) -> NormalOf:
    def normal(pose: Pose, options: ViewOptions, history: History) -> Vector:
        axis = pose.forward
        wasAtPole = history.atPole
        history.atPole = abs(dot(axis, pole)) > (_LEAVES_POLE if wasAtPole else _ENTERS_POLE)
        if not history.atPole:
            result = normalAwayFromPole(pole, axis)
        elif history.axisAndNormal is None:
            result = across(firstNormalAtPole, axis)
        else:
            lastAxis, lastNormal = history.axisAndNormal
            result = across(carried(lastNormal, lastAxis, axis if dot(axis, lastAxis) >= 0 else negated(axis)), axis)
        # The roll is carried from where the axis entered the pole, not step by step, so that tremor adds no drift.
        if not (wasAtPole and history.atPole):
            history.axisAndNormal = (axis, result)
        return result

    return normal


def _inline(normalColumn: int) -> NormalOf:
    def normal(pose: Pose, options: ViewOptions, history: History) -> Vector:
        axis = pose.forward
        # The conventions differ only in signs, so either gives the same planes.
        result = snap(axis, CANONICAL_VIEWS["radiological"][history.acrossAxis.update(axis)])[normalColumn]
        return turned(result, cross(axis, result), options.spin) if options.spin else result

    return normal


def _fromHandleToTip(pose: Pose, roll: Vector, spin: float) -> tuple[Vector, Vector]:
    return roll, pose.imageUp or cross(roll, pose.forward)


def _pointingDown(quarterTurns: int) -> RightAndUpOf:
    return lambda pose, roll, spin: (
        turned(roll, cross(pose.forward, roll), spin - 90 * quarterTurns),
        negated(pose.forward),
    )


VIEWS = {
    "perpendicular": View("Perpendicular", lambda pose, options, history: pose.forward, _fromHandleToTip, True),
    "inline": View("Inline", _inline(1), _pointingDown(0), True),
    "inline90": View("Inline 90", _inline(0), _pointingDown(1), True),
    "offAxial": View("Off-axial", _holdingAxis(_R, unitCross, _S)),
    "offSagittal": View("Off-sagittal", _holdingAxis(_S, unitCross, _R)),
    "offCoronal": View("Off-coronal", _holdingAxis(_A, across, _S)),
    "axial": View("Axial", _anatomical(_S)),
    "sagittal": View("Sagittal", _anatomical(_R)),
    "coronal": View("Coronal", _anatomical(_A)),
}
