"""Transforms. Their children stay in place because the transform to the world stays the same."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import slicer
import vtk

from ...mrml.vtkMatrices import readMatrix
from ..comparing import alike
from ..coordinateChange import Move
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Edited, Refusal
from ..transformParts import Affine, Step, Warp, concatenate, stepsOf
from .kind import Facts, Job, Kind


@dataclass(frozen=True)
class Transform:
    """In the direction that the node stores. The other is computed, and so is not exact."""

    stored: vtk.vtkAbstractTransform | None
    isFromParent: bool = False

    def toParent(self) -> list[Step]:
        if self.stored is None:
            return []
        return stepsOf(self.stored.GetInverse() if self.isFromParent else self.stored, "of its own")

    def merged(self) -> list[Step]:
        """A linear transform as one matrix; any other with its parts as they are."""
        steps = self.toParent()
        return Move(steps).steps if all(isinstance(step, Affine) for step in steps) else steps


class TransformKind(Kind[Transform]):
    name = "transform"
    className = "vtkMRMLTransformNode"

    def capture(self, node: slicer.vtkMRMLTransformNode) -> Transform:
        isFromParent = bool(node.IsAbstractTransformComputedFromInverse(node.GetTransformToParent()))
        return Transform(node.GetTransformFromParent() if isFromParent else node.GetTransformToParent(), isFromParent)

    def moved(self, state: Transform, job: Job) -> Transform:
        own = state.merged()
        if (product := Move(own).then(job.move)).isLinear:
            return Transform(concatenate(product.steps))
        steps = [*own, *(step.copy() if isinstance(step, Warp) else step for step in job.move.steps)]
        if any(_hasBulkMatrix(step) for step in steps):
            raise Refusal(
                "Slicer cannot save a chain that holds a B-spline with a bulk matrix. "
                "Convert the B-spline to a grid transform first."
            )
        return Transform(concatenate(steps))

    def install(self, node: slicer.vtkMRMLTransformNode, state: Transform) -> None:
        # Setting one direction to None is ignored while the node holds the other.
        if state.stored is None:
            node.SetAndObserveTransformToParent(vtk.vtkTransform())
        setter = node.SetAndObserveTransformFromParent if state.isFromParent else node.SetAndObserveTransformToParent
        setter(state.stored)
        # Slicer cannot save a B-spline whose inverse has never been used.
        if state.stored is not None:
            node.GetTransformFromParent().Update()

    def keep(self, before: Transform, after: Transform, job: Job, kept: Kept) -> Facts:
        """A warp of its own needs no copy: it stays whole at the start of the chain."""
        stored = stepsOf(before.stored, "")
        return {
            "isFromParent": before.isFromParent,
            "stored": [step.matrix.tolist() if isinstance(step, Affine) else None for step in stored],
            "ownParts": len(before.merged()),
            "parts": [step.signature() for step in after.toParent()],
        }

    def restored(self, state: Transform, facts: Facts, undo: Undo) -> Transform:
        steps, count = state.merged(), facts["ownParts"]
        unedited = [alike(step.signature(), part) for step, part in zip(steps, facts["parts"], strict=False)]
        if len(steps) == len(facts["parts"]) and all(unedited):
            return _original(steps[:count], facts)
        undo.remarks.note("edits of it were carried back.")
        if len(steps) == len(facts["parts"]) > count and all(unedited[count:]):
            return Transform(concatenate(steps[:count]))
        if undo.move is None:
            raise Edited("chain of transforms")
        return Transform(concatenate(Move(steps).then(undo.move.inverse()).steps))

    def original(self, state: Transform, facts: Facts, undo: Undo) -> Transform:
        steps, count = state.merged(), facts["ownParts"]
        for index, part in enumerate(facts["parts"][:count] if None in facts["stored"] else ()):
            isWarp = np.ndim(part) == 1
            if isWarp and not (index < len(steps) and steps[index].signature() == part):
                raise Refusal("its own warp was edited, and no copy of a warp is kept. Open a saved copy of it.")
        return _original(steps[:count], facts)


def _original(ownParts: list[Step], facts: Facts) -> Transform:
    """The matrices of the record, between the warps that the node still has."""
    warps = [step for step in ownParts if isinstance(step, Warp)]
    stored = iter([warp.inverse() for warp in reversed(warps)] if facts["isFromParent"] else warps)
    steps = [next(stored) if matrix is None else Affine(np.array(matrix)) for matrix in facts["stored"]]
    return Transform(concatenate(steps) if steps else None, facts["isFromParent"])


def _hasBulkMatrix(step: Step) -> bool:
    if not (isinstance(step, Warp) and isinstance(step.transform, slicer.vtkOrientedBSplineTransform)):
        return False
    step.transform.Update()
    bulk = step.transform.GetBulkTransformMatrix()
    return bulk is not None and not alike(readMatrix(bulk), np.eye(4))
