"""Keeping a mesh's original arrays, and giving them back."""

from __future__ import annotations

from typing import Any

import numpy as np
import vtk

from ...mrml.arrays import Array, view
from ..comparing import editedRows, withOriginals
from ..coordinateChange import Move
from ..records.originals import Kept
from ..records.undo import Undo
from ..report import Edited, Refusal, Remarks
from .cells import cellSample, reverseCells
from .moving import POSITIONS, Field, fieldsOf, mirrors, movedByMatrix, shallowCopy, withFieldsMoved
from .renumbering import formerNumbers, isSameSurface
from .whole import keepWhole, wholeMesh

Facts = dict[str, Any]


def keepMesh(before: vtk.vtkPointSet, after: vtk.vtkPointSet, move: Move, isExact: bool, kept: Kept) -> Facts:
    """To find edits later, an exact move is simply repeated. A warp may be gone by then, so its result is kept."""
    fields = []
    for field in fieldsOf(before):
        entry = {"field": list(field), "before": kept.add(field.read(before))}
        if not isExact:
            entry["after"] = kept.add(field.read(after))
        fields.append(entry)
    facts = {"fields": fields, "reversed": bool(fields) and mirrors(before, move, Remarks(None))}
    return facts | ({"cellSample": cellSample(after)} if isExact else {"whole": keepWhole(before, kept)})


def restoredMesh(mesh: vtk.vtkPointSet, facts: Facts, undo: Undo) -> vtk.vtkPointSet:
    move, entries = undo.move, _entriesOf(facts)
    # Files forget which array holds the tangents, and name the arrays that had no name.
    known = {field: array for field in entries if (array := field.read(mesh)) is not None}
    added = [new for new in fieldsOf(mesh) if not any(new.read(mesh) is array for array in known.values())]
    if move is None and (added or (entries and not known)):
        raise Edited(added[0].role if added else "positions")
    restored = shallowCopy(mesh) if move is None else withFieldsMoved(mesh, [*known, *added], move.inverse())
    numbers = None
    for field, array in known.items():
        current, (original, expected) = view(array), _beforeAndAfter(field, entries[field], undo)
        edited = _editedRows(current, expected)
        if field == POSITIONS and edited.any():
            numbers = formerNumbers(current, expected)
        if numbers is not None and field.place == "point":
            original, expected = original[numbers], expected[numbers]
            edited = _editedRows(current, expected)
        if edited.any():
            if move is None:
                raise Edited(field.role)
            undo.remarks.note(f"edits of its {field.role} were carried back.")
        if current.shape == original.shape:
            field.write(
                restored, withOriginals(field.read(restored), original, entries[field]["before"]["type"], edited)
            )
    if facts["reversed"] if move is None else mesh.GetNumberOfPoints() and mirrors(mesh, move, undo.remarks):
        reverseCells(restored)
    if "whole" in facts and numbers is not None:
        whole = wholeMesh(facts["whole"], undo.kept)
        return whole if isSameSurface(restored, whole) else restored
    return restored


def originalMesh(mesh: vtk.vtkPointSet | None, facts: Facts, undo: Undo) -> vtk.vtkPointSet:
    """Whatever was edited. Where only points and directions were kept, the cells must still fit them."""
    if "whole" in facts:
        return wholeMesh(facts["whole"], undo.kept)
    entries = _entriesOf(facts)
    if mesh is None or not entries or not _stillFits(mesh, facts, undo):
        raise Refusal(
            "its cells were edited, and its record keeps only points and directions. "
            "Undo it without discardEdits=True, or open a saved copy of it."
        )
    # Arrays that were added since are turned back, and do not point astray.
    original = shallowCopy(mesh) if undo.move is None else withFieldsMoved(mesh, fieldsOf(mesh), undo.move.inverse())
    for field, entry in entries.items():
        field.write(original, undo.kept.copy(entry["before"], field.name))
        field.activate(original)
    if facts["reversed"]:
        reverseCells(original)
    return original


def _entriesOf(facts: Facts) -> dict[Field, Facts]:
    return {Field(*entry["field"]): entry for entry in facts["fields"]}


def _beforeAndAfter(field: Field, entry: Facts, undo: Undo) -> tuple[Array, Array]:
    if undo.move is None or undo.move.matrix is None:
        return view(undo.kept.read(entry["before"])), view(undo.kept.read(entry["after"]))
    original = undo.kept.read(entry["before"], isCheckedByRow=True)
    return view(original), view(movedByMatrix(original, field.role, undo.move.matrix))


def _editedRows(current: Array, expected: Array) -> Array:
    return editedRows(current, expected) if current.shape == expected.shape else np.ones(len(current), bool)


def _stillFits(mesh: vtk.vtkPointSet, facts: Facts, undo: Undo) -> bool:
    if "cellSample" in facts:
        return bool(cellSample(mesh) == facts["cellSample"])
    # Version 1 kept nothing of the cells, and no proof. Most points have to speak for both.
    expected = _beforeAndAfter(POSITIONS, _entriesOf(facts)[POSITIONS], undo)[1]
    return bool(mesh.GetNumberOfPoints() and _editedRows(view(POSITIONS.read(mesh)), expected).mean() < 0.5)
