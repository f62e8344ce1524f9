"""Passing arrays between VTK and numpy, and comparing them."""

from __future__ import annotations

import zlib
from typing import Any

import numpy as np
import vtk
from numpy.typing import ArrayLike, NDArray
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


def readMatrix(source: Any) -> Array:
    """A vtkMatrix4x4 as an array. `source` is the matrix, or a getter that fills one in."""
    if callable(source):
        getter, source = source, vtk.vtkMatrix4x4()
        getter(source)
    return np.array(source.GetData()).reshape(4, 4)


def toVtkMatrix(matrix: Array) -> vtk.vtkMatrix4x4:
    result = vtk.vtkMatrix4x4()
    result.DeepCopy(homogeneous(matrix).ravel().tolist())
    return result


def toVtkTransform(matrix: Array) -> vtk.vtkTransform:
    transform = vtk.vtkTransform()
    transform.SetMatrix(toVtkMatrix(matrix))
    return transform


def homogeneous(axes: Array, origin: ArrayLike | None = None) -> Array:
    matrix = np.eye(4)
    matrix[: len(axes), : len(axes)] = axes
    if origin is not None:
        matrix[:3, 3] = origin
    return matrix


def alike(first: ArrayLike, second: ArrayLike, tolerance: float = 1e-9) -> bool:
    """Equal but for the last digits, which Slicer's files do not always bring back."""
    return np.shape(first) == np.shape(second) and np.allclose(first, second, 1e-12, tolerance, equal_nan=True)


def editedRows(current: Array, expected: Array) -> Array:
    """Which rows differ by more than rounding. Slicer saves a surface's normals and vectors as 32-bit floats."""
    size = np.abs(np.nan_to_num(expected, posinf=0, neginf=0)).max(axis=1, keepdims=True)
    tolerance = 4 * np.finfo(np.float32 if np.float32 in (current.dtype, expected.dtype) else np.float64).eps * size
    return np.asarray(~np.isclose(current, expected, 0, tolerance, equal_nan=True).all(axis=1))


def withOriginals(carriedBack: vtk.vtkDataArray, original: Array, dataType: int, edited: Array) -> vtk.vtkDataArray:
    """The original values wherever nobody edited the hardened ones. Without any edit, the original type too."""
    if not edited.any():
        return filledLike(carriedBack, original, dataType)
    return filledLike(carriedBack, np.where(edited[:, None], view(carriedBack), original))


def checksum(values: Array) -> int:
    return zlib.crc32(np.ascontiguousarray(values).data)
