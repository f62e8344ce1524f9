"""Volumes of every class."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import slicer
import vtk
from vtk.util.numpy_support import get_numpy_array_type

from ...mrml.arrays import Array, filledLike, realType, view
from ...mrml.vtkMatrices import readMatrix, toVtkMatrix
from .. import directions
from ..comparing import alike, checksum, editedRows, withOriginals
from ..coordinateChange import Move, keepsAngles, nearestRotation
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Edited, Refusal, Remarks
from ..voxels.lattice import Grid, Lattice, filledImage, hasVoxels, voxelsOf
from ..voxels.resampling import isSourceOf, paddingOf, requirePermission, resampled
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
    vectorType: str | None
    """Slicer's name for what the values are, if each voxel has three."""
    vectorFrame: Array
    """The axes in which they are given."""

    @property
    def hasVectors(self) -> bool:
        return self.vectorType in _VECTOR_RULES

    def warnOfHandedness(self, remarks: Remarks) -> None:
        if self.isLabels and self.lattice.isLeftHanded:
            remarks.warn(
                "it is a left-handed label map, of which Slicer makes surfaces that are inside out. "
                "Reorient it to RAS or LPS before you make any."
            )


class VolumeKind(Kind[Volume]):
    name = "volume"
    className = "vtkMRMLVolumeNode"

    def capture(self, node: slicer.vtkMRMLVolumeNode) -> Volume:
        image = node.GetImageData()
        getFrame = getattr(node, "GetMeasurementFrameMatrix", None)
        frame = np.eye(3) if getFrame is None else readMatrix(getFrame)[:3, :3]
        hasFrame = getFrame is not None and not node.IsA("vtkMRMLVectorVolumeNode")
        isVectors = hasVoxels(image) and not hasFrame and image.GetNumberOfScalarComponents() == 3
        return Volume(
            image,
            Lattice.of(node),
            isLabels=bool(node.IsA("vtkMRMLLabelMapVolumeNode")),
            measurementFrame=frame if hasFrame else None,
            vectorType=node.GetVoxelVectorTypeAsString(node.GetVoxelVectorType()) if isVectors else None,
            vectorFrame=frame,
        )

    def grids(self, state: Volume) -> list[Grid]:
        return [Grid(state.lattice, state.image.GetExtent())] if state.image and hasVoxels(state.image) else []

    def moved(self, state: Volume, job: Job) -> Volume:
        moved = _movedExactly(state, job) if job.isExact else _resampled(state, job)
        for grid in self.grids(moved):
            grid.warnOfShear(job.remarks)
        if not state.lattice.isLeftHanded:
            moved.warnOfHandedness(job.remarks)
        isUntyped = state.vectorType == "undefined" and voxelsOf(state.image).dtype != np.uint8  # Bytes are colours.
        if isUntyped and not job.move.isTranslation:
            job.remarks.warn(
                "the three values in its voxels were not turned. If they are directions in space, "
                "set its voxel vector type to spatial before hardening."
            )
        return moved

    def install(self, node: slicer.vtkMRMLVolumeNode, state: Volume) -> None:
        state.lattice.applyTo(node)
        if state.measurementFrame is not None:
            node.SetMeasurementFrameMatrix(toVtkMatrix(state.measurementFrame))
        if state.image is not node.GetImageData():
            node.SetAndObserveImageData(state.image)

    def keep(self, before: Volume, after: Volume, job: Job, kept: Kept) -> Facts:
        facts: Facts = {"lattice": before.lattice.facts(), "extent": _extentOf(before)}
        if before.measurementFrame is not None:
            facts["measurementFrame"] = before.measurementFrame.tolist()
        if before.image is not None and after.image is not before.image:
            scalars = before.image.GetPointData().GetScalars()
            facts |= {"voxels": kept.add(scalars), "name": scalars.GetName(), "vectorType": before.vectorType}
        if not job.isExact:
            facts["resampled"] = _fingerprint(after, facts)
        return facts

    def restored(self, state: Volume, facts: Facts, undo: Undo) -> Volume:
        move = undo.move
        if move is not None and "voxels" in facts and state.vectorType == "undefined":  # A NRRD file forgets it.
            state = replace(state, vectorType=facts.get("vectorType", "spatial"))
        original = _keptVolume(state, facts, undo, isCheckedByRow=move is not None)
        if move is None:
            _requireUnedited(state, facts)
            images = original.image, original.lattice, state.image, state.lattice
            undo.requireSource(partial(isSourceOf, *images, state.isLabels))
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

    def original(self, state: Volume, facts: Facts, undo: Undo) -> Volume:
        original = _keptVolume(state, facts, undo)
        if undo.move is None or ("voxels" in facts and undo.kept.proofs is not None):
            return original
        undo.remarks.warn("a linear hardening keeps no copy of its voxels, so any edit of them stays.")
        # The old geometry would misplace voxels that were cropped or put in another order.
        isInOrder = alike(state.lattice.directions, _movedByMatrix(original, undo.move).lattice.directions, 1e-5)
        if isInOrder and "voxels" not in facts and _extentOf(state) == facts.get("extent"):
            return original
        return self.restored(state, facts, undo)


def _movedExactly(state: Volume, job: Job) -> Volume:
    moved = _movedByMatrix(state, job.move)
    if moved.image is state.image:
        job.remarks.note("its voxels are unchanged. Only its origin, spacing and directions are new.")
    else:
        job.remarks.note("it was not resampled. The vectors in its voxels were turned with it.")
    if state.measurementFrame is not None and not keepsAngles(job.move.near(np.zeros(3))):
        job.remarks.warn("its diffusion directions were turned, but cannot follow the stretch or the shear.")
    return moved


def _movedByMatrix(state: Volume, move: Move) -> Volume:
    matrix = move.near(np.zeros(3))
    moved = replace(state, lattice=state.lattice.moved(matrix))
    if state.measurementFrame is not None:
        moved = replace(moved, measurementFrame=nearestRotation(matrix[:3, :3]) @ state.measurementFrame)
    if state.image is not None and state.hasVectors and not move.isTranslation:
        vectors, change = state.image.GetPointData().GetScalars(), np.linalg.solve(state.vectorFrame, matrix[:3, :3])
        values = _VECTOR_RULES[str(state.vectorType)]((change @ state.vectorFrame)[None], view(vectors))
        turned = filledLike(vectors, values, realType(vectors))
        moved = _withScalars(moved, turned)
    return moved


def _withScalars(state: Volume, scalars: vtk.vtkDataArray) -> Volume:
    image = vtk.vtkImageData()
    image.ShallowCopy(state.image)
    image.GetPointData().SetScalars(scalars)
    return replace(state, image=image)


def _resampled(state: Volume, job: Job) -> Volume:
    if state.measurementFrame is not None or state.hasVectors:
        raise Refusal(
            "it would have to be resampled, and the directions in its voxels would each need their own turn. "
            "Leave it as it is, or resample it with a tool made for diffusion or vector data."
        )
    if hasVoxels(state.image):
        if not _hasOnlyScalars(state.image):
            raise Refusal(
                "its image has arrays other than its scalars, which resampling would drop. Remove them first."
            )
        requirePermission(job.resample)
    if (target := job.target()) is None:
        raise Refusal("the transform is not linear, and it has no voxels to resample. Give it an image first.")
    image = resampled(state.image, state.lattice, target, state.isLabels)
    grid = Grid(target.lattice, image.GetExtent()).fromZero()  # As a volume node counts its voxels.
    image.SetExtent(grid.extent)
    job.remarks.warn(
        f"it was resampled with {'nearest-neighbour' if state.isLabels else 'linear'} interpolation to "
        f"{' × '.join(map(str, grid.sizes))} voxels, and padded with {paddingOf(state.image, state.isLabels):g}."
    )
    return replace(state, image=image, lattice=grid.lattice)


def _hasOnlyScalars(image: vtk.vtkImageData | None) -> bool:
    data = image.GetPointData() if image is not None and hasVoxels(image) else None
    return data is not None and data.GetNumberOfArrays() == 1 and data.GetScalars() is not None


def _extentOf(state: Volume) -> list[int] | None:
    return None if state.image is None else list(state.image.GetExtent())


def _fingerprint(state: Volume, facts: Facts) -> list[list[float]]:
    """The same for a volume whose slices Slicer has reversed on loading, or whose type a file has widened."""
    voxels = voxelsOf(state.image)
    with np.errstate(invalid="ignore"):
        narrowed = voxels.astype(get_numpy_array_type(facts["voxels"]["type"]), copy=False)
    if narrowed is not voxels and np.array_equal(narrowed, voxels):
        voxels = narrowed
    matrix = state.lattice.matrix
    if state.lattice.isLeftHanded:
        voxels, matrix = voxels[::-1], matrix @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, len(voxels) - 1], [0, 0, 0, 1]]
    return [[*voxels.shape, checksum(voxels)], matrix.ravel().tolist()]


def _requireUnedited(state: Volume, facts: Facts) -> None:
    if not _hasOnlyScalars(state.image):
        raise Edited("the arrays of its image")
    (voxels, matrix), (hardenedVoxels, hardenedMatrix) = _fingerprint(state, facts), facts["resampled"]
    now, then = (Lattice.fromMatrix(np.reshape(each, (4, 4))) for each in (matrix, hardenedMatrix))
    if voxels != hardenedVoxels or not now.isLike(then):
        raise Edited("voxels or their geometry")


def _keptVolume(state: Volume, facts: Facts, undo: Undo, isCheckedByRow: bool = False) -> Volume:
    kept = replace(state, lattice=Lattice.fromFacts(facts["lattice"]))
    if "voxels" in facts:
        scalars = undo.kept.copy(facts["voxels"], facts["name"], isCheckedByRow)
        kept = replace(kept, image=filledImage(facts["extent"], scalars))
    if "measurementFrame" in facts:
        kept = replace(kept, measurementFrame=np.array(facts["measurementFrame"]))
    return kept


def _withOriginalVectors(back: Volume, current: Volume, expected: Volume, original: Volume) -> Volume:
    now, then, originals = (voxelsOf(state.image) for state in (current, expected, original))
    if back.image is None or original.image is None or now.shape != then.shape:
        return back
    if current.lattice.isLeftHanded != expected.lattice.isLeftHanded:
        then, originals = then[::-1], originals[::-1]
    edited = editedRows(now.reshape(-1, 3), then.reshape(-1, 3))
    carriedBack, dataType = back.image.GetPointData().GetScalars(), original.image.GetScalarType()
    return _withScalars(back, withOriginals(carriedBack, originals.reshape(-1, 3), dataType, edited))
