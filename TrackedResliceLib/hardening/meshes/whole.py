"""A copy of all of a mesh in a record, for when a warp leaves no other way back."""

from __future__ import annotations

from typing import Any

import vtk

from ..records.originals import Kept
from .cells import cellArraysOf, cellTypes

_PLACES = ("PointData", "CellData", "FieldData")


def keepWhole(mesh: vtk.vtkPointSet, kept: Kept) -> dict[str, Any]:
    cells = {
        name: [_keepArray(array, kept) for array in (each.GetOffsetsArray(), each.GetConnectivityArray())]
        for name, each in cellArraysOf(mesh).items()
    }
    facts: dict[str, Any] = {"isSurface": isinstance(mesh, vtk.vtkPolyData), "cells": cells}
    if mesh.GetPoints() is not None:
        facts["points"] = _keepArray(mesh.GetPoints().GetData(), kept)
    if "Cells" in cells:
        facts["cellTypes"] = _keepArray(cellTypes(mesh), kept)
    for place in _PLACES:
        data = getattr(mesh, f"Get{place}")()
        facts[place] = [
            _keepArray(data.GetAbstractArray(index), kept) | {"roles": _rolesOf(data, index)}
            for index in range(data.GetNumberOfArrays())
        ]
    return facts


def wholeMesh(facts: dict[str, Any], kept: Kept) -> vtk.vtkPointSet:
    mesh = vtk.vtkPolyData() if facts["isSurface"] else vtk.vtkUnstructuredGrid()
    if "points" in facts:
        mesh.SetPoints(vtk.vtkPoints())
        mesh.GetPoints().SetData(_array(facts["points"], kept))
    cells = {name: vtk.vtkCellArray() for name in facts["cells"]}
    for name, entries in facts["cells"].items():
        cells[name].SetData(*(_array(entry, kept) for entry in entries))
        if facts["isSurface"]:
            getattr(mesh, f"Set{name}")(cells[name])
    if "Cells" in cells:
        faces = cells.get("PolyhedronFaceLocations"), cells.get("PolyhedronFaces")
        mesh.SetPolyhedralCells(_array(facts["cellTypes"], kept), cells["Cells"], *faces)
    for place in _PLACES:
        data = getattr(mesh, f"Get{place}")()
        for entry in facts[place]:
            index = data.AddArray(_array(entry, kept))
            for role in entry["roles"]:
                data.SetActiveAttribute(index, role)
    return mesh


def _rolesOf(data: vtk.vtkFieldData, index: int) -> list[int]:
    roles = range(data.NUM_ATTRIBUTES if isinstance(data, vtk.vtkDataSetAttributes) else 0)
    return [role for role in roles if data.GetAbstractAttribute(role) is data.GetAbstractArray(index)]


def _keepArray(array: vtk.vtkAbstractArray, kept: Kept) -> dict[str, Any]:
    components = [array.GetComponentName(index) for index in range(array.GetNumberOfComponents())]
    entry = {"name": array.GetName(), "components": components, "type": array.GetDataType()}
    if array.IsNumeric() and array.GetDataType() != vtk.VTK_BIT and array.GetNumberOfValues():
        return entry | kept.add(array)
    return entry | {"texts": [array.GetVariantValue(index).ToString() for index in range(array.GetNumberOfValues())]}


def _array(entry: dict[str, Any], kept: Kept) -> vtk.vtkAbstractArray:
    array = kept.copy(entry) if "array" in entry else vtk.vtkAbstractArray.CreateArray(entry["type"])
    array.SetName(entry["name"])
    array.SetNumberOfComponents(len(entry["components"]))
    for index, name in enumerate(entry["components"]):
        if name is not None:
            array.SetComponentName(index, name)
    for index, text in enumerate(entry.get("texts", ())):
        array.InsertVariantValue(index, vtk.vtkVariant(text))
    return array
