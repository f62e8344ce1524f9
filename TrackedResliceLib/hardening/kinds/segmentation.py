"""Segmentations, whether their source is label maps or surfaces."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import slicer
import vtk

from ..comparing import alike
from ..coordinateChange import Move
from ..meshes.moving import movedMesh
from ..meshes.undoing import keepMesh, originalMesh, restoredMesh
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Edited, Refusal, Remarks, label
from ..voxels.labelmaps import (
    emptyImage,
    fingerprint,
    formatGeometry,
    labelsIn,
    maskOf,
    movedLabelmap,
    movedLattice,
    orientedImage,
    parseGeometry,
    rightHanded,
)
from ..voxels.lattice import Grid, Lattice, filledImage, hasVoxels
from ..voxels.resampling import isSourceOf, requirePermission, resampled
from .kind import Facts, Job, Kind

_REFERENCE = "Reference image geometry"
_LABELMAP = "Binary labelmap"
_TERMINOLOGY = "TerminologyEntry"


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


class SegmentationKind(Kind[Segmentation]):
    name = "segmentation"
    className = "vtkMRMLSegmentationNode"

    def capture(self, node: slicer.vtkMRMLSegmentationNode) -> Segmentation:
        segmentation = node.GetSegmentation()
        for other in node.GetScene().GetNodesByClass(self.className):
            if other is not node and other.GetSegmentation() is segmentation:
                raise Refusal(f"it shares its segments with {label(other)}, which would move too. Clone it first.")
        segments = {segmentId: segmentation.GetSegment(segmentId) for segmentId in segmentation.GetSegmentIDs()}
        representations: dict[str, dict[str, vtk.vtkDataObject]] = {}
        for segmentId, segment in segments.items():
            names: list[str] = []
            segment.GetContainedRepresentationNames(names)
            for name in names:
                if (data := segment.GetRepresentation(name)) is not None:
                    representations.setdefault(name, {})[segmentId] = data
        sourceName = segmentation.GetSourceRepresentationName()
        return Segmentation(
            segments,
            sourceName,
            representations.pop(sourceName, {}),
            {segmentId: segment.GetLabelValue() for segmentId, segment in segments.items()},
            segmentation.GetConversionParameter(_REFERENCE),
            representations,
        )

    def grids(self, state: Segmentation) -> list[Grid]:
        layers = sorted(filter(hasVoxels, state.layers()), key=lambda layer: float(np.prod(layer.GetSpacing())))
        images = [*layers, parseGeometry(state.reference)]
        return [Grid.of(image) for image in images if image is not None and image.GetNumberOfPoints()]

    def moved(self, state: Segmentation, job: Job) -> Segmentation:
        if not job.isExact:
            return _resampled(state, job)
        moved = state.mapped(lambda _, data: _movedLinearly(data, job))
        for layer in moved.layers():
            Grid.of(layer).warnOfShear(job.remarks)
            job.remarks.note("its label maps were not resampled. Only their geometry is new.")
        # Moving a surface is much faster than making it again.
        surfaces = {
            name: {segmentId: _movedLinearly(data, job) for segmentId, data in bySegment.items()}
            for name, bySegment in state.derived.items()
            if all(isinstance(data, vtk.vtkPolyData) for data in bySegment.values())
        }
        return replace(moved, reference=_movedReference(state.reference, job.move), derived=moved.derived | surfaces)

    def install(self, node: slicer.vtkMRMLSegmentationNode, state: Segmentation) -> None:
        segmentation = node.GetSegmentation()
        if tuple(state.segments) != segmentation.GetSegmentIDs() or (
            state.sourceName != segmentation.GetSourceRepresentationName()
        ):
            _replaceSegments(segmentation, state)
        segmentation.SetConversionParameter(_REFERENCE, state.reference)
        for segmentId, data in state.sources.items():
            segmentation.GetSegment(segmentId).SetLabelValue(state.labelValues[segmentId])
            segmentation.GetSegment(segmentId).AddRepresentation(state.sourceName, data)
        # This drops the other representations, which lie in the old place.
        for data in list(state.sources.values())[:1]:
            data.Modified()
        for name, bySegment in state.derived.items():
            for segmentId, data in bySegment.items():
                segmentation.GetSegment(segmentId).AddRepresentation(name, data)
        for name, bySegment in state.derived.items():
            if not bySegment and not segmentation.CreateRepresentation(name):
                raise Refusal(f'its "{name}" representation could not be made again. Remove that first.')
        segmentation.InvokeEvent(slicer.vtkSegmentation.ContainedRepresentationNamesModified)

    def keep(self, before: Segmentation, after: Segmentation, job: Job, kept: Kept) -> Facts:
        layers = before.layers()
        facts: Facts = {
            "source": before.sourceName,
            "reference": [before.reference, after.reference],
            "layers": [{"lattice": Lattice.of(layer).facts(), "extent": layer.GetExtent()} for layer in layers],
            "segments": {},
        }
        for segmentId, data in before.sources.items():
            if isinstance(data, vtk.vtkPolyData):
                facts["segments"][segmentId] = keepMesh(data, after.sources[segmentId], job.move, job.isExact, kept)
            elif not job.isExact:
                facts["segments"][segmentId] = {
                    "layer": next(index for index, layer in enumerate(layers) if layer is data),
                    "labelValue": before.labelValues[segmentId],
                    "resampled": fingerprint(after.sources[segmentId], after.labelValues[segmentId]),
                }
        if not job.isExact:
            facts["looks"] = {segmentId: _lookOf(segment) for segmentId, segment in before.segments.items()}
            for entry, layer in zip(facts["layers"], layers, strict=True):
                if hasVoxels(layer):
                    entry["voxels"] = kept.add(layer.GetPointData().GetScalars())
        return facts

    def restored(self, state: Segmentation, facts: Facts, undo: Undo) -> Segmentation:
        move, (originalReference, hardenedReference) = undo.move, facts["reference"]
        if move is None:
            _requireUnedited(state, facts)

        def restore(segmentId: str, data: vtk.vtkDataObject) -> vtk.vtkDataObject:
            if isinstance(data, vtk.vtkPolyData) and "fields" in facts["segments"].get(segmentId, ()):
                return restoredMesh(data, facts["segments"][segmentId], undo)
            return data if move is None else _carriedBack(data, facts, move, undo.remarks)

        back = state.mapped(restore)
        if move is None and state.layers():
            back = _withKeptLayers(back, facts, undo.kept)
            undo.requireSource(partial(_isSourceOf, back, state))
        if move is None or state.reference == hardenedReference:
            return replace(back, reference=originalReference)
        return replace(back, reference=_movedReference(state.reference, move.inverse()))

    def original(self, state: Segmentation, facts: Facts, undo: Undo) -> Segmentation:
        entries = facts["segments"]
        if undo.move is not None and (facts["layers"] or state.layers() or not set(entries) <= set(state.sources)):
            undo.remarks.warn("a linear hardening keeps no copy of its segments, so any edit of them stays.")
            return replace(self.restored(state, facts, undo), reference=facts["reference"][0])
        looks = facts.get("looks") or {segmentId: {"name": segmentId} for segmentId in entries}
        original = Segmentation(
            {segmentId: state.segments.get(segmentId) or _segmentWith(look) for segmentId, look in looks.items()},
            facts["source"],
            {
                segmentId: originalMesh(state.sources.get(segmentId), entry, undo)
                for segmentId, entry in entries.items()
                if "fields" in entry
            },
            {segmentId: state.labelValues.get(segmentId, 1) for segmentId in entries},
            facts["reference"][0],
            {name: {} for name in state.derived if entries and name != facts["source"]},
        )
        return _withKeptLayers(original, facts, undo.kept) if facts["layers"] else original


def _lookOf(segment: slicer.vtkSegment) -> Facts:
    terminology = vtk.reference("")
    segment.GetTag(_TERMINOLOGY, terminology)
    return {"name": segment.GetName(), "color": segment.GetColor(), "terminology": str(terminology)}


def _segmentWith(look: Facts) -> slicer.vtkSegment:
    segment = slicer.vtkSegment()
    segment.SetName(look["name"])
    segment.SetColor(look.get("color", segment.GetColor()))
    if look.get("terminology"):
        segment.SetTag(_TERMINOLOGY, look["terminology"])
    return segment


def _replaceSegments(segmentation: slicer.vtkSegmentation, state: Segmentation) -> None:
    """Leaves them without geometry. Slicer would erase a segment that leaves from the label map that it shares."""
    for segmentId in segmentation.GetSegmentIDs():
        segmentation.GetSegment(segmentId).RemoveAllRepresentations()
        if segmentId not in state.segments:
            segmentation.RemoveSegment(segmentId)
    segmentation.SetSourceRepresentationName(state.sourceName)
    for index, (segmentId, segment) in enumerate(state.segments.items()):
        if segmentation.GetSegment(segmentId) is None:
            segmentation.AddSegment(segment, segmentId)
        segmentation.SetSegmentIndex(segmentId, index)


def _movedLinearly(data: vtk.vtkDataObject, job: Job) -> vtk.vtkDataObject:
    if isinstance(data, vtk.vtkPolyData):
        return movedMesh(data, job.move, job.remarks)
    if isinstance(data, slicer.vtkOrientedImageData):
        return movedLabelmap(data, job.move.near(np.zeros(3)))
    raise Refusal(f"its segments are stored as {data.GetClassName()}. Make label maps or surfaces its source first.")


def _movedReference(reference: str, move: Move) -> str:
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


def _carriedBack(data: vtk.vtkDataObject, facts: Facts, move: Move, remarks: Remarks) -> vtk.vtkDataObject:
    back = _movedLinearly(data, Job(move.inverse(), False, remarks))
    if isinstance(data, slicer.vtkOrientedImageData):
        for original in (Lattice.fromFacts(layer["lattice"]) for layer in facts["layers"]):
            if Lattice.of(data).isLike(movedLattice(original, move.near(np.zeros(3)))):
                return orientedImage(back, original)
    return back


def _requireUnedited(state: Segmentation, facts: Facts) -> None:
    segments, hardenedReference = facts["segments"], facts["reference"][1]
    if state.sourceName != facts["source"] or set(state.sources) != set(segments):
        raise Edited("list of segments or its source representation")
    if state.reference != hardenedReference:
        now, then = parseGeometry(state.reference), parseGeometry(hardenedReference)
        if (
            now is None
            or then is None
            or now.GetExtent() != then.GetExtent()
            or not Lattice.of(now).isLike(Lattice.of(then))
        ):
            raise Edited("reference geometry")
    for segmentId, data in state.sources.items():
        if "resampled" in (entry := segments[segmentId]) and not alike(
            fingerprint(data, state.labelValues[segmentId]), entry["resampled"]
        ):
            raise Edited("segments")


def _isSourceOf(original: Segmentation, hardened: Segmentation, move: Move) -> bool:
    for segmentId, data in hardened.sources.items():
        source = original.sources[segmentId]
        if hasVoxels(data) and hasVoxels(source):
            before, after = (
                maskOf(source, original.labelValues[segmentId]),
                maskOf(data, hardened.labelValues[segmentId]),
            )
            if not isSourceOf(before, Lattice.of(source), after, Lattice.of(data), True, move):
                return False
    return True


def _withKeptLayers(state: Segmentation, facts: Facts, kept: Kept) -> Segmentation:
    layers = []
    for layer in facts["layers"]:
        extent, lattice = layer["extent"], Lattice.fromFacts(layer["lattice"])
        filled = "voxels" in layer and filledImage(extent, kept.copy(layer["voxels"], "ImageScalars"))
        layers.append(orientedImage(filled, lattice) if filled else emptyImage(extent, lattice))
    return replace(
        state,
        sources={segmentId: layers[entry["layer"]] for segmentId, entry in facts["segments"].items()},
        labelValues={segmentId: entry["labelValue"] for segmentId, entry in facts["segments"].items()},
    )
