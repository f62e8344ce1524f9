"""A markups curve, measured once for each of its shapes. A rigid move of its parent needs no new measuring."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import slicer

from ...errors import PoseError
from ...geometry.curves.polylines import Polyline
from ...geometry.curves.twistFree import TwistFree
from ...geometry.matrices import IDENTITY, Matrix, applyToPoint, applyToVector, isPlainlyRigid, pointBefore
from ...geometry.poses import Pose
from ...geometry.vectors import Vector, unit
from ...mrml.nodes import chainOf
from ...mrml.placement import definedPoints, pointsInWorld, requireFinite, usableToWorld


class Shape:
    def __init__(self, points: list[Vector], wraps: bool, stamp: object) -> None:
        self.polyline = Polyline(points, wraps)
        self.stamp = stamp

    @cached_property
    def twistFree(self) -> TwistFree:
        return TwistFree(self.polyline)


class Curve(NamedTuple):
    shape: Shape
    toWorld: Matrix

    @property
    def length(self) -> float:
        return self.shape.polyline.length

    def poseAt(self, position: float) -> Pose:
        point, forward, _, _ = self.shape.polyline.placeAt(position)
        return Pose(applyToPoint(self.toWorld, point), unit(applyToVector(self.toWorld, forward)), along=position)

    def nearest(self, point: Vector, start: float | None = None) -> float:
        return self.shape.polyline.nearest(pointBefore(self.toWorld, point), start)


_shapes: WeakKeyDictionary[slicer.vtkMRMLMarkupsCurveNode, dict[bool, Shape]] = WeakKeyDictionary()


def curveOf(node: slicer.vtkMRMLMarkupsCurveNode, allowNonRigid: bool, mayWrap: bool = False) -> Curve:
    """With `mayWrap` a closed curve goes round and round. Without, it ends at its first point as an open one does."""
    samples, parent = node.GetCurvePoints(), node.GetParentTransformNode()
    toWorld = usableToWorld(parent, allowNonRigid)
    keepsShape = not allowNonRigid or parent is None or (parent.IsTransformToWorldLinear() and isPlainlyRigid(toWorld))
    parents = () if keepsShape else [link.GetTransformToParent().GetMTime() for link in chainOf(parent)]
    stamp, wraps = (samples and samples.GetMTime(), parents), mayWrap and bool(node.GetCurveClosed())
    shapes = _shapes.setdefault(node, {})
    if wraps not in shapes or shapes[wraps].stamp != stamp:
        definedPoints(node, 2)
        if samples is None or samples.GetNumberOfPoints() < 2:
            raise PoseError("it has no length")
        points = [samples.GetPoint(index) for index in range(samples.GetNumberOfPoints())]
        requireFinite(points)
        shapes[wraps] = Shape(points if keepsShape else pointsInWorld(node, points, allowNonRigid), wraps, stamp)
    return Curve(shapes[wraps], toWorld if keepsShape else IDENTITY)
