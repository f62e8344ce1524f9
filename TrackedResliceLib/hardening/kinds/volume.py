"""Volumes of every class."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import slicer
import vtk

from ...mrml.arrays import Array, filledLike, realType, view
from ...mrml.vtkMatrices import readMatrix, toVtkMatrix
from .. import directions
from ..comparing import alike, checksum, editedRows, withOriginals
from ..coordinateChange import Move, keepsAngles, nearestRotation
from ..records.originals import Kept
from ..report import Edited, Refusal, Remarks
from ..voxels.lattice import Lattice, firstAndLast, hasVoxels, voxelsOf
from ..voxels.resampling import latticeAfter, requirePermission, resampled
from .kind import Facts, Job, Kind

# By name, because the older Slicers lack the covariant type.
_VECTOR_RULES: dict[str, directions.Rule] = {"spatial": directions.vectors, "spatialCovariant": directions.gradients}


@dataclass(frozen=True, eq=False)
class Volume:
    image: vtk.vtkImageData | None
    lattice: Lattice
    isLabels: bool
    measurementFrame: Array | None
    """Of a diffusion or tensor volume: the axes in which its gradients or tensors are given."""
    vectorRule: directions.Rule | None
    """Set if each voxel is a direction in space."""


class VolumeKind(Kind[Volume]):
    name = "volume"
    className = "vtkMRMLVolumeNode"

    def capture(self, node: slicer.vtkMRMLVolumeNode) -> Volume:
        image = node.GetImageData()
        hasFrame = hasattr(node, "GetMeasurementFrameMatrix") and not node.IsA("vtkMRMLVectorVolumeNode")
        isVectors = hasVoxels(image) and not hasFrame and image.GetNumberOfScalarComponents() == 3
        return Volume(
            image,
            Lattice.of(node),
            isLabels=bool(node.IsA("vtkMRMLLabelMapVolumeNode")),
            measurementFrame=readMatrix(node.GetMeasurementFrameMatrix)[:3, :3] if hasFrame else None,
            vectorRule=_vectorRule(node) if isVectors else None,
        )

    def moved(self, state: Volume, job: Job) -> Volume:
        if job.move.matrix is None:
            return _warped(state, job)
        moved = _movedByMatrix(state, job.move)
        moved.lattice.warnOfShear(job.remarks)
        if moved.image is state.image:
            job.remarks.note("its voxels are unchanged. Only its origin, spacing and directions are new.")
        else:
            job.remarks.note("it was not resampled. The vectors in its voxels were turned with it.")
        if state.measurementFrame is not None and not keepsAngles(job.move.matrix):
            job.remarks.warn("its diffusion directions were turned, but cannot follow the stretch or the shear.")
        return moved

    def install(self, node: slicer.vtkMRMLVolumeNode, state: Volume) -> None:
        state.lattice.applyTo(node)
        if state.measurementFrame is not None:
            node.SetMeasurementFrameMatrix(toVtkMatrix(state.measurementFrame))
        if state.image is not node.GetImageData():
            node.SetAndObserveImageData(state.image)

    def keep(self, before: Volume, after: Volume, move: Move, kept: Kept) -> Facts:
        facts: Facts = {"lattice": before.lattice.facts()}
        if before.measurementFrame is not None:
            facts["measurementFrame"] = before.measurementFrame.tolist()
        if before.image is not None and after.image is not before.image:
            scalars = before.image.GetPointData().GetScalars()
            facts |= {"voxels": kept.add(scalars), "extent": before.image.GetExtent(), "name": scalars.GetName()}
        if not move.isLinear:
            facts["resampled"] = _fingerprint(after)
        return facts

    def restored(self, state: Volume, facts: Facts, kept: Kept, move: Move | None, remarks: Remarks) -> Volume:
        original = replace(state, lattice=Lattice.fromFacts(facts["lattice"]))
        if "voxels" in facts:
            original = replace(original, image=_keptImage(facts, kept))
        if "measurementFrame" in facts:
            original = replace(original, measurementFrame=np.array(facts["measurementFrame"]))
        if move is None:
            if not all(map(alike, _fingerprint(state), facts["resampled"])):
                raise Edited("voxels or their geometry")
            return original
        expected, back = _movedByMatrix(original, move), _movedByMatrix(state, move.inverse())
        if state.lattice.isLike(expected.lattice):
            back = replace(back, lattice=original.lattice)
        if state.measurementFrame is not None and expected.measurementFrame is not None:
            unedited = alike(state.measurementFrame, expected.measurementFrame)
            back = replace(back, measurementFrame=(original if unedited else back).measurementFrame)
        if "voxels" in facts and back.image is not state.image:
            back = _withOriginalVectors(back, state, expected, original)
        return back


def _vectorRule(node: slicer.vtkMRMLVolumeNode) -> directions.Rule | None:
    rule = _VECTOR_RULES.get(node.GetVoxelVectorTypeAsString(node.GetVoxelVectorType()))
    if rule is None or not node.IsA("vtkMRMLVectorVolumeNode"):
        return rule
    frame = readMatrix(node.GetMeasurementFrameMatrix)[:3, :3]
    return lambda jacobians, values: rule(np.linalg.inv(frame) @ jacobians @ frame, values)


def _movedByMatrix(state: Volume, move: Move) -> Volume:
    matrix = move.near(np.zeros(3))
    moved = replace(state, lattice=state.lattice.moved(matrix))
    if state.measurementFrame is not None:
        moved = replace(moved, measurementFrame=nearestRotation(matrix[:3, :3]) @ state.measurementFrame)
    if state.image is not None and state.vectorRule is not None and not move.isTranslation:
        vectors = state.image.GetPointData().GetScalars()
        turned = filledLike(vectors, state.vectorRule(matrix[None, :3, :3], view(vectors)), realType(vectors))
        moved = _withScalars(moved, turned)
    return moved


def _withScalars(state: Volume, scalars: vtk.vtkDataArray) -> Volume:
    image = vtk.vtkImageData()
    image.ShallowCopy(state.image)
    image.GetPointData().SetScalars(scalars)
    return replace(state, image=image)


def _warped(state: Volume, job: Job) -> Volume:
    if state.measurementFrame is not None or state.vectorRule is not None:
        raise Refusal(
            "the transform is not linear, and the directions in its voxels would each need their own turn. "
            "Leave it under the transform, or warp it with a tool made for diffusion or vector data."
        )
    if state.image is None or not hasVoxels(state.image):
        raise Refusal("the transform is not linear, and it has no voxels to resample. Give it an image first.")
    if state.image.GetPointData().GetNumberOfArrays() > 1 or state.image.GetPointData().GetScalars() is None:
        raise Refusal("its image has arrays other than its scalars, which resampling would drop. Remove them first.")
    requirePermission(job.resample)
    scalars = state.image.GetPointData().GetScalars()
    padding = 0 if state.isLabels or scalars.GetNumberOfComponents() > 1 else scalars.GetFiniteRange()[0]
    lattice = latticeAfter(state.lattice, state.image.GetExtent(), job.move, job.remarks)
    image = resampled(state.image, state.lattice, job.move, lattice, padding, state.isLabels)
    origin = Move.linear(lattice.matrix).points(firstAndLast(image.GetExtent())[:1])[0]
    image.SetDimensions(image.GetDimensions())  # A volume node counts its voxels from zero.
    job.remarks.warn(
        f"it was resampled with {'nearest-neighbour' if state.isLabels else 'linear'} interpolation to "
        f"{' × '.join(map(str, image.GetDimensions()))} voxels, and padded with {padding:g}."
    )
    return replace(state, image=image, lattice=replace(lattice, origin=origin))


def _fingerprint(state: Volume) -> list[list[float]]:
    """The same for a volume whose slices Slicer has reversed, as it does when it loads a left-handed one."""
    if state.image is None or not hasVoxels(state.image):
        return [[], []]
    voxels, corners = voxelsOf(state.image), firstAndLast(state.image.GetExtent())
    matrix = state.lattice.matrix
    if state.lattice.isLeftHanded:
        voxels, matrix = voxels[::-1], matrix @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, corners[1, 2]], [0, 0, 0, 1]]
    return [[*voxels.shape, checksum(voxels)], matrix.ravel().tolist()]


def _keptImage(facts: Facts, kept: Kept) -> vtk.vtkImageData:
    voxels, dataType = kept.read(facts["voxels"])
    image = vtk.vtkImageData()
    image.SetExtent(facts["extent"])
    image.GetPointData().SetScalars(filledLike(voxels, view(voxels), dataType))
    image.GetPointData().GetScalars().SetName(facts["name"])
    return image


def _withOriginalVectors(back: Volume, current: Volume, expected: Volume, original: Volume) -> Volume:
    now, then, originals = (voxelsOf(state.image) for state in (current, expected, original))
    if back.image is None or original.image is None or now.shape != then.shape:
        return back
    if current.lattice.isLeftHanded != expected.lattice.isLeftHanded:
        then, originals = then[::-1], originals[::-1]
    edited = editedRows(now.reshape(-1, 3), then.reshape(-1, 3))
    carriedBack, dataType = back.image.GetPointData().GetScalars(), original.image.GetScalarType()
    return _withScalars(back, withOriginals(carriedBack, originals.reshape(-1, 3), dataType, edited))
