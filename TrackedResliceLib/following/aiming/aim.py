"""One view's way from its driver to SliceToRAS."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import slicer

from ...errors import PoseError
from ...geometry.centering import Screen, onPlane, slidToShow
from ...geometry.guidance import Guidance
from ...geometry.matrices import (
    Axes,
    Matrix,
    applyToPoint,
    applyToVector,
    fromAxes,
    originOf,
    orthonormalised,
    product,
    rigidInverse,
)
from ...geometry.poses import Pose
from ...geometry.vectors import Vector, difference, moved
from ...geometry.views import VIEWS
from ...mrml.placement import usableToWorld
from ..drivers import Reading, kindOf
from ..settings import Settings
from .curves import Curve, curveOf
from .hand import Hand
from .plans import Plan, unusable
from .turning import Turning


class Shot(NamedTuple):
    """A view's pose and what it was made from, in world coordinates."""

    sliceToRAS: Matrix
    mirrored: bool
    tool: Pose
    """The driver's own pose. Except along a curve, it is before the tip offset."""
    tip: Vector
    """With the offset."""
    focus: Pose
    """What the plane is cut through: the tip, or its place on the path, moved on by the look-ahead."""
    guidance: Guidance | None
    worldToAnatomy: Matrix | None


class Aim:
    def __init__(self, driver: slicer.vtkMRMLNode, settings: Settings, convention: str) -> None:
        self.kind = kind = kindOf(driver)
        self.options = options = replace(settings, convention=settings.convention or convention)
        alongCurve = settings.tipOffset if kind.isCurved else 0.0
        self.reading = Reading(
            driver, settings.toolAxis, settings.allowNonRigid, alongCurve, kind.isCurved and settings.steady
        )
        self.straightOffset = settings.tipOffset - alongCurve
        self.turning = Turning(options)
        self.hand = Hand(
            options, self.straightOffset, isSmoothed=not kind.isCurved and not driver.IsA("vtkMRMLVolumeNode")
        )
        self.plan = Plan(settings) if settings.path or settings.target else None
        self.anchor: Vector | None = None
        """Unless the centering is "tip": the point of the patient that stays in the middle of the view."""
        self._acrossTurning: Turning | None = None
        self._curve: Curve | None = None

    @property
    def axisKey(self) -> tuple[object, ...]:
        """Equal for views that look along or across the same line, and that turn at the same moments."""
        options = self.options
        isCurved = self.kind.isCurved or (options.path and options.path.IsA("vtkMRMLMarkupsCurveNode"))
        place = isCurved and (options.tipOffset, options.lookAhead)
        manner = (options.steady and options.convention, options.smoothing, self.hand.frozen)
        return (self.reading.driver, options.toolAxis[1], options.path, options.anatomy, place, manner)

    def inherit(self, old: Aim, shot: Shot | None) -> None:
        """Keep as much history as still means the same under the new settings."""
        options, before = self.options, old.options
        self.hand.inherit(
            old.hand, shot and shot.tool, hasToolAxis=bool(self.reading.driver.IsA("vtkMRMLTransformNode"))
        )
        if options.anatomy is not before.anatomy:
            return
        hasSamePlan = (options.path, options.target) == (before.path, before.target)
        if options.centering == before.centering and (hasSamePlan or options.centering == "fixed" or not self.plan):
            self.anchor = old.anchor
        if self.plan and old.plan and hasSamePlan:
            self.plan.position, self.plan.wasAligned = old.plan.position, old.plan.wasAligned
        if (options.toolAxis, options.path) == (before.toolAxis, before.path):
            self.turning.inherit(old.turning)

    def straighten(self) -> None:
        self.turning.forget()
        self._acrossTurning = None
        if self.plan:
            self.plan.position = None

    def interrupt(self) -> None:
        """The view is lost. The next pose does not continue the last."""
        self.hand.interrupt()
        if self.plan:
            self.plan.wasAligned = False

    def shoot(
        self,
        poses: dict[Reading, Pose],
        onScreen: Matrix,
        now: float = 0.0,
        isLive: bool = False,
        screen: Screen | None = None,
    ) -> Shot:
        """`poses` holds what other views have read in this update. Raises a PoseError that names the node at fault."""
        options, hand = self.options, self.hand
        toWorld = toPatient = guidance = curve = None
        if options.anatomy is not None:
            toWorld = self._anatomyToWorld()
            toPatient = rigidInverse(toWorld)
        tool = hand.frozen or poses.get(self.reading) or self._read(poses)
        if not tool.hasAxis:
            self._requireNoAxis()
        if hand.isActive:
            tool = hand.hold(tool, toPatient, toWorld, now, isLive)
            self.turning.setWorking(hand.isWorking)
        focus = tool.advanced(self.straightOffset) if self.straightOffset and tool.hasAxis else tool
        tip = focus.tip
        if self.plan is not None:
            guidance = self.plan.guide(focus)
            focus, curve = guidance.onPath or focus, self.plan.curve
        if self.kind.isCurved and options.path is None and not hand.frozen:
            curve = curveOf(self.reading.driver, options.allowNonRigid, options.steady)
        if options.lookAhead and tool.hasAxis:
            focus = (
                curve.poseAt((focus.along or 0.0) + options.lookAhead) if curve else focus.advanced(options.lookAhead)
            )
        self._curve = curve

        inPatient = focus.transformed(toPatient) if toPatient else focus
        axes, mirrored = self.turning.orient(inPatient, curve, toPatient)
        origin = inPatient.tip
        if options.centering != "tip":
            origin = self._centre(
                origin, applyToPoint(toPatient, tip) if toPatient else tip, axes, onScreen, screen, guidance, toPatient
            )
        sliceToRAS = fromAxes(axes, origin)
        return Shot(
            product(toWorld, sliceToRAS) if toWorld else sliceToRAS, mirrored, tool, tip, focus, guidance, toPatient
        )

    def acrossAxes(self, shot: Shot) -> tuple[Vector, Vector]:
        """The right and up, in the world, that this view would have if it were the perpendicular one."""
        if self._acrossTurning is None:
            self._acrossTurning = Turning(replace(self.options, view="perpendicular"))
        self._acrossTurning.setWorking(self.hand.isWorking)
        toPatient = shot.worldToAnatomy
        (right, up, _), _ = self._acrossTurning.orient(
            shot.focus.transformed(toPatient) if toPatient else shot.focus, self._curve, toPatient
        )
        if toPatient is None:
            return right, up
        return applyToVector(rigidInverse(toPatient), right), applyToVector(rigidInverse(toPatient), up)

    def _read(self, poses: dict[Reading, Pose]) -> Pose:
        try:
            tool = poses[self.reading] = self.kind.pose(self.reading)
        except PoseError as error:
            raise unusable(self.reading.driver, error) from None
        return tool

    def _requireNoAxis(self) -> None:
        if VIEWS[self.options.view].needsAxis or self.plan:
            only = "one point alone can drive only the axial, sagittal and coronal views, without a plan"
            raise unusable(self.reading.driver, PoseError(f"it has 1 of the 2 points that it needs; {only}"))

    def _anatomyToWorld(self) -> Matrix:
        try:
            return orthonormalised(usableToWorld(self.options.anatomy, self.options.allowNonRigid))
        except PoseError as error:
            raise unusable(self.options.anatomy, error) from None

    def _centre(
        self,
        focus: Vector,
        tip: Vector,
        axes: Axes,
        onScreen: Matrix,
        screen: Screen | None,
        guidance: Guidance | None,
        toPatient: Matrix | None,
    ) -> Vector:
        if self.anchor is None:
            start = originOf(onScreen)
            if guidance and self.options.centering == "inView":
                start = moved(guidance.target, difference(guidance.entry or guidance.target, guidance.target), 0.5)
            self.anchor = applyToPoint(toPatient, start) if toPatient else start
        if screen is not None:
            self.anchor = slidToShow(self.anchor, (focus, tip), axes, screen)
        return onPlane(self.anchor, focus, axes[2])
