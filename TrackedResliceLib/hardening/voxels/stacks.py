"""Warps that only shift whole slices, as Slicer's DICOM loader makes for a gantry tilt or for uneven spacing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import vtk

from ...mrml.arrays import Array, imageOf
from ...mrml.vtkMatrices import homogeneous
from ..coordinateChange import Move
from ..transformParts import Warp
from .lattice import Grid, Lattice

# Scanners round positions to a tenth of a millimetre at worst.
_ROUNDING_MM = 0.1
# VTK iterates toward an inverse until it is within 0.01 mm.
_INVERSE_MM = 0.02


@dataclass(frozen=True, eq=False)
class Stack:
    axis: int
    """That which counts the slices."""
    edges: Array
    """The columns are the steps from voxel to voxel within a slice. Column `axis` is the slices' unit normal."""
    corners: Array
    """The first voxel of each slice."""

    @classmethod
    def of(cls, grid: Grid, move: Move) -> Stack | None:
        """None unless the slices along some axis stay flat, square, parallel and in their order."""
        ijkToTarget = Move.linear(grid.lattice.matrix).then(move)
        jacobian = ijkToTarget.jacobians(grid.ends.mean(axis=0, keepdims=True))[0]
        # A tilt shifts the planes of two axes. The scanner's slices are those with square pixels.
        for axis in sorted((2, 1, 0), key=lambda each: not np.isclose(*np.delete(grid.lattice.spacing, each))):
            u, v = jacobian[:, (axis + 1) % 3], jacobian[:, (axis + 2) % 3]
            lengths = np.linalg.norm([u, v], axis=1)
            if grid.sizes[axis] < 2 or not abs(u @ v) < 1e-4 * lengths.prod():
                continue
            edges = np.roll(np.column_stack([np.cross(u, v) / lengths.prod(), u, v]), axis, axis=1)
            indices = grid.lines(axis, 9)
            inSlice = (indices - grid.ends[0]) * (np.arange(3) != axis)
            corners = (
                ijkToTarget.points(indices.reshape(-1, 3), checked=False).reshape(indices.shape) - inSlice @ edges.T
            )
            stack = cls(axis, edges, corners[0])
            gaps = np.diff(stack.heights)
            if np.ptp(corners, axis=0).max() < 0.01 * lengths.min() and ((gaps > 0).all() or (gaps < 0).all()):
                return stack
        return None

    @property
    def heights(self) -> Array:
        return np.asarray((self.corners - self.corners[0]) @ self.edges[:, self.axis])

    @property
    def thinnest(self) -> float:
        return float(np.abs(np.diff(self.heights)).min())

    def spacing(self, growth: int) -> float:
        """The widest that puts a plane on every slice. Without one, the thinnest gap, as far as `growth` allows."""
        heights = np.abs(self.heights)
        spacings = heights[-1] / np.arange(len(heights) - 1, growth * (len(heights) - 1) + 1)
        return float(next(filter(self._fits, spacings), max(self.thinnest, spacings[-1])))

    def lattice(self, spacing: float) -> Lattice:
        return Lattice.fromMatrix(
            homogeneous(self.edges * np.where(np.arange(3) == self.axis, spacing, 1), self.corners[0])
        )

    def snap(self, grid: Grid, spacing: float) -> Move:
        """Pulls a sample that all but meets a slice onto it, so that no trace of the next is blended in."""
        if not self._fits(spacing):
            return Move([])
        cells = int(np.clip(self.thinnest / (self._misfit(spacing) + _INVERSE_MM), 3, 64))
        nodes = np.arange(-cells, cells * grid.sizes[self.axis] + 1)
        distances = (nodes + 1) % cells - 1
        shifts = np.outer(np.where(distances <= 1, -distances / cells, 0), np.eye(3)[self.axis])
        field = imageOf(np.moveaxis(shifts[:, None, None], 0, 2 - self.axis))
        field.SetOrigin(grid.ends[0] - 1)
        field.SetSpacing([1 / cells] * 3)
        pull = vtk.vtkGridTransform()
        pull.SetInterpolationModeToLinear()
        pull.SetDisplacementGridData(field)
        fromIjk = Move.linear(grid.lattice.matrix)
        return fromIjk.inverse().then(Move([Warp(pull, "")])).then(fromIjk)

    def _misfit(self, spacing: float) -> float:
        planes = self.heights / spacing
        return float(np.abs(planes - np.rint(planes)).max() * spacing)

    def _fits(self, spacing: float) -> bool:
        return self._misfit(spacing) <= min(_ROUNDING_MM, spacing / 5, self.thinnest / 4)
