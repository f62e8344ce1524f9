"""The segments of a segmentation as a value, and moving them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import slicer
import vtk

from ..coordinateChange import Move
from ..meshes.moving import movedMesh
from ..report import Refusal
from ..voxels.labelmaps import (
    emptyImage,
    formatGeometry,
    labelsIn,
    movedLabelmap,
    orientedImage,
    parseGeometry,
    rightHanded,
)
from ..voxels.lattice import Grid, Lattice, hasVoxels
from ..voxels.resampling import requirePermission, resampled
from .kind import Job

_LABELMAP = "Binary labelmap"


@dataclass(frozen=True)
class Segmentation:
    segments: dict[str, slicer.vtkSegment]
    """For their names and colours. Their geometry is in the other fields."""
    sourceName: str
    sources: dict[str, vtk.vtkDataObject]
    """By segment ID. Segments of one layer share a label map."""
    labelValues: dict[str, int]
    reference: str
    derived: dict[str, dict[str, vtk.vtkDataObject]] = field(default_factory=dict)
    """By representation, then by segment ID. One without segments is converted anew from the source."""
    returning: tuple[str, ...] = ()
    """The segments that had been deleted."""

    def layers(self) -> list[slicer.vtkOrientedImageData]:
        return list({id(data): data for data in self.sources.values() if isinstance(data, vtk.vtkImageData)}.values())

    def mapped(self, change: Callable[[str, vtk.vtkDataObject], vtk.vtkDataObject]) -> Segmentation:
        """With each source changed once, however many segments share it."""
        changed: dict[int, vtk.vtkDataObject] = {}
        for segmentId, data in self.sources.items():
            if id(data) not in changed:
                changed[id(data)] = change(segmentId, data)
        sources = {segmentId: changed[id(data)] for segmentId, data in self.sources.items()}
        return replace(self, sources=sources, derived={name: {} for name in self.derived})


def movedSegments(state: Segmentation, job: Job) -> Segmentation:
    if not job.isExact:
        return _resampled(state, job)
    moved = state.mapped(lambda _, data: movedLinearly(data, job))
    for layer in moved.layers():
        Grid.of(layer).warnOfShear(job.remarks)
        job.remarks.note("its label maps were not resampled. Only their geometry is new.")
    # Moving a surface is much faster than making it again.
    surfaces = {
        name: {segmentId: movedLinearly(data, job) for segmentId, data in bySegment.items()}
        for name, bySegment in state.derived.items()
        if all(isinstance(data, vtk.vtkPolyData) for data in bySegment.values())
    }
    return replace(moved, reference=movedReference(state.reference, job.move), derived=moved.derived | surfaces)


def movedLinearly(data: vtk.vtkDataObject, job: Job) -> vtk.vtkDataObject:
    if isinstance(data, vtk.vtkPolyData):
        return movedMesh(data, job.move, job.remarks)
    if isinstance(data, slicer.vtkOrientedImageData):
        return movedLabelmap(data, job.move.near(np.zeros(3)))
    raise Refusal(f"its segments are stored as {data.GetClassName()}. Make label maps or surfaces its source first.")


def movedReference(reference: str, move: Move) -> str:
    image = parseGeometry(reference)
    return reference if image is None else formatGeometry(movedLabelmap(image, move.near(np.zeros(3))))


def _resampled(state: Segmentation, job: Job) -> Segmentation:
    """All layers and the reference geometry get one lattice. Otherwise saving would resample them a second time."""
    if state.layers() and state.sourceName != _LABELMAP:
        raise Refusal(f'its "{state.sourceName}" cannot be resampled. Make "{_LABELMAP}" its source first.')
    if any(map(hasVoxels, state.layers())):
        requirePermission(job.resample)
        job.remarks.warn("its label maps were resampled with nearest-neighbour interpolation.")
    target, reference = job.target(), parseGeometry(state.reference)

    def sample(_: str, data: vtk.vtkDataObject) -> vtk.vtkDataObject:
        if isinstance(data, vtk.vtkPolyData):
            return movedMesh(data, job.move, job.remarks)
        if target is None:
            return data
        image = resampled(data, Lattice.of(data), target, isLabels=True) if hasVoxels(data) else data
        return rightHanded(orientedImage(image, target.lattice))

    moved = state.mapped(sample)
    labelsBefore, labelsAfter = (_filledSegments(each) for each in (state, moved))
    for segmentId in labelsBefore:
        if segmentId not in labelsAfter:
            job.remarks.warn(f'nothing is left of its segment "{state.segments[segmentId].GetName()}".')
    if target is None:
        return moved
    if target.extent or (reference is not None and reference.GetNumberOfPoints()):
        extent = target.extent or target.extentFor(Grid.of(reference))
        return replace(moved, reference=formatGeometry(rightHanded(emptyImage(extent, target.lattice))))
    return moved


def _filledSegments(state: Segmentation) -> list[str]:
    labels = {id(layer): labelsIn(layer) for layer in state.layers()}
    return [each for each, data in state.sources.items() if state.labelValues[each] in labels.get(id(data), ())]
