"""Reading and writing a slice node's pose and zoom."""

from __future__ import annotations

from typing import NamedTuple

import slicer

from ..geometry.matrices import Matrix
from ..geometry.vectors import Vector
from .modifying import modifying
from .placement import elementsOf


def conventionOf(sliceNode: slicer.vtkMRMLSliceNode) -> str:
    if (
        sliceNode.HasSliceOrientationPreset("Axial")
        and sliceNode.GetSliceOrientationPreset("Axial").GetElement(0, 0) > 0
    ):
        return "neurological"
    return "radiological"


def writePose(sliceNode: slicer.vtkMRMLSliceNode, sliceToRAS: Matrix) -> None:
    sliceNode.GetSliceToRAS().DeepCopy(sliceToRAS)
    sliceNode.UpdateMatrices()


def setHeight(sliceNode: slicer.vtkMRMLSliceNode, height: float) -> None:
    columns, rows, _ = sliceNode.GetDimensions()
    sliceNode.SetFieldOfView(height * max(columns, 1) / max(rows, 1), height, sliceNode.GetFieldOfView()[2])


class Framing(NamedTuple):
    """A view's pose, zoom and pan."""

    sliceToRAS: Matrix
    fieldOfView: Vector
    pan: Vector
    dimensions: Vector

    @classmethod
    def of(cls, sliceNode: slicer.vtkMRMLSliceNode) -> Framing:
        pose = elementsOf(sliceNode.GetSliceToRAS())
        return cls(pose, sliceNode.GetFieldOfView(), sliceNode.GetXYZOrigin(), sliceNode.GetDimensions())

    def restore(self, sliceNode: slicer.vtkMRMLSliceNode) -> None:
        with modifying(sliceNode):
            sliceNode.SetFieldOfView(*self.fieldOfView)
            if sliceNode.GetDimensions() != self.dimensions:
                setHeight(sliceNode, self.fieldOfView[1])  # The old width would distort a view that was resized.
            sliceNode.SetXYZOrigin(*self.pan)
            writePose(sliceNode, self.sliceToRAS)
