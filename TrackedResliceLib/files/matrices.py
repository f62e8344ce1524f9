"""Between VTK's matrices and numpy's."""

import numpy as np
import vtk

from .numbers import Array


def toArray(matrix: vtk.vtkMatrix4x4) -> Array:
    return np.array([[matrix.GetElement(row, column) for column in range(4)] for row in range(4)])


def toVtk(matrix: Array) -> vtk.vtkMatrix4x4:
    converted = vtk.vtkMatrix4x4()
    converted.DeepCopy(matrix.ravel().tolist())
    return converted
