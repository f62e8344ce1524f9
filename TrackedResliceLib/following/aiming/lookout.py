"""All that views have in common when they differ only in their picture: the verdict, and where the tool is."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import NamedTuple

import slicer

from ...errors import PoseError
from ...geometry.guidance import Guidance
from ...geometry.matrices import Matrix, applyToPoint, orthonormalised, rigidInverse
from ...geometry.options import ViewOptions
from ...geometry.poses import Pose
from ...geometry.vectors import Vector
from ...mrml.placement import usableToWorld
from ...tracking.health import Health
from ...tracking.states import State, Verdict
from ..drivers import Reading, kindOf
from ..settings import Settings
from .curves import Curve, curveOf
from .hand import Hand
from .plans import Plan, unusable

_OF_THE_PICTURE = {field.name for field in fields(ViewOptions)} - {"steady"}
_OF_THE_PICTURE |= {"centering", "fieldOfView", "overlay", "whenLost"}
_FROZEN: Verdict = (State.FROZEN, "", None)


class Sight(NamedTuple):
    """In world coordinates, where the name does not say otherwise."""

    tool: Pose
    """The driver's own pose. Except along a curve, it is before the tip offset."""
    tip: Vector
    """With the offset."""
    focus: Pose
    """What the plane is cut through: the tip, or its place on the path, moved on by the look-ahead."""
    guidance: Guidance | None
    worldToAnatomy: Matrix | None
    anatomyToWorld: Matrix | None
    tipInPatient: Vector
    focusInPatient: Pose
    curve: Curve | None
    isWorking: bool


class Lookout:
    """Several views may share one, so it is never reconfigured: a view that changes gets a `successor`."""

    def __init__(self, driver: slicer.vtkMRMLNode | None, settings: Settings) -> None:
        self.settings = settings
        self.health = Health(settings)
        self.patientHealth = self.health.alike(settings)
        """Of the anatomy and the plan."""
        self.kind = kind = None if driver is None else kindOf(driver)
        self.isCurved = isCurved = kind is not None and kind.isCurved
        alongCurve = settings.tipOffset if isCurved else 0.0
        self.reading = Reading(
            driver, settings.toolAxis, settings.allowNonRigid, alongCurve, isCurved and settings.steady
        )
        self._straightOffset = settings.tipOffset - alongCurve
        isSmoothed = driver is not None and not isCurved and not driver.IsA("vtkMRMLVolumeNode")
        self.hand = Hand(settings, self._straightOffset, isSmoothed)
        self.plan = Plan(settings) if settings.path or settings.target else None
        self._hasPatient = self.plan is not None or settings.anatomy is not None
        self._patientStamp: object = None
        self._toWorld: Matrix | None = None
        self._toPatient: Matrix | None = None

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for two that would always see the same."""
        settings = replace(self.settings, **{name: getattr(Settings, name) for name in _OF_THE_PICTURE})
        return (self.reading.driver, settings, self.health.followTick, self.hand.frozen)

    def successor(self, driver: slicer.vtkMRMLNode | None, settings: Settings, sight: Sight | None) -> Lookout:
        """With as much history as still means the same under the new settings."""
        new, before = Lookout(driver, settings), self.settings
        new.health, new.patientHealth = self.health.alike(settings), self.patientHealth.alike(settings)
        if driver is not None:
            new.hand.inherit(self.hand, sight and sight.tool, hasToolAxis=bool(driver.IsA("vtkMRMLTransformNode")))
        hasSamePlan = (settings.path, settings.target, settings.anatomy) == (before.path, before.target, before.anatomy)
        if new.plan and self.plan and hasSamePlan:
            new.plan.position, new.plan.wasAligned = self.plan.position, self.plan.wasAligned
        return new

    def judge(self, now: float) -> Verdict:
        if self.hand.frozen is None:
            return self.health.judge(now)
        verdict = self.patientHealth.judge(now)  # The tool may be put down, but the patient must not get lost.
        return verdict if verdict[1] else _FROZEN

    def interrupt(self) -> None:
        """A view is lost. The next pose does not continue the last."""
        self.hand.interrupt()
        if self.plan:
            self.plan.wasAligned = False

    def look(self, now: float = 0.0, isLive: bool = False) -> Sight:
        """Raises a PoseError that names the node at fault."""
        settings, hand, plan = self.settings, self.hand, self.plan
        assert self.kind is not None
        if self._hasPatient:
            self._readPatient()
        toWorld, toPatient = self._toWorld, self._toPatient
        try:
            tool = hand.frozen or self.kind.pose(self.reading)
        except PoseError as error:
            raise unusable(self.reading.driver, error) from None
        if hand.isActive:
            tool = hand.hold(tool, toPatient, toWorld, now, isLive)
        focus = tool.advanced(self._straightOffset) if self._straightOffset and tool.hasAxis else tool
        tip, guidance, curve = focus.tip, None, None
        if plan is not None:
            if not tool.hasAxis:
                raise self.lacksAxis()
            guidance = plan.guide(focus)
            focus, curve = guidance.onPath or focus, plan.curve
        if self.isCurved and settings.path is None and not hand.frozen:
            curve = curveOf(self.reading.driver, settings.allowNonRigid, settings.steady)
        if settings.lookAhead and tool.hasAxis:
            ahead = settings.lookAhead
            focus = curve.poseAt((focus.along or 0.0) + ahead) if curve else focus.advanced(ahead)
        if toPatient is None:
            return Sight(tool, tip, focus, guidance, None, None, tip, focus, curve, hand.isWorking)
        inPatient = applyToPoint(toPatient, tip), focus.transformed(toPatient)
        return Sight(tool, tip, focus, guidance, toPatient, toWorld, *inPatient, curve, hand.isWorking)

    def lacksAxis(self) -> PoseError:
        only = "one point alone can drive only the axial, sagittal and coronal views, without a plan"
        return unusable(self.reading.driver, PoseError(f"it has 1 of the 2 points that it needs; {only}"))

    def _readPatient(self) -> None:
        """Only after an event of one of its nodes, or a poll: most poses move the tool alone."""
        stamp = [(link, link.examinations) for link in self.patientHealth.links]
        if stamp == self._patientStamp:
            return
        self._patientStamp = None
        if (anatomy := self.settings.anatomy) is not None:
            try:
                self._toWorld = orthonormalised(usableToWorld(anatomy, self.settings.allowNonRigid))
            except PoseError as error:
                raise unusable(anatomy, error) from None
            self._toPatient = rigidInverse(self._toWorld)
        if self.plan is not None:
            self.plan.read()
        self._patientStamp = stamp or None
