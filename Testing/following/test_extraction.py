import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy

from support.poses import (
    add_transform,
    add_volume,
    add_warp,
    array,
    assert_close,
    columns,
    rotation,
    translation,
    voxel_positions,
)
from support.transformTrees import to_vtk_matrix
from TrackedResliceLib import SettingsError, extractSlice

SHAPE = (40, 44, 48)
CENTRED = translation((-23.5, -21.5, -19.5))
OBLIQUE = rotation((1, 2, 3), 40) @ np.diag([1.5, 2, 2.5, 1]) @ CENTRED


def ramp(positions):
    return positions @ (2.0, -3.0, 5.0) + 7


def contents(volume):
    """The voxels and their positions."""
    ijkToRAS = to_vtk_matrix(np.eye(4))
    volume.GetIJKToRASMatrix(ijkToRAS)
    shape = volume.GetImageData().GetDimensions()[::-1]
    voxels = vtk_to_numpy(volume.GetImageData().GetPointData().GetScalars()).reshape(shape)
    return voxels, voxel_positions(shape, array(ijkToRAS))


@pytest.mark.parametrize("ijkToRAS", [CENTRED, OBLIQUE, OBLIQUE @ np.diag([1, 1, -1, 1]) @ translation((0, 0, -39))])
@pytest.mark.parametrize("parent", [None, "linear", "warp"])
def test_the_slice_of_a_linear_function_is_that_function(reslicer, scene, red, tool, ijkToRAS, parent):
    toWorld = translation((2, -1, 3)) @ rotation((3, 1, 0), 70) if parent else np.eye(4)
    volume = add_volume(scene, ramp(voxel_positions(SHAPE, toWorld @ ijkToRAS)), ijkToRAS)
    if parent:
        corners = 50.0 * np.indices((2, 2, 2)).reshape(3, -1).T - 25
        moved = corners @ toWorld[:3, :3].T + toWorld[:3, 3]
        node = add_warp(scene, corners, moved) if parent == "warp" else add_transform(scene, "Parent", toWorld)
        volume.SetAndObserveTransformNodeID(node.GetID())
    reslicer.follow(red, tool, view="offSagittal")
    result = extractSlice(red, volume, size=(21, 9), spacing=(0.5, 1.25))
    voxels, places = contents(result)
    assert result.GetParentTransformNode() is None
    assert voxels.shape == (1, 9, 21)
    assert_close(voxels, ramp(places), 2e-2 if parent == "warp" else 1e-3)
    right, up, _, origin = columns(red)
    assert_close(places[0, 4, 10], origin)
    assert_close(places[0, 5, 12] - origin, right + 1.25 * up)


def test_a_label_map_gets_no_new_labels_and_is_zero_outside(reslicer, scene, red, tool):
    labels = np.where(np.indices(SHAPE).sum(axis=0) % 2, 10, 20).astype(np.uint8)
    reslicer.follow(red, tool)
    result = extractSlice(red, add_volume(scene, labels, CENTRED, kind="LabelMap"), size=(200, 200))
    assert result.IsA("vtkMRMLLabelMapVolumeNode")
    assert set(np.unique(contents(result)[0])) == {0, 10, 20}


@pytest.mark.parametrize("wrong", [{"size": (0, 5)}, {"size": (2.5, 5)}, {"size": 5}, {"spacing": (1, -1)}])
def test_a_wrong_size_or_spacing_is_named_and_adds_nothing(scene, red, wrong):
    volume = add_volume(scene, np.zeros(SHAPE), CENTRED)
    count = scene.GetNumberOfNodes()
    with pytest.raises(SettingsError, match=next(iter(wrong))):
        extractSlice(red, volume, **wrong)
    assert scene.GetNumberOfNodes() == count
