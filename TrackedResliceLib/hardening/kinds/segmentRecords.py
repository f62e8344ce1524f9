"""Keeping the segments of a segmentation, and giving them back."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
import slicer
import vtk

from ..comparing import alike
from ..coordinateChange import Move
from ..meshes.undoing import keepMesh, originalMesh, restoredMesh
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Edited, Remarks
from ..voxels.labelmaps import (
    emptyImage,
    fingerprint,
    maskOf,
    movedLattice,
    orientedImage,
    parseGeometry,
)
from ..voxels.lattice import Lattice, filledImage, hasVoxels
from ..voxels.resampling import isSourceOf
from .kind import Facts, Job
from .segments import Segmentation, movedLinearly, movedReference

_TERMINOLOGY = "TerminologyEntry"


def keepSegments(before: Segmentation, after: Segmentation, job: Job, kept: Kept) -> Facts:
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
            continue
        facts["segments"][segmentId] = {"layer": next(index for index, layer in enumerate(layers) if layer is data)}
        if not job.isExact:
            facts["segments"][segmentId] |= {
                "labelValue": before.labelValues[segmentId],
                "resampled": fingerprint(after.sources[segmentId], after.labelValues[segmentId]),
            }
    if not job.isExact:
        facts["looks"] = {segmentId: _lookOf(segment) for segmentId, segment in before.segments.items()}
        for entry, layer in zip(facts["layers"], layers, strict=True):
            if hasVoxels(layer):
                entry["voxels"] = kept.add(layer.GetPointData().GetScalars())
    return facts


def restoredSegments(state: Segmentation, facts: Facts, undo: Undo) -> Segmentation:
    move, (originalReference, hardenedReference) = undo.move, facts["reference"]
    if move is None:
        _requireUnedited(state, facts)

    def restore(segmentId: str, data: vtk.vtkDataObject) -> vtk.vtkDataObject:
        entry = facts["segments"].get(segmentId, {})
        if isinstance(data, vtk.vtkPolyData) and "fields" in entry:
            return restoredMesh(data, entry, undo)
        ownFirst = facts["layers"][entry.get("layer", 0) :] + facts["layers"]  # They may differ in a last digit.
        return data if move is None else _carriedBack(data, ownFirst, move, undo.remarks)

    back = state.mapped(restore)
    if move is None and state.layers():
        back = _withKeptLayers(back, facts, undo.kept)
        undo.requireSource(partial(_isSourceOf, back, state))
    if move is None or state.reference == hardenedReference:
        return replace(back, reference=originalReference)
    return replace(back, reference=movedReference(state.reference, move.inverse()))


def originalSegments(state: Segmentation, facts: Facts, undo: Undo) -> Segmentation:
    entries = facts["segments"]
    if undo.move is not None and (facts["layers"] or state.layers() or not set(entries) <= set(state.sources)):
        undo.remarks.warn("a linear hardening keeps no copy of its segments, so any edit of them stays.")
        return replace(restoredSegments(state, facts, undo), reference=facts["reference"][0])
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
        tuple(segmentId for segmentId in looks if segmentId not in state.segments),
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


def _carriedBack(data: vtk.vtkDataObject, layers: list[Facts], move: Move, remarks: Remarks) -> vtk.vtkDataObject:
    back = movedLinearly(data, Job(move.inverse(), False, remarks))
    if isinstance(data, slicer.vtkOrientedImageData):
        for original in (Lattice.fromFacts(layer["lattice"]) for layer in layers):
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
