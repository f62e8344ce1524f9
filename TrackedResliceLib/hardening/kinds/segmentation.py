"""Segmentations, whether their source is label maps or surfaces."""

from __future__ import annotations

import numpy as np
import slicer
import vtk

from ...mrml.nodes import nodesOfClass
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Refusal, label
from ..voxels.labelmaps import (
    parseGeometry,
)
from ..voxels.lattice import Grid, hasVoxels
from .kind import Facts, Job, Kind
from .segmentRecords import keepSegments, originalSegments, restoredSegments
from .segments import Segmentation, movedSegments

_REFERENCE = "Reference image geometry"


class SegmentationKind(Kind[Segmentation]):
    name = "segmentation"
    className = "vtkMRMLSegmentationNode"

    def capture(self, node: slicer.vtkMRMLSegmentationNode) -> Segmentation:
        segmentation = node.GetSegmentation()
        mayBeShared = segmentation.GetReferenceCount() > 2  # The node and Python have one each.
        for other in nodesOfClass(node.GetScene(), self.className) if mayBeShared else ():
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
        return movedSegments(state, job)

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

    def settle(self, node: slicer.vtkMRMLSegmentationNode, state: Segmentation) -> None:
        """A slice view's controls hide a segment of which they hear late."""
        for segmentId in state.returning if node.GetDisplayNode() is not None else ():
            node.GetDisplayNode().SetSegmentVisibility(segmentId, True)

    def keep(self, before: Segmentation, after: Segmentation, job: Job, kept: Kept) -> Facts:
        return keepSegments(before, after, job, kept)

    def restored(self, state: Segmentation, facts: Facts, undo: Undo) -> Segmentation:
        return restoredSegments(state, facts, undo)

    def original(self, state: Segmentation, facts: Facts, undo: Undo) -> Segmentation:
        return originalSegments(state, facts, undo)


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
