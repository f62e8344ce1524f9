"""Keeping a mesh's original arrays, and giving them back."""

from __future__ import annotations

from typing import Any

import vtk

from ...mrml.arrays import view
from ..comparing import editedRows, withOriginals
from ..coordinateChange import Move
from ..records.originals import Kept
from ..report import Edited, Remarks
from .cells import reverseCells
from .moving import Field, fieldsOf, mirrors, movedByMatrix, shallowCopy, withFieldsMoved


def keepMesh(before: vtk.vtkPointSet, after: vtk.vtkPointSet, move: Move, kept: Kept) -> dict[str, Any]:
    """To find edits later, a linear move is simply repeated. A warp may be gone by then, so its result is kept."""
    fields = []
    for field in fieldsOf(before):
        entry = {"field": list(field), "before": kept.add(field.read(before))}
        if not move.isLinear:
            entry["after"] = kept.add(field.read(after))
        fields.append(entry)
    return {"fields": fields, "reversed": bool(fields) and mirrors(before, move, Remarks(None))}


def restoredMesh(
    mesh: vtk.vtkPointSet, facts: dict[str, Any], kept: Kept, move: Move | None, remarks: Remarks
) -> vtk.vtkPointSet:
    """`move` is the linear move that was hardened, or None for a warp."""
    entries = {Field(*entry["field"]): entry for entry in facts["fields"]}
    # Files forget which array holds the tangents, and name the arrays that had no name.
    known = [field for field in entries if field.read(mesh) is not None]
    added = [new for new in fieldsOf(mesh) if not any(new.read(mesh) is field.read(mesh) for field in known)]
    if move is None and added:
        raise Edited(added[0].role)
    restored = shallowCopy(mesh) if move is None else withFieldsMoved(mesh, known + added, move.inverse())
    for field in known:
        original, dataType = kept.read(entries[field]["before"])
        if move is None or move.matrix is None:
            expected = kept.read(entries[field]["after"])[0]
        else:
            expected = movedByMatrix(original, field.role, move.matrix)
        current = view(field.read(mesh))
        edited = editedRows(current, view(expected)) if current.shape == view(expected).shape else None
        if edited is None or edited.any():
            if move is None:
                raise Edited(field.role)
            remarks.note(f"edits of its {field.role} were carried back.")
        if edited is not None:
            field.write(restored, withOriginals(field.read(restored), view(original), dataType, edited))
    if facts["reversed"] if move is None else mesh.GetNumberOfPoints() and mirrors(mesh, move, remarks):
        reverseCells(restored)
    return restored
