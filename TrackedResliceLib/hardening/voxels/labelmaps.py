"""The label maps of a segmentation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import slicer
import vtk

from ...mrml.arrays import Array, filledLike, imageOf
from ..comparing import checksum
from ..coordinateChange import Move
from .lattice import Lattice, firstAndLast, hasVoxels, voxelsOf


def orientedImage(image: vtk.vtkImageData, lattice: Lattice) -> slicer.vtkOrientedImageData:
    oriented = slicer.vtkOrientedImageData()
    oriented.ShallowCopy(image)
    lattice.applyTo(oriented)
    return oriented


def emptyImage(extent: tuple[int, ...], lattice: Lattice) -> slicer.vtkOrientedImageData:
    image = vtk.vtkImageData()
    image.SetExtent(extent)
    return orientedImage(image, lattice)


def movedLattice(lattice: Lattice, matrix: Array) -> Lattice:
    """Keeps the handedness, because Slicer makes inside-out surfaces from a label map that has changed hands."""
    moved = lattice.moved(matrix)
    return replace(moved, directions=moved.directions * (1, 1, -1)) if np.linalg.det(matrix) < 0 else moved


def movedLabelmap(image: slicer.vtkOrientedImageData, matrix: Array) -> slicer.vtkOrientedImageData:
    moved = orientedImage(image, Lattice.of(image).moved(matrix))
    return _withSlicesReversed(moved) if np.linalg.det(matrix) < 0 else moved


def rightHanded(image: slicer.vtkOrientedImageData) -> slicer.vtkOrientedImageData:
    return _withSlicesReversed(image) if Lattice.of(image).isLeftHanded else image


def _withSlicesReversed(image: slicer.vtkOrientedImageData) -> slicer.vtkOrientedImageData:
    """Every voxel stays in its place."""
    lattice, (*rows, first, last) = Lattice.of(image), image.GetExtent()
    result = orientedImage(image, replace(lattice, directions=lattice.directions * (1, 1, -1)))
    result.SetExtent(*rows, -last, -first)
    if hasVoxels(image):
        result.GetPointData().SetScalars(filledLike(image.GetPointData().GetScalars(), voxelsOf(image)[::-1]))
    return result


def labelsIn(image: vtk.vtkImageData) -> set[float]:
    planes = voxelsOf(image) if hasVoxels(image) else ()
    return {value for plane in planes for value in np.unique(plane[plane != 0]).tolist()}


def maskOf(image: vtk.vtkImageData, labelValue: int) -> vtk.vtkImageData:
    mask = imageOf((voxelsOf(image) == labelValue).astype(np.uint8))
    mask.SetExtent(image.GetExtent())
    return mask


def fingerprint(image: slicer.vtkOrientedImageData, labelValue: int) -> list[float]:
    """One segment's voxels and their place. Saving pads label maps, merges layers and renumbers labels."""
    if not hasVoxels(image):
        return []
    inside = voxelsOf(image)[..., 0] == labelValue
    if not inside.any():
        return []
    spans = [np.flatnonzero(inside.any(axis=others)) for others in ((1, 2), (0, 2), (0, 1))]
    inside = inside[tuple(slice(span[0], span[-1] + 1) for span in spans)]
    corner = firstAndLast(image.GetExtent())[:1] + [span[0] for span in reversed(spans)]
    matrix = Lattice.of(image).matrix
    return [*inside.shape, checksum(inside), *matrix[:3, :3].ravel(), *Move.linear(matrix).points(corner)[0]]


def parseGeometry(text: str) -> slicer.vtkOrientedImageData | None:
    """A segmentation's reference geometry, as an image without voxels."""
    image = slicer.vtkOrientedImageData()
    return image if text and slicer.vtkSegmentationConverter.DeserializeImageGeometry(text, image, False) else None


def formatGeometry(image: slicer.vtkOrientedImageData) -> str:
    return str(slicer.vtkSegmentationConverter.SerializeImageGeometry(image))
