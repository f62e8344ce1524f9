"""Sampling a warped image on a straight lattice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import vtk

from ...mrml.arrays import filledLike, view
from ..coordinateChange import Move
from ..report import Refusal
from ..transformParts import concatenate
from .lattice import Extent, Grid, Lattice, samplesIn, voxelsOf

_MAX_VOXELS = 2**31
# In voxels. A plane right on the image's rim counts as outside it, however it is rounded.
_RIM = 0.01


@dataclass(frozen=True)
class Target:
    """Where a node's voxels go."""

    lattice: Lattice
    forward: Move
    backward: Move
    """From the new coordinates to where a value is read."""
    extent: Extent | None = None
    """None for as much as each image covers."""
    warnings: Sequence[str] = ()

    def extentFor(self, grid: Grid) -> Extent:
        return self.extent or extentAfter(grid, self.forward, self.lattice)


def requirePermission(resample: bool) -> None:
    if not resample:
        raise Refusal(
            "the transform is not linear, so its voxels would have to be resampled. "
            "Allow that with resample=True, or leave it under the transform."
        )


def extentAfter(grid: Grid, move: Move, target: Lattice) -> Extent:
    """The voxels of `target` that the moved grid covers."""
    box = grid.ends + np.array([[-0.5], [0.5]])
    faces = samplesIn(box, 41)
    faces = faces[((faces == box[0]) | (faces == box[1])).any(axis=1)]
    edges = [grid.lines(axis, 2).reshape(-1, 3) for axis in range(3)]  # Each slice may be shifted by itself.
    covered = _ijkToIjk(grid.lattice, move, target).points(np.vstack([faces, *edges, samplesIn(box, 9)]), checked=False)
    first, last = np.ceil(covered.min(axis=0) + _RIM), np.floor(covered.max(axis=0) - _RIM)
    if not np.prod(last - first + 1) <= _MAX_VOXELS:
        raise Refusal("it would be spread over too many voxels, or the warp gives positions that are not finite.")
    return Grid.between(target, first, np.maximum(first, last)).extent


def resampled(image: vtk.vtkImageData, lattice: Lattice, target: Target, isLabels: bool) -> vtk.vtkImageData:
    """The image on `target`, with unit spacing and no origin. Its extent need not start at zero."""
    grid = Grid(lattice, image.GetExtent())
    forward = _ijkToIjk(lattice, target.forward, target.lattice)
    # Sampling runs backward. Where that takes an iterated inverse, it has to find its answer all over the image.
    forward.inverse().points(forward.points(samplesIn(grid.ends, 17), checked=False))
    source = vtk.vtkImageData()
    source.SetExtent(image.GetExtent())
    scalars = image.GetPointData().GetScalars()
    source.GetPointData().SetScalars(_resamplable(scalars))
    reslice = vtk.vtkImageReslice()
    reslice.SetInputData(source)
    reslice.SetResliceTransform(concatenate(_ijkToIjk(target.lattice, target.backward, lattice).steps))
    reslice.SetInterpolationMode(vtk.VTK_RESLICE_NEAREST if isLabels else vtk.VTK_RESLICE_LINEAR)
    reslice.SetBackgroundLevel(paddingOf(image, isLabels))
    reslice.SetOutputOrigin(0, 0, 0)
    reslice.SetOutputSpacing(1, 1, 1)
    reslice.SetOutputExtent(target.extentFor(grid))
    reslice.Update()
    if reslice.GetOutput().GetPointData().GetScalars() is None:
        raise Refusal("there is not enough memory to resample it. Crop it first.")
    result = vtk.vtkImageData()
    result.ShallowCopy(reslice.GetOutput())
    if result.GetScalarType() != scalars.GetDataType():
        result.GetPointData().SetScalars(filledLike(scalars, np.rint(view(result.GetPointData().GetScalars()))))
    result.GetPointData().GetScalars().SetName(scalars.GetName())
    return result


def isSourceOf(
    image: vtk.vtkImageData, lattice: Lattice, result: vtk.vtkImageData, target: Lattice, isLabels: bool, move: Move
) -> bool:
    """Whether resampling gives `result` again, but for the rounding of a transform that has been in a file."""
    padding, found = paddingOf(image, isLabels), voxelsOf(result)
    again = voxelsOf(resampled(image, lattice, Target(target, move, move.inverse(), result.GetExtent()), isLabels))
    low, high = image.GetPointData().GetScalars().GetFiniteRange()
    tolerance = 0 if isLabels else max(1e-3 * (high - low), int(found.dtype.kind != "f" and high > low))
    if again.shape != found.shape:
        return False
    misses = sum(np.count_nonzero(np.abs(a.astype(float) - b) > tolerance) for a, b in zip(again, found, strict=True))
    return bool(misses <= 0.01 * np.count_nonzero(found != padding))


def paddingOf(image: vtk.vtkImageData, isLabels: bool) -> float:
    scalars = image.GetPointData().GetScalars()
    return 0 if isLabels or scalars.GetNumberOfComponents() > 1 else float(scalars.GetFiniteRange()[0])


def _resamplable(scalars: vtk.vtkDataArray) -> vtk.vtkDataArray:
    """VTK crashes on resampling 64-bit integers, which are what numpy makes unless told otherwise."""
    values = view(scalars)
    if values.dtype.kind == "f" or values.itemsize < 8:
        return scalars
    if max(int(values.max()), -int(values.min())) > 2**53:
        raise Refusal("its voxels are integers beyond 2⁵³, which resampling would round. Renumber them first.")
    return filledLike(scalars, values, vtk.VTK_DOUBLE)


def _ijkToIjk(lattice: Lattice, move: Move, target: Lattice) -> Move:
    return Move.linear(lattice.matrix).then(move).then(Move.linear(target.matrix).inverse())
