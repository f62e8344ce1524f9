"""Sampling a warped image on a straight lattice."""

from __future__ import annotations

import numpy as np
import vtk

from ...mrml.arrays import Array, filledLike, view
from ...mrml.vtkMatrices import homogeneous
from ..coordinateChange import Move, nearestRotation
from ..report import Refusal, Remarks
from ..transformParts import concatenate
from .lattice import Lattice, firstAndLast, voxelsOf

Extent = tuple[int, ...]

_MAX_VOXELS = 2**31
# A warp that pinches one spot must not multiply the size of the whole image without limit.
_MAX_REFINEMENT = 2


def requirePermission(resample: bool) -> None:
    if not resample:
        raise Refusal(
            "the transform is not linear, so its voxels would have to be resampled. "
            "Allow that with resample=True, or leave it under the transform."
        )


def latticeAfter(lattice: Lattice, extent: Extent, move: Move, remarks: Remarks) -> Lattice:
    """A right-handed lattice that turns with the image, and is fine enough to step over none of its voxels."""
    ijkToTarget = Move.linear(lattice.matrix).then(move)
    jacobians = ijkToTarget.jacobians(_samples(firstAndLast(extent), 9))
    flipped = np.linalg.det(jacobians) < 0
    if flipped.any() and not flipped.all():
        remarks.warn("the warp folds here, so part of the image is hidden behind another.")
    directions = nearestRotation(np.median(jacobians, axis=0) / lattice.spacing)
    directions[:, 2] *= np.sign(np.linalg.det(directions))
    voxelsPerMm = np.abs(np.linalg.pinv(jacobians) @ directions).max(axis=1)
    spacing = 1 / np.minimum(voxelsPerMm.max(axis=0), _MAX_REFINEMENT * np.median(voxelsPerMm, axis=0))
    # Counting from the first voxel's new place, a warp that only shifts the image changes no value.
    origin = ijkToTarget.points(firstAndLast(extent)[:1].astype(float), checked=False)[0]
    return Lattice.fromMatrix(homogeneous(directions * spacing, origin))


def extentAfter(lattice: Lattice, extent: Extent, move: Move, target: Lattice) -> Extent:
    """The voxels of `target` that the warped image covers."""
    box = firstAndLast(extent) + np.array([[-0.5], [0.5]])
    faces = _samples(box, 41)
    faces = faces[((faces == box[0]) | (faces == box[1])).any(axis=1)]
    covered = _ijkToIjk(lattice, move, target).points(np.vstack([faces, _samples(box, 9)]), checked=False)
    first, last = np.ceil(covered.min(axis=0)), np.floor(covered.max(axis=0))
    if not np.prod(last - first + 1) <= _MAX_VOXELS:
        raise Refusal("the warp spreads it over too many voxels, or gives positions that are not finite. Check it.")
    return tuple(int(index) for pair in zip(first, np.maximum(first, last), strict=True) for index in pair)


def resampled(
    image: vtk.vtkImageData,
    lattice: Lattice,
    move: Move,
    target: Lattice,
    padding: float,
    isLabels: bool,
    extent: Extent | None = None,
) -> vtk.vtkImageData:
    """The warped image on `target`, with unit spacing and no origin. Its extent need not start at zero."""
    forward = _ijkToIjk(lattice, move, target)
    # Sampling runs backward. Where that takes an iterated inverse, it has to find its answer all over the image.
    forward.inverse().points(forward.points(_samples(firstAndLast(image.GetExtent()), 17), checked=False))
    source = vtk.vtkImageData()
    source.SetExtent(image.GetExtent())
    scalars = image.GetPointData().GetScalars()
    source.GetPointData().SetScalars(_resamplable(scalars))
    reslice = vtk.vtkImageReslice()
    reslice.SetInputData(source)
    reslice.SetResliceTransform(concatenate(forward.inverse().steps))
    reslice.SetInterpolationMode(vtk.VTK_RESLICE_NEAREST if isLabels else vtk.VTK_RESLICE_LINEAR)
    reslice.SetBackgroundLevel(padding)
    reslice.SetOutputOrigin(0, 0, 0)
    reslice.SetOutputSpacing(1, 1, 1)
    reslice.SetOutputExtent(extent or extentAfter(lattice, image.GetExtent(), move, target))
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
    again = voxelsOf(resampled(image, lattice, move, target, padding, isLabels, result.GetExtent()))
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


def _samples(box: Array, count: int) -> Array:
    axes = np.linspace(box[0], box[1], count).T
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
