"""Moving a surface or an unstructured grid. The result shares every array that the move leaves alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import vtk

from ...mrml.arrays import Array, emptyLike, filledLike, realType, view
from ...mrml.vtkMatrices import toVtkTransform
from .. import directions
from ..comparing import alike
from ..coordinateChange import Move
from ..report import Remarks
from .cells import cellTypes, reverseCells

ROLES: dict[str, tuple[int, directions.Rule]] = {
    "normals": (vtk.vtkDataSetAttributes.NORMALS, directions.normals),
    "vectors": (vtk.vtkDataSetAttributes.VECTORS, directions.vectors),
    "tangents": (vtk.vtkDataSetAttributes.TANGENTS, directions.tangents),
    "tensors": (vtk.vtkDataSetAttributes.TENSORS, directions.tensors),
}
_HANDEDNESS_SAMPLES = 2000


class Field(NamedTuple):
    """One array of a mesh that depends on the coordinate system."""

    place: str  # "point" or "cell"
    role: str  # "positions", or a key of ROLES
    name: str | None

    def read(self, mesh: vtk.vtkPointSet) -> vtk.vtkDataArray | None:
        if self.role == "positions":
            return mesh.GetPoints().GetData() if mesh.GetPoints() is not None else None
        data = _dataOf(mesh, self.place)
        return data.GetArray(self.name) if self.name else data.GetAttribute(ROLES[self.role][0])

    def write(self, mesh: vtk.vtkPointSet, array: vtk.vtkDataArray) -> None:
        if self.role == "positions":
            points = vtk.vtkPoints()
            points.SetData(array)
            mesh.SetPoints(points)
        elif self.name:
            _dataOf(mesh, self.place).AddArray(array)
        else:
            _dataOf(mesh, self.place).SetAttribute(array, ROLES[self.role][0])

    def activate(self, mesh: vtk.vtkPointSet) -> None:
        if self.name and self.role in ROLES:
            _dataOf(mesh, self.place).SetActiveAttribute(self.name, ROLES[self.role][0])


POSITIONS = Field("point", "positions", None)


def fieldsOf(mesh: vtk.vtkPointSet) -> list[Field]:
    """The points, and the arrays that the mesh declares to be normals, vectors, tangents or tensors."""
    if not mesh.GetNumberOfPoints():
        return []
    fields = [POSITIONS]
    for place in ("point", "cell"):
        for role, (attribute, _) in ROLES.items():
            array = _dataOf(mesh, place).GetAttribute(attribute)
            if array is not None and not any(field.read(mesh) is array for field in fields):
                fields.append(Field(place, role, array.GetName()))
    return fields


def movedMesh(mesh: vtk.vtkPointSet, move: Move, remarks: Remarks) -> vtk.vtkPointSet:
    fields = fieldsOf(mesh)
    moved = withFieldsMoved(mesh, fields, move)
    if fields and mirrors(mesh, move, remarks):
        reverseCells(moved)
    if not move.isTranslation:
        _warnOfWhatCannotFollow(mesh, fields, remarks)
    return moved


def withFieldsMoved(mesh: vtk.vtkPointSet, fields: list[Field], move: Move) -> vtk.vtkPointSet:
    moved, arrays = shallowCopy(mesh), {field: field.read(mesh) for field in fields}
    if move.matrix is not None:
        for field, array in arrays.items():
            field.write(moved, movedByMatrix(array, field.role, move.matrix))
    elif fields:
        for field, values in _warped(mesh, {field: view(array) for field, array in arrays.items()}, move).items():
            field.write(moved, _likeMoved(arrays[field], values))
    return moved


def _warped(mesh: vtk.vtkPointSet, values: dict[Field, Array], move: Move) -> dict[Field, Array]:
    """The warp is evaluated once at each point. Jacobians are made only if more than the normals need them."""
    warped, jacobians = {}, {}
    atPoints = [field for field in values if field.place == "point" and field != POSITIONS]
    if not atPoints:
        warped[POSITIONS] = move.points(values[POSITIONS])
    elif [field.role for field in atPoints] == ["normals"]:
        warped[POSITIONS], normals = move.withNormals(values[POSITIONS], values[atPoints[0]])
        warped[atPoints[0]] = directions.unit(normals)
    else:
        warped[POSITIONS], jacobians["point"] = move.linearised(values[POSITIONS])
    if any(field.place == "cell" for field in values):
        jacobians["cell"] = move.jacobians(_cellCenters(mesh))
    for field in values:
        if field not in warped:
            warped[field] = ROLES[field.role][1](jacobians[field.place], values[field])
    return warped


def movedByMatrix(array: vtk.vtkDataArray, role: str, matrix: Array) -> vtk.vtkDataArray:
    """Points and normals, which nearly every mesh has, go through VTK's loops because those need no temporaries."""
    if role not in ("positions", "normals"):
        return _likeMoved(array, ROLES[role][1](matrix[None, :3, :3], view(array)))
    if array.GetDataType() != realType(array):
        array = _likeMoved(array, view(array))
    moved = emptyLike(array)
    if role == "normals" and alike(matrix[:3, :3].T @ matrix[:3, :3], np.eye(3)):
        toVtkTransform(matrix).TransformVectors(array, moved)  # Lengths are kept, and normalising costs twice the rest.
    elif role == "normals":
        toVtkTransform(matrix).TransformNormals(array, moved)
    else:
        source, target = vtk.vtkPoints(), vtk.vtkPoints()
        source.SetData(array)
        target.SetData(moved)
        toVtkTransform(matrix).TransformPoints(source, target)
    return moved


def mirrors(mesh: vtk.vtkPointSet, move: Move, remarks: Remarks) -> bool:
    points = view(mesh.GetPoints().GetData())
    flipped = np.linalg.det(move.jacobians(points[:: 1 + len(points) // _HANDEDNESS_SAMPLES].astype(float))) < 0
    if flipped.any() and not flipped.all():
        remarks.warn("the warp folds here, so part of the mesh is inside out.")
    return bool(flipped.mean() > 0.5)


def shallowCopy(mesh: vtk.vtkPointSet) -> vtk.vtkPointSet:
    copy = mesh.NewInstance()
    copy.ShallowCopy(mesh)
    return copy


def _likeMoved(array: vtk.vtkDataArray, values: Array) -> vtk.vtkDataArray:
    return filledLike(array, values, realType(array))


def _dataOf(mesh: vtk.vtkPointSet, place: str) -> vtk.vtkDataSetAttributes:
    # Each time Python lets go of these, VTK walks over those of every other mesh. So they stay with their mesh.
    if not hasattr(mesh, "hardeningData"):
        mesh.hardeningData = {"point": mesh.GetPointData(), "cell": mesh.GetCellData()}
    return mesh.hardeningData[place]


def _cellCenters(mesh: vtk.vtkPointSet) -> Array:
    centers = vtk.vtkDoubleArray()
    centers.SetNumberOfComponents(3)
    centers.SetNumberOfTuples(mesh.GetNumberOfCells())
    vtk.vtkCellCenters.ComputeCellCenters(mesh, centers)
    return view(centers).copy()


def _warnOfWhatCannotFollow(mesh: vtk.vtkPointSet, fields: list[Field], remarks: Remarks) -> None:
    handled = [field.read(mesh) for field in fields]
    for place in ("point", "cell"):
        data = _dataOf(mesh, place)
        for array in map(data.GetArray, range(data.GetNumberOfArrays())):
            if array is None or array is data.GetTCoords() or any(array is other for other in handled):
                continue
            isColor = array.GetDataType() == vtk.VTK_UNSIGNED_CHAR
            if array.GetNumberOfComponents() in (3, 9) and not isColor:
                remarks.warn(
                    f'the {place} array "{array.GetName()}" was left as it is. If it holds directions, '
                    "make it the mesh's active vectors, normals or tensors before hardening."
                )
    hasCellTypes = isinstance(mesh, vtk.vtkUnstructuredGrid) and mesh.GetNumberOfCells()
    if hasCellTypes and np.isin(view(cellTypes(mesh)), (vtk.VTK_PIXEL, vtk.VTK_VOXEL)).any():
        remarks.warn("VTK takes pixel and voxel cells to be axis-aligned. Convert them to quads and hexahedra.")
