"""The parts of a transform: matrices and warps."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import slicer
import vtk
from vtk.util import numpy_support

from ..mrml.arrays import Array, view
from ..mrml.vtkMatrices import readMatrix, toVtkTransform
from .comparing import checksumAs
from .report import Refusal

# VTK iterates toward an inverse until it is within 0.01 mm, and returns its best guess if it gets stuck.
MAX_RESIDUAL_MM = 0.05


@dataclass(frozen=True, eq=False)
class Affine:
    matrix: Array

    @property
    def isIdentity(self) -> bool:
        return np.array_equal(self.matrix, np.eye(4))

    def inverse(self) -> Affine:
        return Affine(np.linalg.inv(self.matrix))

    def points(self, points: Array, checked: bool = True) -> Array:
        moved: Array = points @ self.matrix[:3, :3].T.copy()
        moved += self.matrix[:3, 3]
        return moved

    def linearised(self, points: Array, checked: bool = True) -> tuple[Array, Array]:
        return self.points(points), self.matrix[None, :3, :3]

    def withNormals(self, points: Array, normals: Array) -> tuple[Array, Array]:
        return self.points(points), normals @ np.linalg.inv(self.matrix[:3, :3])

    def asTransform(self) -> vtk.vtkAbstractTransform:
        return toVtkTransform(self.matrix)

    def signature(self) -> list[Any]:
        return list(self.matrix.tolist())


@dataclass(frozen=True, eq=False)
class Warp:
    transform: vtk.vtkAbstractTransform
    owner: str

    @property
    def isInverted(self) -> bool:
        self.transform.Update()
        return isinstance(self.transform, vtk.vtkWarpTransform) and bool(self.transform.GetInverseFlag())

    def inverse(self) -> Warp:
        return self._inverse

    def points(self, points: Array, checked: bool = True) -> Array:
        target = vtk.vtkPoints()
        target.SetDataTypeToDouble()
        self.transform.TransformPoints(_finitePoints(points), target)
        return self._checked(points, view(target.GetData()), checked)

    def linearised(self, points: Array, checked: bool = True) -> tuple[Array, Array]:
        """The moved points and the Jacobians there, in one pass: VTK carries the three unit vectors along."""
        if not len(points):
            return points, np.zeros((0, 3, 3))
        units = {name: np.tile(unit, (len(points), 1)) for name, unit in zip("XYZ", np.eye(3), strict=True)}
        moved, columns = self._carried(points, units, checked)
        return moved, np.stack(columns, axis=-1)

    def withNormals(self, points: Array, normals: Array) -> tuple[Array, Array]:
        moved, (turned,) = self._carried(points, {"normals": normals.astype(float)}, checked=True)
        return moved, turned

    def asTransform(self) -> vtk.vtkAbstractTransform:
        return self.transform

    def copy(self) -> Warp:
        self.transform.Update()
        transform = self.transform.MakeTransform()
        slicer.vtkMRMLTransformNode.DeepCopyTransform(transform, self.transform)
        return Warp(transform, self.owner)

    def signature(self) -> list[Any]:
        """Tells one warp from another, and survives a transform file, which may change the type of its numbers."""
        return [self.isInverted, self._checksum]

    @cached_property
    def _inverse(self) -> Warp:
        return Warp(self.transform.GetInverse(), self.owner)

    @cached_property
    def _checksum(self) -> int:
        warp, values, scale, shift = self.transform, np.zeros(1), 1.0, 0.0
        warp.Update()
        if isinstance(warp, vtk.vtkThinPlateSplineTransform):
            landmarks = [warp.GetSourceLandmarks(), warp.GetTargetLandmarks()]
            values = np.array([view(points.GetData()) for points in landmarks if points is not None])
        elif isinstance(warp, vtk.vtkGridTransform) and warp.GetDisplacementGrid() is not None:
            values = view(warp.GetDisplacementGrid().GetPointData().GetScalars())
            scale, shift = warp.GetDisplacementScale(), warp.GetDisplacementShift()
        elif isinstance(warp, vtk.vtkBSplineTransform) and warp.GetCoefficientData() is not None:
            values = view(warp.GetCoefficientData().GetPointData().GetScalars())
        return checksumAs(values, lambda part: (part.astype(float) * scale + shift).astype(np.float32) + np.float32(0))

    def _carried(self, points: Array, arrays: dict[str, Array], checked: bool) -> tuple[Array, list[Array]]:
        """The arrays are vectors, but for one named "normals". They become zero where the warp is singular."""
        cloud = vtk.vtkPolyData()
        cloud.SetPoints(_finitePoints(points))
        data = cloud.GetPointData()
        for name, values in arrays.items():
            array = numpy_support.numpy_to_vtk(values)
            array.SetName(name)
            data.AddArray(array)
        data.SetActiveNormals("normals")
        mover = vtk.vtkTransformFilter()
        mover.SetTransform(self.transform)
        mover.SetTransformAllInputVectors("normals" not in arrays)
        mover.SetInputData(cloud)
        mover.Update()
        result = mover.GetOutput()
        carried = [view(array) for array in map(result.GetPointData().GetArray, arrays)]
        for values in carried:
            values[~np.isfinite(values)] = 0
        return self._checked(points, view(result.GetPoints().GetData()), checked), carried

    def _checked(self, points: Array, moved: Array, checked: bool) -> Array:
        """A point that was not finite stays as it was."""
        if not np.isfinite(points).all():
            usable = np.asarray(np.isfinite(points).all(axis=1))
            self._checked(points[usable], moved[usable], checked)
            return np.where(usable[:, None], moved, points)
        if checked and not np.isfinite(moved).all():
            raise Refusal(f"the warp {self.owner} gives positions that are not finite. Repair or replace it.")
        if checked and self.isInverted:
            residual = np.linalg.norm(self.inverse().points(moved, checked=False) - points, axis=1).max(initial=0)
            if not residual <= MAX_RESIDUAL_MM:
                raise Refusal(
                    f"the inverse of the warp {self.owner} misses by {residual:.3g} mm, as happens where a warp folds. "
                    "Use a smoother warp, or one that was computed in the other direction."
                )
        return moved


def _finitePoints(points: Array) -> vtk.vtkPoints:
    result = vtk.vtkPoints()
    result.SetData(numpy_support.numpy_to_vtk(np.where(np.isfinite(points), points, np.float64(0))))
    return result


Step = Affine | Warp


def stepsOf(transform: vtk.vtkAbstractTransform | None, owner: str) -> list[Step]:
    """The parts of a transform, in the order in which they act on a point."""
    parts = vtk.vtkCollection()
    slicer.vtkMRMLTransformNode.FlattenGeneralTransform(parts, transform)
    return [
        Affine(readMatrix(part.GetMatrix())) if isinstance(part, vtk.vtkHomogeneousTransform) else Warp(part, owner)
        for part in parts
    ]


def concatenate(steps: list[Step]) -> vtk.vtkAbstractTransform:
    if len(steps) == 1:
        return steps[0].asTransform()
    chain = vtk.vtkGeneralTransform()
    chain.PostMultiply()
    for step in steps:
        chain.Concatenate(step.asTransform())
    return chain
