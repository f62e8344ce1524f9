"""Markups of every class."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import slicer

from ...mrml.arrays import Array
from ...mrml.modifying import modifying
from ..comparing import editedRows
from ..coordinateChange import keepsAngles, nearestRotation
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Edited, Remarks
from .kind import Facts, Job, Kind
from .markupBoxes import Box, derivedParts

# What a control point has beside its place, by the names of Slicer's accessors.
_DETAILS = ("Label", "Description", "AssociatedNodeID", "Selected", "Locked", "Visibility")


@dataclass(frozen=True, eq=False)
class Markups:
    ids: list[str]
    statuses: list[int]
    details: dict[str, list[Any]]
    positions: Array
    orientations: Array
    box: Box | None
    derived: frozenset[str]
    isCurve: bool
    isApproximate: bool = False


class MarkupsKind(Kind[Markups]):
    name = "markups"
    className = "vtkMRMLMarkupsNode"
    hasDataInFacts = True

    def capture(self, node: slicer.vtkMRMLMarkupsNode) -> Markups:
        return Markups(
            ids=_column(node, "ID"),
            statuses=_column(node, "PositionStatus"),
            details={name: _column(node, name) for name in _DETAILS},
            positions=np.reshape(_column(node, "Position"), (-1, 3)),
            orientations=np.reshape(_column(node, "OrientationMatrix"), (-1, 3, 3)),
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
        if state.box is not None:  # First, because a new size can make Slicer add points to a bounding box.
            state.box.applyTo(node)
        if state.ids != _column(node, "ID"):
            _replacePoints(node, state.ids)
        _place(node, state)
        for name, values in state.details.items():
            for index, (value, now) in enumerate(zip(values, _column(node, name), strict=True)):
                if value not in (now, None):
                    getattr(node, f"SetNthControlPoint{name}")(index, value)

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
            with modifying(node):
                node.SetNthControlPointPosition(0, *state.positions[0], state.statuses[0])

    def keep(self, before: Markups, after: Markups, job: Job, kept: Kept) -> Facts:
        points = {"ids": before.ids, "statuses": before.statuses, "details": before.details}
        return points | {"before": _factsOf(before), "after": _factsOf(after)}

    def restored(self, state: Markups, facts: Facts, undo: Undo) -> Markups:
        move, before, after = undo.move, _placed(state, facts["before"]), _placed(state, facts["after"])
        back = state if move is None else self.moved(state, Job(move.inverse(), False, Remarks(None)))
        rows, isListSame = _rowsIn(facts["ids"], state.ids), state.ids == facts["ids"]
        known, edited = np.flatnonzero(rows >= 0), state.box is not None and not isListSame
        # A point that is skipped or not yet placed has no place to edit, and a file keeps none.
        isPlaced = np.array(state.statuses) == slicer.vtkMRMLMarkupsNode.PositionDefined
        parts = {"positions": back.positions.copy(), "orientations": back.orientations.copy()}
        for name, values in parts.items():
            changed = isPlaced.copy()
            changed[known] &= _changedRows(getattr(state, name)[known], getattr(after, name)[rows[known]], state.box)
            same = known[~changed[known]]
            values[same] = getattr(before, name)[rows[same]]
            edited = edited or bool(changed.any())
        box = back.box
        if state.box is not None and after.box is not None:
            edited = edited or not state.box.isLike(after.box, state.derived)
            box = box if edited else before.box
        if edited and move is None:
            raise Edited("control points" if box is None else "control points or size")
        if edited:
            undo.remarks.note("edits of it were carried back.")
        return replace(
            back,
            positions=parts["positions"],
            orientations=parts["orientations"],
            box=box,
            isApproximate=edited and back.isApproximate,
        )

    def original(self, state: Markups, facts: Facts, undo: Undo) -> Markups:
        # Version 1 kept only the places. A point that is still there lends the rest.
        rows = _rowsIn(state.ids, facts["ids"])
        statuses = [state.statuses[row] if row >= 0 else slicer.vtkMRMLMarkupsNode.PositionDefined for row in rows]
        details = {name: [values[row] if row >= 0 else None for row in rows] for name, values in state.details.items()}
        points: Facts = {"statuses": facts.get("statuses", statuses), "details": facts.get("details", details)}
        return replace(_placed(state, facts["before"]), ids=facts["ids"], **points)


def _column(node: slicer.vtkMRMLMarkupsNode, name: str) -> list[Any]:
    return list(map(getattr(node, f"GetNthControlPoint{name}"), range(node.GetNumberOfControlPoints())))


def _place(node: slicer.vtkMRMLMarkupsNode, state: Markups) -> None:
    positions, orientations = state.positions.tolist(), state.orientations.reshape(-1, 9).tolist()
    if node.IsA("vtkMRMLMarkupsFiducialNode"):
        # The plain setter has Slicer fit a curve through a point list, at a cost that grows with the square.
        parentId, associated = node.GetTransformNodeID(), _column(node, "AssociatedNodeID")
        node.SetAndObserveTransformNodeID(None)
        for index, point in enumerate(zip(positions, orientations, associated, state.statuses, strict=True)):
            node.SetNthControlPointPositionOrientationWorld(index, *point)
        node.SetAndObserveTransformNodeID(parentId)
    else:
        for index, position in enumerate(positions):
            node.SetNthControlPointPosition(index, *position, state.statuses[index])
    for index, orientation in enumerate(orientations):
        node.SetNthControlPointOrientationMatrix(index, orientation)


def _replacePoints(node: slicer.vtkMRMLMarkupsNode, ids: list[str]) -> None:
    """The points that are still in order stay. A new one can be given its ID only by way of Slicer's counter."""
    isFixed, lastNumber, wanted = node.GetFixedNumberOfControlPoints(), node.GetLastUsedControlPointNumber(), set(ids)
    node.SetFixedNumberOfControlPoints(False)
    present = _column(node, "ID")
    for index in reversed(range(len(present))):
        if present[index] not in wanted:
            node.RemoveNthControlPoint(index)
    for index, pointId in enumerate(ids):
        if index >= node.GetNumberOfControlPoints() or node.GetNthControlPointID(index) != pointId:
            if node.GetNumberOfControlPoints() == node.GetMaximumNumberOfControlPoints():
                node.RemoveNthControlPoint(node.GetNumberOfControlPoints() - 1)
            node.SetLastUsedControlPointNumber(
                int(pointId) - 1 if pointId.isdecimal() and len(pointId) < 10 else lastNumber
            )
            node.InsertControlPoint(index, (0, 0, 0))
            lastNumber = max(lastNumber, node.GetLastUsedControlPointNumber())
    while node.GetNumberOfControlPoints() > len(ids):
        node.RemoveNthControlPoint(len(ids))
    node.SetLastUsedControlPointNumber(lastNumber)
    node.SetFixedNumberOfControlPoints(isFixed)


def _rowsIn(former: list[str], ids: list[str]) -> Array:
    """Where each ID was, or -1. IDs need not be unique, so an unchanged list is matched by order."""
    rows = {pointId: row for row, pointId in enumerate(former)}
    return np.arange(len(ids)) if ids == former else np.array([rows.get(pointId, -1) for pointId in ids], int)


def _changedRows(current: Array, expected: Array, box: Box | None) -> Array:
    current, expected = (values.reshape(-1, np.prod(values.shape[1:])) for values in (current, expected))
    # The one control point of a box ROI only marks its centre, and Slicer rounds it as it likes.
    tolerance = 1e-9 if box is None else 2e-4
    return np.asarray(editedRows(current, expected) & ~np.isclose(current, expected, 0, tolerance).all(axis=1))


def _placed(state: Markups, facts: Facts) -> Markups:
    positions, orientations = np.reshape(facts["positions"], (-1, 3)), np.reshape(facts["orientations"], (-1, 3, 3))
    return replace(
        state, positions=positions, orientations=orientations, box=facts["box"] and Box.fromFacts(facts["box"])
    )


def _factsOf(state: Markups) -> Facts:
    box = state.box and state.box.facts()
    return {"positions": state.positions.tolist(), "orientations": state.orientations.tolist(), "box": box}
