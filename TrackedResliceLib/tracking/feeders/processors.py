"""SlicerIGT's Transform Processor. It copies no status, and may go on writing whatever its inputs do."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import slicer

from ...mrml.nodes import chainOf, referenced
from .feeder import Feeder

if TYPE_CHECKING:
    from ..link import Link

OUTPUT_ROLE = "OutputTransform"

# Of these inputs it reads the matrix to the parent. Of those in each group below, the way from one to the others.
_OWN_MATRIX = ("Combine", "Forward", "Unstabilized")
_BETWEEN = (("From", "To"), ("Initial", "Changed", "Anchor"))
# By processing mode. A node keeps the inputs of the modes that it had before.
_IN_USE = (("Combine",), _BETWEEN[1], _BETWEEN[0], _BETWEEN[0], _BETWEEN[0], ("Forward",), ("Unstabilized",))
_FILTER_MEMORY = "TransformProcessor.LastUpdateTimeSec"


def inputsOf(processor: slicer.vtkMRMLNode) -> list[slicer.vtkMRMLNode]:
    """None at all while it computes only at the press of a button."""
    if hasattr(processor, "GetUpdateMode") and not processor.GetUpdateMode():
        return []
    mode = processor.GetProcessingMode() if hasattr(processor, "GetProcessingMode") else -1

    def given(*names: str) -> list[slicer.vtkMRMLNode]:
        inUse = _IN_USE[mode] if 0 <= mode < len(_IN_USE) else names
        return [node for name in names if name in inUse for node in referenced(processor, f"Input{name}Transform")]

    inputs = given(*_OWN_MATRIX)
    for group in _BETWEEN:
        chains = [list(chainOf(node)) for node in given(*group)]
        chains += [[]] * (len(group) - len(chains))  # An end that is not given is the world.
        inputs += [node for chain in chains for node in chain if not all(node in other for other in chains)]
    return inputs


class Processor(Feeder):
    @classmethod
    def fedBy(cls, source: slicer.vtkMRMLNode) -> Iterator[tuple[slicer.vtkMRMLNode, ...]]:
        outputs = referenced(source, OUTPUT_ROLE)
        inputs = inputsOf(source) if outputs else []
        # The inputs are among the arguments, so that other inputs make another feeder.
        return ((output, source, *inputs) for output in outputs if inputs)

    def isLive(self, link: Link, sinceTick: int) -> bool:
        return False

    def inputs(self) -> list[slicer.vtkMRMLNode]:
        return inputsOf(self.sources[0])

    def noteLoss(self) -> None:
        """Stabilize starts anew without this attribute. With it, it would glide back from wherever the loss left it."""
        if self.node.GetAttribute(_FILTER_MEMORY):
            self.node.RemoveAttribute(_FILTER_MEMORY)
