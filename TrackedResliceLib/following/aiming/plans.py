"""A view's `path` and `target`, and the tool against them."""

from __future__ import annotations

import slicer

from ...errors import PoseError
from ...geometry.guidance import Guidance, guide, guideAlongLine, limitFor
from ...geometry.poses import Pose, linePose
from ...geometry.vectors import Vector
from ...mrml.placement import controlPointsInWorld, definedPoints
from ..settings import Settings
from .curves import Curve, curveOf

_AHEAD_ON_A_CURVE_MM = 10.0


def unusable(node: slicer.vtkMRMLNode, error: PoseError) -> PoseError:
    return type(error)(f"{node.GetName()} is unusable: {error}")


class Plan:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._target: Vector | None = None
        self._line: tuple[Vector, Pose] | None = None
        """A straight path's entry, and its end."""
        self.curve: Curve | None = None
        self.position: float | None = None
        """Where the tip last was along a curved path."""
        self.wasAligned = False
        self._targetPosition: tuple[object, float | None] = (None, None)

    def read(self) -> None:
        """Where the plan's nodes are now. Raises a PoseError that names the one at fault."""
        settings = self._settings
        node = settings.target
        try:
            if node is not None:
                index = int(node.IsA("vtkMRMLMarkupsLineNode"))
                self._target = controlPointsInWorld(node, settings.allowNonRigid, index + 1)[index]
            node = settings.path
            if node is not None and node.IsA("vtkMRMLMarkupsCurveNode"):
                self.curve = curveOf(node, settings.allowNonRigid, settings.steady)
            elif node is not None:
                entry, end = controlPointsInWorld(node, settings.allowNonRigid)[:2]
                self._line = (entry, linePose(entry, end))
        except PoseError as error:
            raise unusable(node, error) from None

    def guide(self, tool: Pose) -> Guidance:
        limit, target = limitFor(self._settings.tolerance, self.wasAligned), self._target
        if self._line is not None:
            entry, end = self._line
            guidance = guideAlongLine(tool, entry, end, target or end.tip, limit)
        elif self.curve is not None:
            guidance = self._alongCurve(self.curve, tool, target, limit)
        else:
            assert target is not None
            guidance = guide(tool, target, limit)
        self.wasAligned = guidance.aligned
        return guidance

    def _alongCurve(self, curve: Curve, tool: Pose, target: Vector | None, limit: float) -> Guidance:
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
