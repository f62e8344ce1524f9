"""Between VTK's arrays and images and numpy's arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
import vtk
from numpy.typing import NDArray
from vtk.util import numpy_support

Array = NDArray[Any]


def view(array: vtk.vtkDataArray) -> Array:
    """The array's own memory, one row per tuple."""
    values: Array = numpy_support.vtk_to_numpy(array)
    return values.reshape(array.GetNumberOfTuples(), array.GetNumberOfComponents())


def realType(array: vtk.vtkDataArray) -> int:
    """The VTK type that can hold the array's values after a move."""
    return int(vtk.VTK_FLOAT if array.GetDataType() == vtk.VTK_FLOAT else vtk.VTK_DOUBLE)


def emptyLike(like: vtk.vtkDataArray, dataType: int | None = None) -> vtk.vtkDataArray:
    array = vtk.vtkDataArray.CreateDataArray(like.GetDataType() if dataType is None else dataType)
    array.SetNumberOfComponents(like.GetNumberOfComponents())
    array.SetName(like.GetName())
    array.CopyComponentNames(like)
    return array


def filledLike(like: vtk.vtkDataArray, values: Array, dataType: int | None = None) -> vtk.vtkDataArray:
    """A new array that owns a copy of `values`, with the name and the components of `like`."""
    array = emptyLike(like, dataType)
    array.SetNumberOfTuples(values.size // like.GetNumberOfComponents())
    view(array).reshape(values.shape)[...] = values
    return array


def valuesOf(image: vtk.vtkImageData) -> Array:
    values: Array = numpy_support.vtk_to_numpy(image.GetPointData().GetScalars())
    return values.reshape(*reversed(image.GetDimensions()), -1)


def imageOf(values: Array) -> vtk.vtkImageData:
    image = vtk.vtkImageData()
    image.SetDimensions(*reversed(values.shape[:3]))
    image.GetPointData().SetScalars(
        numpy_support.numpy_to_vtk(np.ascontiguousarray(values).reshape(-1, values.shape[3]), deep=True)
    )
    return image
