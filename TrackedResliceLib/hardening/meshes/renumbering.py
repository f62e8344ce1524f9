"""Recognising a mesh whose points a file has merged, split or put in another order, as STL and OBJ do."""

from __future__ import annotations

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

from ...mrml.arrays import Array, view
from ..comparing import editedRows


def formerNumbers(points: Array, former: Array) -> Array | None:
    """For each point its row in `former`. None unless all are there."""
    if not (len(points) and len(former) and np.isfinite(points).all() and np.isfinite(former).all()):
        return None
    source, nearest = _cloud(former), vtk.vtkPointInterpolator()
    source.GetPointData().SetScalars(numpy_to_vtk(np.arange(len(former), dtype=float)))
    nearest.SetKernel(vtk.vtkVoronoiKernel())
    nearest.SetSourceData(source)
    nearest.SetInputData(_cloud(points))
    nearest.PromoteOutputArraysOff()
    nearest.Update()
    numbers = view(nearest.GetOutput().GetPointData().GetArray(0))[:, 0].astype(int)
    return None if editedRows(points, former[numbers]).any() else numbers


def isSameSurface(bare: vtk.vtkPointSet, original: vtk.vtkPointSet) -> bool:
    """Whether `bare` has nothing but the triangles of `original`."""
    if not (isinstance(bare, vtk.vtkPolyData) and isinstance(original, vtk.vtkPolyData)):
        return False
    hasArrays = bare.GetPointData().GetNumberOfArrays() or bare.GetCellData().GetNumberOfArrays()
    isBare = not hasArrays and bare.GetNumberOfCells() == bare.GetNumberOfPolys() > 0
    return bool(isBare and np.array_equal(_corners(bare), _corners(original)))


def _cloud(points: Array) -> vtk.vtkPolyData:
    cloud = vtk.vtkPolyData()
    cloud.SetPoints(vtk.vtkPoints())
    cloud.GetPoints().SetData(numpy_to_vtk(points.astype(float)))
    return cloud


def _corners(surface: vtk.vtkPolyData) -> Array:
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputData(surface)
    triangles.Update()
    mesh = triangles.GetOutput()
    return view(mesh.GetPoints().GetData())[view(mesh.GetPolys().GetConnectivityArray())[:, 0]]
