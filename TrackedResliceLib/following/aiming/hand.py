"""What becomes of the tool's pose over time, against the patient: smoothed, frozen, at work or travelling."""

from __future__ import annotations

import math

from ...geometry.matrices import Matrix
from ...geometry.poses import Pose, withToolAxis
from ...geometry.smoothing import smoothed
from ...geometry.vectors import moved
from ...geometry.work import Work
from ..settings import Settings


class Hand:
    def __init__(self, settings: Settings, tipOffset: float, isSmoothed: bool) -> None:
        self.frozen: Pose | None = None
        """In the patient's frame."""
        self.isWorking = False
        self.isBehind = False
        """The smoothed pose has not reached the raw one."""
        self._settings = settings
        self._tipOffset = tipOffset
        self._smoothing = settings.smoothing if isSmoothed else 0.0
        self.isActive = bool(settings.steady or self._smoothing)
        self._last: tuple[Pose, float] | None = None
        self._ofOwnTip, self._ofOffsetTip = Work(), Work()
        self._isFrozenInWorld = False

    def freeze(self, inWorld: Pose | None, worldToPatient: Matrix | None) -> None:
        self.frozen = inWorld.transformed(worldToPatient) if inWorld and worldToPatient else inWorld
        self.isActive, self._last = True, None

    def interrupt(self) -> None:
        self._last, self.isBehind = None, False

    def inherit(self, old: Hand, inWorld: Pose | None, hasToolAxis: bool) -> None:
        settings, before = self._settings, old._settings
        hasSamePatient = settings.anatomy is before.anatomy
        if hasSamePatient and settings.toolAxis == before.toolAxis:
            self._last, self._ofOwnTip = old._last, Work(old._ofOwnTip)
        if old.frozen and inWorld:
            self._isFrozenInWorld = old._isFrozenInWorld or not hasSamePatient
            pose = old.frozen if hasSamePatient else inWorld
            if hasToolAxis and settings.toolAxis != before.toolAxis:
                pose = withToolAxis(pose, before.toolAxis, settings.toolAxis)
            # A frozen place on a curve has left the curve, and goes straight on.
            self.freeze(pose.advanced(settings.tipOffset - self._tipOffset - before.tipOffset + old._tipOffset), None)

    def hold(self, tool: Pose, toPatient: Matrix | None, toWorld: Matrix | None, now: float, isLive: bool) -> Pose:
        """The pose to show, in the world."""
        if self.frozen and self._isFrozenInWorld:
            self._isFrozenInWorld = False
            self.freeze(self.frozen, toPatient)
        pose = raw = self.frozen or (tool.transformed(toPatient) if toPatient else tool)
        if self._settings.steady:
            self.isWorking = self._ofOwnTip.isInPlace(raw.tip, raw.forward, now)
            if self._tipOffset:  # Where the offset is the tool's real length, that end is what it pivots about.
                tip = moved(raw.tip, raw.forward, self._tipOffset)
                self.isWorking |= self._ofOffsetTip.isInPlace(tip, raw.forward, now)
        if self._smoothing:
            if self._last and isLive and not self.frozen:
                pose = smoothed(self._last[0], raw, now - self._last[1], self._smoothing)
            self._last, self.isBehind = (pose, now), pose.tip != raw.tip or math.dist(pose.forward, raw.forward) > 1e-9
        if pose is raw and not self.frozen:
            return tool
        return pose.transformed(toWorld) if toWorld else pose
