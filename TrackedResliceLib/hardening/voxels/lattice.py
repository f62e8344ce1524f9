"""Where the voxels of an image lie."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import slicer
import vtk

from ...mrml.arrays import Array, view
from ...mrml.vtkMatrices import homogeneous, readMatrix, toVtkMatrix
from ..coordinateChange import MAX_MISPLACEMENT_MM, faultOf, misplacementBySquaring
from ..records.originals import NotItsOwn
from ..report import Refusal, Remarks

Extent = tuple[int, ...]

_FILE_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Lattice:
    """In the three parts that Slicer stores, because their product does not split up again bit for bit."""

    directions: Array
    spacing: Array
    origin: Array

    @classmethod
    def of(cls, holder: slicer.vtkMRMLVolumeNode | slicer.vtkOrientedImageData) -> Lattice:
        isVolume = isinstance(holder, slicer.vtkMRMLVolumeNode)
        directions = readMatrix(holder.GetIJKToRASDirectionMatrix if isVolume else holder.GetDirectionMatrix)
        return cls(directions[:3, :3], np.array(holder.GetSpacing()), np.array(holder.GetOrigin()))

    @classmethod
    def fromMatrix(cls, ijkToParent: Array) -> Lattice:
        if fault := faultOf(ijkToParent):
            raise Refusal(f"the matrix that places its voxels {fault}. Correct its spacing and directions first.")
        spacing = np.linalg.norm(ijkToParent[:3, :3], axis=0)
        return cls(ijkToParent[:3, :3] / spacing, spacing, ijkToParent[:3, 3])

    @classmethod
    def fromFacts(cls, facts: dict[str, Any]) -> Lattice:
        return cls(np.array(facts["directions"]), np.array(facts["spacing"]), np.array(facts["origin"]))

    def facts(self) -> dict[str, Any]:
        return {name: getattr(self, name).tolist() for name in ("directions", "spacing", "origin")}

    @property
    def matrix(self) -> Array:
        return homogeneous(self.directions * self.spacing, self.origin)

    @property
    def isLeftHanded(self) -> bool:
        return bool(np.linalg.det(self.matrix) < 0)

    def moved(self, matrix: Array) -> Lattice:
        return Lattice.fromMatrix(matrix @ self.matrix)

    def isLike(self, other: Lattice) -> bool:
        """But for the rounding of a NIfTI file, which has 32-bit floats."""
        sizes = np.append(self.spacing, max(np.abs(self.origin).max(), self.spacing.min()))
        return bool((np.abs(self.matrix - other.matrix) <= _FILE_ROUNDING * sizes).all())

    def meets(self, toIjk: Array) -> Array:
        """Whether its voxels are those of other lattices, counted from anywhere and in any order: (n, 4, 4) to n."""
        relative = (toIjk @ self.matrix)[:, :3]
        whole = np.rint(relative)
        isWhole = (np.abs(relative - whole) <= (1e-5, 1e-5, 1e-5, 1e-2)).all(axis=(1, 2))
        return np.asarray(isWhole & (np.abs(whole[..., :3]).sum(axis=1) == 1).all(axis=1))

    def applyTo(self, holder: slicer.vtkMRMLVolumeNode | slicer.vtkOrientedImageData) -> None:
        isVolume = isinstance(holder, slicer.vtkMRMLVolumeNode)
        setDirections = holder.SetIJKToRASDirectionMatrix if isVolume else holder.SetDirectionMatrix
        # The setters ignore a change in the last digit, so go by way of other values.
        setDirections(toVtkMatrix(self.directions + 1))
        holder.SetSpacing(*(self.spacing + 1))
        holder.SetOrigin(*(self.origin + 1))
        setDirections(toVtkMatrix(self.directions))
        holder.SetSpacing(*self.spacing)
        holder.SetOrigin(*self.origin)


@dataclass(frozen=True, eq=False)
class Grid:
    """A box of a lattice's voxels."""

    lattice: Lattice
    extent: Extent

    @classmethod
    def of(cls, image: slicer.vtkOrientedImageData) -> Grid:
        return cls(Lattice.of(image), image.GetExtent())

    @classmethod
    def between(cls, lattice: Lattice, first: Array, last: Array) -> Grid:
        return cls(lattice, tuple(int(index) for pair in zip(first, last, strict=True) for index in pair))

    @property
    def ends(self) -> Array:
        return firstAndLast(self.extent).astype(float)

    @property
    def sizes(self) -> Array:
        return np.asarray(np.diff(firstAndLast(self.extent), axis=0)[0] + 1)

    @property
    def edges(self) -> Array:
        """From its first voxel to the last along each axis, as columns."""
        return np.asarray(self.lattice.matrix[:3, :3] * np.maximum(self.sizes - 1, 1))

    def fromZero(self) -> Grid:
        origin = self.lattice.matrix[:3] @ (*self.ends[0], 1)
        return Grid.between(replace(self.lattice, origin=origin), np.zeros(3), self.sizes - 1)

    def lines(self, axis: int, count: int) -> Array:
        """The IJK of every voxel along `count` × `count` lines that run along an axis: (lines, voxels, 3)."""
        counts = np.where(np.arange(3) == axis, self.sizes, count)
        samples = samplesIn(self.ends, counts).reshape(*counts, 3)
        return np.moveaxis(samples, axis, 2).reshape(-1, counts[axis], 3)

    def warnOfShear(self, remarks: Remarks) -> None:
        if (distance := misplacementBySquaring(self.edges)) > MAX_MISPLACEMENT_MM:
            remarks.warn(
                "its voxel axes are not at right angles. Save it as NRRD: "
                f"NIfTI and DICOM would misplace it by up to {distance:.2g} mm."
            )


def samplesIn(box: Array, counts: int | Array) -> Array:
    """Points spread evenly between two corners."""
    axes = map(np.linspace, box[0], box[1], np.broadcast_to(counts, 3))
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)


def voxelsOf(image: vtk.vtkImageData, array: vtk.vtkDataArray | None = None) -> Array:
    """The memory of the scalars, or of another point array, indexed by K, J, I and component."""
    values = view(image.GetPointData().GetScalars() if array is None else array)
    return values.reshape(*image.GetDimensions()[::-1], values.shape[1])


def filledImage(extent: tuple[int, ...], scalars: vtk.vtkDataArray) -> vtk.vtkImageData:
    """For voxels that were kept for undo."""
    image = vtk.vtkImageData()
    image.SetExtent(extent)
    if image.GetNumberOfPoints() != scalars.GetNumberOfTuples():
        raise NotItsOwn
    image.GetPointData().SetScalars(scalars)
    return image


def hasVoxels(image: vtk.vtkImageData | None) -> bool:
    return image is not None and image.GetNumberOfPoints() > 0 and image.GetPointData().GetNumberOfArrays() > 0


def firstAndLast(extent: tuple[int, ...]) -> Array:
    """The IJK of the first and of the last voxel, as two rows."""
    return np.reshape(extent, (3, 2)).T
