"""Markups of every class."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import slicer

from ...mrml.arrays import Array
from ..comparing import alike
from ..coordinateChange import Move, keepsAngles, nearestRotation
from ..records.originals import Kept
from ..report import Edited, Remarks
from .kind import Facts, Job, Kind
from .markupBoxes import Box, derivedParts


@dataclass(frozen=True, eq=False)
class Markups:
    ids: list[str]
    positions: Array
    orientations: Array
    box: Box | None
    derived: frozenset[str]
    isCurve: bool
    isApproximate: bool = False


class MarkupsKind(Kind[Markups]):
    name = "markups"
    className = "vtkMRMLMarkupsNode"

    def capture(self, node: slicer.vtkMRMLMarkupsNode) -> Markups:
        indices = range(node.GetNumberOfControlPoints())
        return Markups(
            ids=[node.GetNthControlPointID(index) for index in indices],
            positions=np.reshape([node.GetNthControlPointPosition(index) for index in indices], (-1, 3)),
            orientations=np.reshape([node.GetNthControlPointOrientationMatrix(index) for index in indices], (-1, 3, 3)),
            box=Box.of(node),
            derived=derivedParts(node),
            isCurve=bool(node.IsA("vtkMRMLMarkupsCurveNode")),
        )

    def moved(self, state: Markups, job: Job) -> Markups:
        move = job.move
        if state.isCurve and (move.matrix is None or not keepsAngles(move.matrix)):
            job.remarks.warn("its control points are exact, but the curve between them is interpolated anew.")
        return replace(
            state,
            positions=move.points(state.positions),
            orientations=nearestRotation(move.jacobians(state.positions)) @ state.orientations,
            box=state.box and state.box.moved(move, job.remarks),
            isApproximate=state.box is not None and not state.box.staysSquare(move),
        )

    def install(self, node: slicer.vtkMRMLMarkupsNode, state: Markups) -> None:
        if state.box is not None:
            state.box.applyTo(node)
        for index, (position, orientation) in enumerate(zip(state.positions, state.orientations, strict=True)):
            node.SetNthControlPointPosition(index, *position, node.GetNthControlPointPositionStatus(index))
            node.SetNthControlPointOrientationMatrix(index, orientation.ravel().tolist())

    @contextmanager
    def held(self, node: slicer.vtkMRMLMarkupsNode) -> Iterator[None]:
        # Planes and ROIs would derive their frame from their points and back, each time with new rounding.
        wasDeaf = node.GetInMRMLCallbackFlag()
        node.SetInMRMLCallbackFlag(wasDeaf or Box.of(node) is not None)
        try:
            with super().held(node):
                yield
        finally:
            node.SetInMRMLCallbackFlag(wasDeaf)

    def settle(self, node: slicer.vtkMRMLMarkupsNode, state: Markups) -> None:
        """An approximated box would otherwise jump to fit its control points at some later event."""
        if state.isApproximate and state.ids:
            node.SetNthControlPointPosition(0, *state.positions[0], node.GetNthControlPointPositionStatus(0))

    def keep(self, before: Markups, after: Markups, move: Move, kept: Kept) -> Facts:
        return {"ids": before.ids, "before": _factsOf(before), "after": _factsOf(after)}

    def restored(self, state: Markups, facts: Facts, kept: Kept, move: Move | None, remarks: Remarks) -> Markups:
        before, after = facts["before"], facts["after"]
        back = state if move is None else self.moved(state, Job(move.inverse(), False, Remarks(None)))
        parts = {"positions": back.positions.copy(), "orientations": back.orientations.copy()}
        # The one control point of a box ROI only marks its centre, and Slicer rounds it as it likes.
        tolerance = 1e-9 if state.box is None else 2e-4
        rows = {pointId: row for row, pointId in enumerate(facts["ids"])}
        edited = state.box is not None and state.ids != facts["ids"]
        for index, pointId in enumerate(state.ids):
            row = index if state.ids == facts["ids"] else rows.get(pointId)
            for name, values in parts.items():
                if row is not None and alike(getattr(state, name)[index], after[name][row], tolerance):
                    values[index] = before[name][row]
                else:
                    edited = True
        box = back.box
        if state.box is not None:
            edited = edited or not state.box.isLike(Box.fromFacts(after["box"]), state.derived)
            box = box if edited else Box.fromFacts(before["box"])
        if edited and move is None:
            raise Edited("control points" if box is None else "control points or size")
        if edited:
            remarks.note("edits of it were carried back.")
        return replace(
            back,
            positions=parts["positions"],
            orientations=parts["orientations"],
            box=box,
            isApproximate=edited and back.isApproximate,
        )


def _factsOf(state: Markups) -> Facts:
    box = state.box and state.box.facts()
    return {"positions": state.positions.tolist(), "orientations": state.orientations.tolist(), "box": box}
