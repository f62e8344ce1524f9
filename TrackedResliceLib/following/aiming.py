"""From a driver and settings to SliceToRAS. Reads nodes and writes none."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import slicer

from ..errors import PoseError
from ..geometry.guidance import Guidance, guide
from ..geometry.matrices import Matrix, fromAxes, originOf, orthonormalised, product, rigidInverse
from ..geometry.options import History
from ..geometry.orienting import orient
from ..geometry.poses import Pose
from ..geometry.vectors import Vector, difference, dot, moved
from ..geometry.views import VIEWS
from ..mrml.placement import usableToWorld
from .drivers import Reading, controlPointsInWorld, kindOf
from .settings import Settings


class Shot(NamedTuple):
    """A view's pose and what it was made from, in world coordinates."""

    sliceToRAS: Matrix
    mirrored: bool
    tip: Vector
    tool: Pose
    """The driver's own pose. Except along a curve, it is before the tip offset."""
    guidance: Guidance | None
    worldToAnatomy: Matrix | None


class Aim:
    """One view's way from pose to plane, with its history."""

    def __init__(self, driver: slicer.vtkMRMLNode, settings: Settings, convention: str) -> None:
        self.kind = kindOf(driver)
        self.options = replace(settings, convention=settings.convention or convention)
        alongCurve = settings.tipOffset if self.kind.isCurved else 0.0
        self.reading = Reading(driver, settings.toolAxis, settings.allowNonRigid, alongCurve)
        self.straightOffset = settings.tipOffset - alongCurve
        self.history = History(settings.hysteresis)
        self.sharesAxisChoice = VIEWS[settings.view].sharesAxisChoice
        self.anchor: Vector | None = None
        """For centering "fixed": the point of the patient that stays in the middle of the view."""

    @property
    def axisKey(self) -> tuple[object, ...]:
        """Equal for views that look along or across the same line."""
        driver, toolAxis, _, alongCurve = self.reading
        return (driver, toolAxis[1], alongCurve, self.options.path, self.options.anatomy)

    def shoot(self, poses: dict[Reading, Pose], onScreen: Matrix) -> Shot:
        """`poses` holds what other views have read in this update. Raises a PoseError that names the node at fault."""
        options = self.options
        guidance = worldToAnatomy = None
        culprit = self.reading.driver
        try:
            tool = poses.get(self.reading)
            if tool is None:
                tool = poses[self.reading] = self.kind.pose(self.reading)
            pose = tool.advanced(self.straightOffset) if self.straightOffset else tool
            if (culprit := options.path) is not None:
                guidance = guide(pose, *controlPointsInWorld(culprit, options.allowNonRigid)[:2])
                pose = guidance.onPath
            if (culprit := options.anatomy) is not None:
                anatomyToWorld = orthonormalised(usableToWorld(culprit, options.allowNonRigid))
                worldToAnatomy = rigidInverse(anatomyToWorld)
        except PoseError as error:
            raise PoseError(f"{culprit.GetName()} is unusable: {error}") from None

        inPatient = pose.transformed(worldToAnatomy) if worldToAnatomy else pose
        axes, mirrored = orient(inPatient, options, self.history)
        origin = inPatient.tip
        if options.centering == "fixed":
            if self.anchor is None:
                self.anchor = originOf(product(worldToAnatomy, onScreen) if worldToAnatomy else onScreen)
            origin = moved(self.anchor, axes[2], dot(difference(origin, self.anchor), axes[2]))
        sliceToRAS = fromAxes(axes, origin)
        if worldToAnatomy:
            sliceToRAS = product(anatomyToWorld, sliceToRAS)
        return Shot(sliceToRAS, mirrored, pose.tip, tool, guidance, worldToAnatomy)
