"""Between VTK's matrices and numpy's."""

from __future__ import annotations

from typing import Any

import numpy as np
import vtk
from numpy.typing import ArrayLike

from .arrays import Array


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
