"""Where a node's own coordinates lie in the world, through linear or warping parents."""

from __future__ import annotations

import math

import slicer
import vtk

from ..errors import PoseError
from ..geometry.matrices import IDENTITY, LARGEST_ELEMENT, Matrix, applyToPoint, fromAxes, requireUsable
from ..geometry.vectors import DIRECTIONS, ORIGIN, Vector, difference, moved
from .contacts import placedIndices

_scratch = vtk.vtkMatrix4x4()


def elementsOf(matrix: vtk.vtkMatrix4x4) -> Matrix:
    elements: Matrix = matrix.GetData()
    return elements


def ijkToNode(volume: slicer.vtkMRMLVolumeNode) -> Matrix:
    volume.GetIJKToRASMatrix(_scratch)
    return elementsOf(_scratch)


def _warpToWorld(transformNode: slicer.vtkMRMLTransformNode, allowNonRigid: bool) -> vtk.vtkGeneralTransform:
    if not allowNonRigid:
        raise PoseError("its transform is warped (see allowNonRigid)")
    warp = vtk.vtkGeneralTransform()
    transformNode.GetTransformToWorld(warp)
    return warp


def toWorld(transformNode: slicer.vtkMRMLTransformNode | None, allowNonRigid: bool, near: Vector = ORIGIN) -> Matrix:
    """The matrix to the world, unchecked. For a warp, the one that matches it over a millimetre around `near`."""
    if transformNode is None:
        return IDENTITY
    if transformNode.IsTransformToWorldLinear():
        transformNode.GetMatrixTransformToWorld(_scratch)
        return elementsOf(_scratch)
    place = _warpToWorld(transformNode, allowNonRigid).TransformDoublePoint
    x, y, z = (
        difference(place(moved(near, DIRECTIONS[axis], 0.5)), place(moved(near, DIRECTIONS[axis], -0.5)))
        for axis in "RAS"
    )
    return fromAxes((x, y, z), difference(place(near), applyToPoint(fromAxes((x, y, z), ORIGIN), near)))


def usableToWorld(
    transformNode: slicer.vtkMRMLTransformNode | None, allowNonRigid: bool, near: Vector = ORIGIN
) -> Matrix:
    matrix = toWorld(transformNode, allowNonRigid, near)
    requireUsable(matrix, allowNonRigid)
    return matrix


def requireFinite(points: list[Vector]) -> None:
    if not all(math.hypot(*point) < LARGEST_ELEMENT for point in points):
        raise PoseError("its points are not finite")


def pointsInWorld(node: slicer.vtkMRMLTransformableNode, points: list[Vector], allowNonRigid: bool) -> list[Vector]:
    """Not through the node's own world getters: some lag behind while a parent is still announcing its move."""
    requireFinite(points)
    parent = node.GetParentTransformNode()
    matrix = usableToWorld(parent, allowNonRigid, points[-1])
    if parent is None or parent.IsTransformToWorldLinear():
        return [applyToPoint(matrix, point) for point in points]
    return list(map(_warpToWorld(parent, allowNonRigid).TransformDoublePoint, points))


def definedPoints(markups: slicer.vtkMRMLMarkupsNode, needed: int) -> list[Vector]:
    points = [tuple(markups.GetNthControlPointPosition(index)) for index in placedIndices(markups)]
    if len(points) < needed:
        raise PoseError(f"it has {len(points)} of the {needed} points that it needs")
    return points


def controlPointsInWorld(markups: slicer.vtkMRMLMarkupsNode, allowNonRigid: bool, needed: int = 2) -> list[Vector]:
    return pointsInWorld(markups, definedPoints(markups, needed), allowNonRigid)


def isInside(volume: slicer.vtkMRMLVolumeNode, point: Vector) -> bool:
    """`point` is in the world."""
    if volume.GetParentTransformNode() is not None:
        inNode = [0.0, 0.0, 0.0]
        volume.TransformPointFromWorld(point, inNode)
        point = (inNode[0], inNode[1], inNode[2])
    volume.GetRASToIJKMatrix(_scratch)
    indices = applyToPoint(elementsOf(_scratch), point)
    return all(
        -0.5 <= index <= size - 0.5 for index, size in zip(indices, volume.GetImageData().GetDimensions(), strict=True)
    )
