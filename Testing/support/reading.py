"""What the tests of the readers share."""

from contextlib import contextmanager

import numpy as np
import pytest
import vtk
from vtkmodules.util.numpy_support import vtk_to_numpy

from TrackedResliceLib.errors import FileError


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@contextmanager
def refused(*words):
    """The block raises a FileError of one line that has all the words."""
    with pytest.raises(FileError) as caught:
        yield
    message = str(caught.value)
    assert message.isprintable()
    assert [word for word in words if word not in message] == [], message


def assert_noted(notes, *words):
    assert any(all(word in note for word in words) for note in notes), notes


def voxels_in_ras(volume):
    """The centre (n, 3) and the value (n,) of every voxel."""
    matrix = vtk.vtkMatrix4x4()
    volume.GetIJKToRASMatrix(matrix)
    ijkToRas = np.reshape(matrix.GetData(), (4, 4))
    k, j, i = np.indices(volume.GetImageData().GetDimensions()[::-1]).reshape(3, -1)
    centres = np.column_stack([i, j, k]) @ ijkToRas[:3, :3].T + ijkToRas[:3, 3]
    return centres, vtk_to_numpy(volume.GetImageData().GetPointData().GetScalars())
