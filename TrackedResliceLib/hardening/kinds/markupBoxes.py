"""The frame and the size that planes and ROIs have beside their control points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import slicer

from ...mrml.arrays import Array
from ...mrml.vtkMatrices import homogeneous, readMatrix, toVtkMatrix
from ..comparing import alike
from ..coordinateChange import Move, isSkewed
from ..report import Remarks

# Slicer derives these frames from control points that it passes through 32-bit floats.
_TOLERANCE = 2e-4


@dataclass(frozen=True, eq=False)
class Box:
    """An ROI has three sizes and no bounds. A plane has two sizes, four bounds, and an offset from its frame."""

    frame: Array
    size: Array
    bounds: Array
    offset: Array

    @classmethod
    def of(cls, node: slicer.vtkMRMLMarkupsNode) -> Box | None:
        if node.IsA("vtkMRMLMarkupsROINode"):
            return cls(readMatrix(node.GetObjectToNodeMatrix()), np.array(node.GetSize()), np.zeros(0), np.eye(4))
        if node.IsA("vtkMRMLMarkupsPlaneNode"):
            frame, offset = readMatrix(node.GetBaseToNodeMatrix), readMatrix(node.GetObjectToBaseMatrix())
            return cls(frame, np.array(node.GetSize()), np.array(node.GetPlaneBounds()), offset)
        return None

    @classmethod
    def fromFacts(cls, facts: dict[str, Any]) -> Box:
        return cls(**{name: np.array(values) for name, values in facts.items()})

    def facts(self) -> dict[str, Any]:
        return {name: values.tolist() for name, values in vars(self).items()}

    def isLike(self, other: Box, derived: frozenset[str]) -> bool:
        """Compare what a user can edit. The `derived` parts follow the control points."""
        mine, others = ({**vars(box), "frame": box.frame[:3, :3], "center": box.frame[:3, 3]} for box in (self, other))
        return all(alike(mine[name], others[name], _TOLERANCE) for name in set(mine) - derived)

    def staysSquare(self, move: Move) -> bool:
        axes = (self.frame @ self.offset)[:3, : len(self.size)]
        return move.matrix is not None and not isSkewed(move.matrix[:3, :3] @ axes * self.size)

    def moved(self, move: Move, remarks: Remarks) -> Box:
        """The box that Slicer draws under the same transform."""
        if not self.staysSquare(move):
            remarks.warn("its corners cannot stay square under a shear or a warp, so its shape is approximated.")
        frame, _ = _squared(self.frame, move)
        center, stretch = _squared(self.frame @ self.offset, move)
        offset = self.offset if np.array_equal(self.offset, np.eye(4)) else np.linalg.inv(frame) @ center
        bounds = self.bounds * np.repeat(stretch, 2)[: len(self.bounds)]
        # A plane derives its size from its bounds, and an undo can restore only what the two agree on.
        size = bounds[1::2] - bounds[::2] if len(bounds) else self.size * stretch
        return Box(frame, size, bounds, offset)

    def applyTo(self, node: slicer.vtkMRMLMarkupsNode) -> None:
        node.SetSize(*self.size)
        if node.IsA("vtkMRMLMarkupsROINode"):
            node.GetObjectToNodeMatrix().DeepCopy(toVtkMatrix(self.frame))
        else:
            node.SetPlaneBounds(*self.bounds)
            node.GetBaseToNodeMatrix().DeepCopy(toVtkMatrix(self.frame))
            node.GetObjectToBaseMatrix().DeepCopy(toVtkMatrix(self.offset))


def derivedParts(node: slicer.vtkMRMLMarkupsNode) -> frozenset[str]:
    if node.IsA("vtkMRMLMarkupsROINode") and node.GetROIType() == node.ROITypeBoundingBox:
        return frozenset({"center", "size"})
    if not node.IsA("vtkMRMLMarkupsPlaneNode") or node.GetPlaneType() == node.PlaneTypePointNormal:
        return frozenset()
    return frozenset({"frame", "center", *(("size", "bounds") if node.GetSizeMode() == node.SizeModeAuto else ())})


def _squared(frame: Array, move: Move) -> tuple[Array, Array]:
    """The moved frame, made orthonormal and right-handed with X first, and the stretch along each of its axes."""
    matrix = move.near(frame[:3, 3])
    moved = matrix @ frame
    z = np.cross(moved[:3, 0], moved[:3, 1])
    axes = np.column_stack([moved[:3, 0], np.cross(z, moved[:3, 0]), z])
    lengths = np.linalg.norm(axes, axis=0)
    if not lengths.all():  # Control points in a row give a plane no axes.
        return moved, np.ones(3)
    axes = axes / lengths
    stretch = np.linalg.norm(frame[:3, :3], axis=0) / np.linalg.norm(np.linalg.solve(matrix[:3, :3], axes), axis=0)
    return homogeneous(axes, moved[:3, 3]), stretch
