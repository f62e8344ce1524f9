"""A view's `path` and `target`, and the tool against them."""

from __future__ import annotations

import slicer

from ...errors import PoseError
from ...geometry.guidance import Guidance, guide, limitFor
from ...geometry.poses import Pose, linePose
from ...geometry.vectors import Vector, difference, dot
from ...mrml.placement import controlPointsInWorld, definedPoints
from ..settings import Settings
from .curves import Curve, curveOf

_AHEAD_ON_A_CURVE_MM = 10.0


def unusable(node: slicer.vtkMRMLNode, error: PoseError) -> PoseError:
    return type(error)(f"{node.GetName()} is unusable: {error}")


class Plan:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._isCurved = settings.path is not None and bool(settings.path.IsA("vtkMRMLMarkupsCurveNode"))
        self.curve: Curve | None = None
        self.position: float | None = None
        """Where the tip last was along a curved path."""
        self.wasAligned = False
        self._targetPosition: tuple[object, float | None] = (None, None)

    def guide(self, tool: Pose) -> Guidance:
        settings = self._settings
        limit, target = limitFor(settings.tolerance, self.wasAligned), self._target()
        try:
            if settings.path is None:
                assert target is not None
                guidance = guide(tool, target, limit)
            else:
                guidance = (self._alongCurve if self._isCurved else self._alongLine)(tool, target, limit)
        except PoseError as error:
            raise unusable(settings.path, error) from None
        self.wasAligned = guidance.aligned
        return guidance

    def _target(self) -> Vector | None:
        node = self._settings.target
        if node is None:
            return None
        index = int(node.IsA("vtkMRMLMarkupsLineNode"))
        try:
            return controlPointsInWorld(node, self._settings.allowNonRigid, index + 1)[index]
        except PoseError as error:
            raise unusable(node, error) from None

    def _alongLine(self, tool: Pose, target: Vector | None, limit: float) -> Guidance:
        entry, end = controlPointsInWorld(self._settings.path, self._settings.allowNonRigid)[:2]
        path = linePose(entry, end)
        onPath = path.advanced(dot(difference(tool.tip, end), path.forward))
        target = target or end
        return guide(tool, target, limit, onPath, dot(difference(target, tool.tip), path.forward), entry=entry)

    def _alongCurve(self, tool: Pose, target: Vector | None, limit: float) -> Guidance:
        curve = self.curve = curveOf(self._settings.path, self._settings.allowNonRigid, self._settings.steady)
        position = self.position = curve.nearest(tool.tip, self.position)
        end = curve.length if target is None else self._positionOf(target, curve)
        target = target or curve.poseAt(end).tip
        isNearEnd = end - position <= _AHEAD_ON_A_CURVE_MM
        aimAt = target if isNearEnd else curve.poseAt(position + _AHEAD_ON_A_CURVE_MM).tip
        return guide(tool, target, limit, curve.poseAt(position), end - position, aimAt)

    def _positionOf(self, target: Vector, curve: Curve) -> float:
        """The whole curve is searched only after an edit of either."""
        edits = (curve.shape, definedPoints(self._settings.target, 1))
        position = curve.nearest(target, self._targetPosition[1] if self._targetPosition[0] == edits else None)
        self._targetPosition = (edits, position)
        return position
