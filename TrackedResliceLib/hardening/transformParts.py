"""The parts of a transform: matrices and warps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import slicer
import vtk
from vtk.util import numpy_support

from ..mrml.arrays import Array, view
from ..mrml.vtkMatrices import readMatrix, toVtkTransform
from .comparing import checksum
from .report import Refusal

# VTK iterates toward an inverse until it is within 0.01 mm, and returns its best guess if it gets stuck.
MAX_RESIDUAL_MM = 0.05
_DIFFERENCE_MM = 0.01


@dataclass(frozen=True, eq=False)
class Affine:
    matrix: Array

    def inverse(self) -> Affine:
        return Affine(np.linalg.inv(self.matrix))

    def points(self, points: Array, checked: bool = True) -> Array:
        moved: Array = points @ self.matrix[:3, :3].T + self.matrix[:3, 3]
        return moved

    def jacobians(self, points: Array) -> Array:
        return self.matrix[None, :3, :3]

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
        return Warp(self.transform.GetInverse(), self.owner)

    def points(self, points: Array, checked: bool = True) -> Array:
        source, target = vtk.vtkPoints(), vtk.vtkPoints()
        usable = np.isfinite(points).all(axis=1)
        source.SetData(numpy_support.numpy_to_vtk(points[usable].astype(float), deep=True))
        target.SetDataTypeToDouble()
        self.transform.TransformPoints(source, target)
        moved = points.astype(float)
        moved[usable] = view(target.GetData())
        if checked and usable.any():
            self._check(points[usable], moved[usable])
        return moved

    def jacobians(self, points: Array) -> Array:
        """By central differences of the forward warp. Those of an iterated inverse would be mostly noise."""
        if self.isInverted:
            return np.linalg.pinv(self.inverse().jacobians(self.points(points, checked=False)))
        step = self._differenceStep()
        offsets = np.eye(3) * step
        columns = [self.points(points + offset, False) - self.points(points - offset, False) for offset in offsets]
        return np.asarray(np.nan_to_num(np.stack(columns, axis=-1) / (2 * step)))

    def asTransform(self) -> vtk.vtkAbstractTransform:
        return self.transform

    def copy(self) -> Warp:
        self.transform.Update()
        transform = self.transform.MakeTransform()
        slicer.vtkMRMLTransformNode.DeepCopyTransform(transform, self.transform)
        return Warp(transform, self.owner)

    def signature(self) -> list[Any]:
        """Tells one warp from another, and survives a transform file, which may change the type of its numbers."""
        return [self.isInverted, checksum(self._parameters().astype(np.float32) + np.float32(0))]

    def _differenceStep(self) -> float:
        """VTK rounds a place in a grid to 2⁻¹⁶ of a cell, so a coarse grid needs a longer step."""
        grid = self.transform.GetDisplacementGrid() if isinstance(self.transform, vtk.vtkGridTransform) else None
        return _DIFFERENCE_MM if grid is None else float(np.abs(grid.GetSpacing()).min()) / 32

    def _parameters(self) -> Array:
        warp = self.transform
        if isinstance(warp, vtk.vtkThinPlateSplineTransform):
            landmarks = [warp.GetSourceLandmarks(), warp.GetTargetLandmarks()]
            return np.array([view(points.GetData()) for points in landmarks if points is not None])
        if isinstance(warp, vtk.vtkGridTransform) and warp.GetDisplacementGrid() is not None:
            values = view(warp.GetDisplacementGrid().GetPointData().GetScalars()).astype(float)
            return np.asarray(values * warp.GetDisplacementScale() + warp.GetDisplacementShift())
        if isinstance(warp, vtk.vtkBSplineTransform) and warp.GetCoefficientData() is not None:
            return view(warp.GetCoefficientData().GetPointData().GetScalars())
        return np.zeros(1)

    def _check(self, points: Array, moved: Array) -> None:
        if not np.isfinite(moved).all():
            raise Refusal(f"the warp {self.owner} gives positions that are not finite. Repair or replace it.")
        if self.isInverted:
            residual = np.linalg.norm(self.inverse().points(moved, checked=False) - points, axis=1).max()
            if not residual <= MAX_RESIDUAL_MM:
                raise Refusal(
                    f"the inverse of the warp {self.owner} misses by {residual:.3g} mm, as happens where a warp folds. "
                    "Use a smoother warp, or one that was computed in the other direction."
                )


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
