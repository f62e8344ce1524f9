"""One handler for each kind of node."""

from __future__ import annotations

from typing import Any

import slicer

from ..report import Refusal
from .kind import Kind
from .markups import MarkupsKind
from .model import ModelKind
from .segmentation import SegmentationKind
from .transform import TransformKind
from .volume import VolumeKind

KINDS: tuple[Kind[Any], ...] = (ModelKind(), VolumeKind(), MarkupsKind(), SegmentationKind(), TransformKind())
HARDENABLE_CLASSES = tuple(kind.className for kind in KINDS)


def kindOf(node: slicer.vtkMRMLNode) -> Kind[Any]:
    # The old annotation nodes are models by class, but keep their geometry elsewhere.
    if not node.IsA("vtkMRMLAnnotationNode"):
        for kind in KINDS:
            if node.IsA(kind.className):
                return kind
    raise Refusal(
        f"it is a {node.GetClassName()}. Only models, volumes, markups, segmentations and transforms can be hardened."
    )
