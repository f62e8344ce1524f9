"""One view's way from a sight of its tool to SliceToRAS."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ...geometry.centering import Screen, centred
from ...geometry.guidance import Guidance
from ...geometry.matrices import Matrix, applyToPoint, applyToVector, fromAxes, originOf, product
from ...geometry.poses import Pose
from ...geometry.vectors import Vector, difference, moved
from ..settings import Settings
from .lookout import Sight
from .turning import Turning


class Shot(NamedTuple):
    """A view's pose, and the first fields of the Sight that it was made from."""

    sliceToRAS: Matrix
    mirrored: bool
    tool: Pose
    tip: Vector
    focus: Pose
    guidance: Guidance | None
    worldToAnatomy: Matrix | None


class Aim:
    def __init__(self, settings: Settings, convention: str) -> None:
        self.options = replace(settings, convention=settings.convention or convention)
        self.turning = Turning(self.options)
        self.anchor: Vector | None = None
        """Unless the centering is "tip": the point of the patient that stays in the middle of the view."""
        self._acrossTurning: Turning | None = None

    def inherit(self, old: Aim) -> None:
        """Keep as much history as still means the same under the new settings."""
        options, before = self.options, old.options
        if options.anatomy is not before.anatomy:
            return
        plan = (options.path, options.target)
        keepsAnchor = plan in ((before.path, before.target), (None, None)) or options.centering == "fixed"
        if options.centering == before.centering and keepsAnchor:
            self.anchor = old.anchor
        if (options.toolAxis, options.path) == (before.toolAxis, before.path):
            self.turning.inherit(old.turning)

    def straighten(self) -> None:
        self.turning.forget()
        self._acrossTurning = None
        if self.options.centering == "inView":
            self.anchor = None

    def shoot(self, sight: Sight, onScreen: Matrix, screen: Screen | None = None) -> tuple[Matrix, bool]:
        """SliceToRAS, and whether the picture is mirrored."""
        axes, mirrored = self.turning.orient(sight)
        origin = sight.focusInPatient.tip
        if self.options.centering != "tip":
            anchor = self.anchor or self._firstAnchor(sight, onScreen)
            self.anchor, origin = centred(anchor, origin, sight.tipInPatient, axes, screen)
        sliceToRAS = fromAxes(axes, origin)
        return product(sight.anatomyToWorld, sliceToRAS) if sight.anatomyToWorld else sliceToRAS, mirrored

    def acrossAxes(self, sight: Sight) -> tuple[Vector, Vector]:
        """The right and up, in the world, that this view would have if it were the perpendicular one."""
        if self._acrossTurning is None:
            self._acrossTurning = Turning(replace(self.options, view="perpendicular"))
        (right, up, _), _ = self._acrossTurning.orient(sight)
        toWorld = sight.anatomyToWorld
        return (applyToVector(toWorld, right), applyToVector(toWorld, up)) if toWorld else (right, up)

    def _firstAnchor(self, sight: Sight, onScreen: Matrix) -> Vector:
        start, guidance = originOf(onScreen), sight.guidance
        if guidance and self.options.centering == "inView":
            start = moved(guidance.target, difference(guidance.entry or guidance.target, guidance.target), 0.5)
        return applyToPoint(sight.worldToAnatomy, start) if sight.worldToAnatomy else start
