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
_ENTERS_POLE_AT_WORK = math.cos(math.radians(30))
_LEAVES_POLE_AT_WORK = math.cos(math.radians(75))


class View(NamedTuple):
    label: str
    normal: NormalOf
    fixedToTool: RightAndUpOf | None = None
    """Right and up under rule "tool", from the pose, its roll and the spin. None refuses that rule."""
    sharesAxisChoice: bool = False
    needsAxis: bool = True
    normalColumn: int | None = None
    """For an inline view: the axis of the perpendicular picture that is its normal."""


def _anatomical(normal: Vector) -> NormalOf:
    return lambda pose, options, history: normal


def _holdingAxis(
    pole: Vector, normalAwayFromPole: Callable[[Vector, Vector], Vector], firstNormalAtPole: Vector
) -> NormalOf:
    def normal(pose: Pose, options: ViewOptions, history: History) -> Vector:
        axis = pose.forward
        wasAtPole = history.atPole
        if history.atWork:
            history.atPole = abs(dot(axis, pole)) > (_LEAVES_POLE_AT_WORK if wasAtPole else _ENTERS_POLE_AT_WORK)
            if wasAtPole and not history.atPole:
                history.plane.index = None  # The plane jumps, so there is no picture to keep.
        else:
            history.atPole = abs(dot(axis, pole)) > (_LEAVES_POLE if wasAtPole else _ENTERS_POLE)
        if not history.atPole:
            result = normalAwayFromPole(pole, axis)
        elif history.axisAndNormal is None:
            result = across(firstNormalAtPole, axis)
        else:
            lastAxis, lastNormal = history.axisAndNormal
            # At work the axis may come to lie 105° from where it entered, without having been reversed.
            isReversed = dot(axis, lastAxis) < (-0.5 if history.atWork else 0)
            result = across(carried(lastNormal, lastAxis, negated(axis) if isReversed else axis), axis)
        # The roll is carried from where the axis entered the pole, not step by step, so that tremor adds no drift.
        if not (wasAtPole and history.atPole):
            history.axisAndNormal = (axis, result)
        return result

    return normal


def _inline(normalColumn: int) -> NormalOf:
    def normal(pose: Pose, options: ViewOptions, history: History) -> Vector:
        axis = pose.forward
        index = history.acrossAxis.update(axis, history.atWork)
        if history.atWork and index != history.lastAcrossAxis:
            history.plane.index = None  # The plane jumps, so there is no picture to keep.
        history.lastAcrossAxis = index
        # The conventions differ only in signs, so either gives the same planes.
        result = snap(axis, CANONICAL_VIEWS["radiological"][index])[normalColumn]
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
    "inline": View("Inline", _inline(1), _pointingDown(0), True, normalColumn=1),
    "inline90": View("Inline 90", _inline(0), _pointingDown(1), True, normalColumn=0),
    "offAxial": View("Off-axial", _holdingAxis(_R, unitCross, _S)),
    "offSagittal": View("Off-sagittal", _holdingAxis(_S, unitCross, _R)),
    "offCoronal": View("Off-coronal", _holdingAxis(_A, across, _S)),
    "axial": View("Axial", _anatomical(_S), needsAxis=False),
    "sagittal": View("Sagittal", _anatomical(_R), needsAxis=False),
    "coronal": View("Coronal", _anatomical(_A), needsAxis=False),
}
