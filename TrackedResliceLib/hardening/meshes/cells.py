"""The cells of a mesh, and turning them inside out to make up for a mirror. Twice gives back the same cells."""

from __future__ import annotations

import numpy as np
import vtk

from ...mrml.arrays import Array, filledLike, view
from ..comparing import checksum
from ..report import Refusal

# The cells whose order of points does not follow from swapping two parametric axes.
_PRISMS = {
    vtk.VTK_PENTAGONAL_PRISM: [*range(5, 10), *range(5)],
    vtk.VTK_HEXAGONAL_PRISM: [*range(6, 12), *range(6)],
}
_WITHOUT_SIDES = (
    vtk.VTK_EMPTY_CELL,
    vtk.VTK_VERTEX,
    vtk.VTK_POLY_VERTEX,
    vtk.VTK_LINE,
    vtk.VTK_POLY_LINE,
    vtk.VTK_QUADRATIC_EDGE,
    vtk.VTK_CUBIC_LINE,
    vtk.VTK_CONVEX_POINT_SET,
)
_SAMPLE_SIZE = 4096


def cellArraysOf(mesh: vtk.vtkPointSet) -> dict[str, vtk.vtkCellArray]:
    """Those that are not empty, under the names of their getters."""
    isSurface = isinstance(mesh, vtk.vtkPolyData)
    names = (
        ("Verts", "Lines", "Polys", "Strips") if isSurface else ("Cells", "PolyhedronFaces", "PolyhedronFaceLocations")
    )
    arrays = {name: getattr(mesh, f"Get{name}")() for name in names}
    return {name: cells for name, cells in arrays.items() if cells is not None and cells.GetNumberOfCells()}


def cellSample(mesh: vtk.vtkPointSet) -> list[int]:
    """Tells, at the same cost for any size, whether the cells still count the points as they did."""
    sample = [mesh.GetNumberOfPoints(), mesh.GetNumberOfCells()]
    for cells in cellArraysOf(mesh).values():
        numbers = view(cells.GetConnectivityArray())
        sample.append(checksum(numbers[:: 1 + len(numbers) // _SAMPLE_SIZE].astype(np.int64)))
    return sample


def reverseCells(mesh: vtk.vtkPointSet) -> None:
    """Give the mesh new, reversed cells. Its old cell arrays, which other meshes may share, stay as they are."""
    if isinstance(mesh, vtk.vtkPolyData):
        if mesh.GetNumberOfPolys():
            mesh.SetPolys(_reversed(mesh.GetPolys(), np.full(mesh.GetNumberOfPolys(), vtk.VTK_POLYGON)))
        if mesh.GetNumberOfStrips():
            mesh.SetStrips(_reversed(mesh.GetStrips(), np.full(mesh.GetNumberOfStrips(), vtk.VTK_TRIANGLE_STRIP)))
    elif mesh.GetNumberOfCells():
        types = cellTypes(mesh)
        mesh.SetCells(types, _reversed(mesh.GetCells(), view(types)[:, 0]))


def cellTypes(grid: vtk.vtkUnstructuredGrid) -> vtk.vtkDataArray:
    renamed = (vtk.vtkVersion.GetVTKMajorVersion(), vtk.vtkVersion.GetVTKMinorVersion()) >= (9, 6)
    return grid.GetCellTypes() if renamed else grid.GetCellTypesArray()


def _reversed(cells: vtk.vtkCellArray, types: Array) -> vtk.vtkCellArray:
    offsets, old = view(cells.GetOffsetsArray())[:, 0], view(cells.GetConnectivityArray())[:, 0]
    starts, sizes, new = offsets[:-1], np.diff(offsets), old.copy()
    for cellType in set(np.unique(types).tolist()) - {*_WITHOUT_SIDES, vtk.VTK_TRIANGLE_STRIP}:
        ofType = types == cellType
        for size in np.unique(sizes[ofType]).tolist():
            first = starts[ofType & (sizes == size)]
            for place, source in enumerate(_mirroredOrder(cellType, size)):
                new[first + place] = old[first + source]
    offsets, new = _flipStrips(offsets, new, np.flatnonzero((types == vtk.VTK_TRIANGLE_STRIP) & (sizes >= 3)))
    result = vtk.vtkCellArray()
    result.SetData(filledLike(cells.GetOffsetsArray(), offsets), filledLike(cells.GetConnectivityArray(), new))
    return result


def _flipStrips(offsets: Array, points: Array, strips: Array) -> tuple[Array, Array]:
    """A strip of even length faces the same way backward. Repeating its first point, or undoing that, flips any."""
    starts, ends = offsets[strips], offsets[strips + 1]
    repeats, running = np.ones(len(strips), int), np.ones(len(strips), bool)
    while running.any():
        running &= starts + repeats < ends
        running[running] = points[(starts + repeats)[running]] == points[starts[running]]
        repeats += running
    growth = np.where(repeats % 2, 1, -1)
    copies, shifts = np.ones(len(points), np.int8), np.zeros_like(offsets)
    copies[starts] += growth.astype(np.int8)
    shifts[strips + 1] = growth
    return offsets + np.cumsum(shifts), np.repeat(points, copies)


def _mirroredOrder(cellType: int, size: int) -> list[int]:
    if cellType == vtk.VTK_POLYGON:
        return list(reversed(range(size)))
    if cellType in _PRISMS:
        return _PRISMS[cellType]
    cell = vtk.vtkGenericCell.InstantiateCell(cellType)
    if cell is not None and cell.GetNumberOfPoints() == size and not cell.RequiresInitialization():
        places = np.reshape(cell.GetParametricCoords() or (), (-1, 3))
        matches = np.isclose(places[:, None], places[None, :, [1, 0, 2]]).all(axis=2)
        if len(places) == size and (matches.sum(axis=1) == 1).all():
            return list(matches.argmax(axis=1).tolist())
    name = vtk.vtkCellTypes.GetClassNameFromTypeId(cellType) if cell is None else cell.GetClassName()
    raise Refusal(
        f"the transform mirrors, and cells of type {name} cannot be turned right side out. "
        "Convert them to tetrahedra or triangles first."
    )
