"""Naming a volume's orientation, and changing the order of its voxels."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import slicer
import vtk

from ..errors import HardenError
from ..geometry.orientationCodes import codeOfAxes, orientationMatrix
from ..mrml.arrays import filledLike
from .coordinateChange import Move
from .guards import Survey
from .kinds.volume import VolumeKind
from .report import HardenReport, Refusal, Remarks, label, refusing, reportOf
from .transaction import Change, commit
from .voxels.lattice import Lattice, firstAndLast, hasVoxels, voxelsOf


def orientationCode(volume: slicer.vtkMRMLVolumeNode, naming: str = "toward") -> str:
    """The sides that the I, J and K axes point toward in the world, such as "LPS".

    With `naming="from"`, the sides that they come from, as ITK's legacy codes have it. Under a warp, the axes are
    taken at the volume's centre.
    """
    requireVolume(volume)
    with refusing("name the orientation of", volume):
        image = volume.GetImageData()
        center = firstAndLast(image.GetExtent()).mean(axis=0) if hasVoxels(image) else np.zeros(3)
        ijkToWorld = Move.linear(Lattice.of(volume).matrix).then(Move.between(volume.GetParentTransformNode(), None))
        return codeOfAxes(Lattice.fromMatrix(ijkToWorld.near(center)).directions, naming)


def reorient(volume: slicer.vtkMRMLVolumeNode, code: str, naming: str = "toward") -> HardenReport:
    """Permute and flip the voxels until `orientationCode` gives `code`. No voxel moves in the world or changes."""
    oldToNew = orientationMatrix(orientationCode(volume, naming), code, naming)
    if np.array_equal(oldToNew, np.eye(3)):
        return reportOf([], [])
    order, signs = np.abs(oldToNew).argmax(axis=1), oldToNew.sum(axis=1).astype(int)
    kind = VolumeKind()
    with refusing("reorient", volume):
        if volume.GetScene() is not None:
            Survey().requireOwnData(volume)
        before = kind.capture(volume)
        if before.image is None or not hasVoxels(before.image):
            raise Refusal("it has no voxels. Give it an image first.")
        first, last = firstAndLast(before.image.GetExtent())
        start = np.where(oldToNew.sum(axis=0) > 0, first, last)
        old = before.lattice
        origin = Move.linear(old.matrix).points(start[None])[0]
        lattice = Lattice(old.directions[:, order] * signs + 0.0, old.spacing[order], origin)
        after = replace(before, image=_reordered(before.image, order.tolist(), signs.tolist()), lattice=lattice)
    commit([Change(volume, kind, before, after, volume.GetParentTransformNode())], "reorient")
    remarks = Remarks(volume)
    after.warnOfHandedness(remarks)
    return reportOf([volume], [remarks])


def requireVolume(volume: object) -> None:
    if not isinstance(volume, slicer.vtkMRMLVolumeNode):
        given = f"{label(volume)}, a {volume.GetClassName()}" if isinstance(volume, slicer.vtkMRMLNode) else volume
        raise HardenError(f"Expected a volume node, and got {given}.")


def _reordered(old: vtk.vtkImageData, order: list[int], signs: list[int]) -> vtk.vtkImageData:
    """New axis n is old axis `order[n]`, run in the direction of `signs[n]`. Numpy has the axes last to first."""
    image = vtk.vtkImageData()
    image.SetDimensions([old.GetDimensions()[axis] for axis in order])
    image.GetFieldData().ShallowCopy(old.GetFieldData())
    data = old.GetPointData()
    for index in range(data.GetNumberOfArrays()):
        voxels = voxelsOf(old, data.GetArray(index)).transpose(*(2 - axis for axis in reversed(order)), 3)
        flipped = voxels[:: signs[2], :: signs[1], :: signs[0]]
        image.GetPointData().AddArray(filledLike(data.GetArray(index), flipped))
    for attribute in range(vtk.vtkDataSetAttributes.NUM_ATTRIBUTES):
        for index in range(data.GetNumberOfArrays()):
            if data.GetAttribute(attribute) is data.GetArray(index):
                image.GetPointData().SetActiveAttribute(index, attribute)
    return image
