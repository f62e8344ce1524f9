"""Poses and nodes for the tests of following, built with numpy and VTK alone."""

import numpy as np
import vtk
from hypothesis import strategies as st

from support.transformTrees import to_vtk_matrix

R, A, S = np.eye(3)
L, P, I = -R, -A, -S  # noqa: E741
PRESETS = {
    "radiological": {"axial": (L, A, S), "sagittal": (P, S, L), "coronal": (L, S, A)},
    "neurological": {"axial": (R, A, S), "sagittal": (P, S, R), "coronal": (R, S, A)},
}
ALL_VIEWS = [
    "axial",
    "sagittal",
    "coronal",
    "perpendicular",
    "offAxial",
    "offSagittal",
    "offCoronal",
    "inline",
    "inline90",
]


def unit(vector):
    return np.asarray(vector, float) / np.linalg.norm(vector)


def rotation(axis, degrees):
    transform = vtk.vtkTransform()
    transform.RotateWXYZ(degrees, *map(float, axis))
    return array(transform.GetMatrix())


def translation(offset):
    matrix = np.eye(4)
    matrix[:3, 3] = offset
    return matrix


def tool_matrix(forward, tip=(0, 0, 0), roll=0.0):
    """A rigid matrix whose +Z is `forward`."""
    z = unit(forward)
    x = unit(np.cross(z, np.eye(3)[np.argmin(np.abs(z))]))
    matrix = translation(tip)
    matrix[:3, :3] = np.column_stack([x, np.cross(z, x), z])
    return matrix @ rotation(S, roll)


def array(matrix):
    return np.reshape(matrix.GetData(), (4, 4))


def move(node, matrix, status=None):
    """As OpenIGTLinkIF does it: matrix and status in one modify block."""
    wasModifying = node.StartModify()
    node.SetMatrixTransformToParent(to_vtk_matrix(matrix))
    if status:
        node.SetAttribute("TransformStatus", status)
    node.EndModify(wasModifying)


def add_transform(scene, name, matrix=None, parent=None):
    node = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", name)
    move(node, np.eye(4) if matrix is None else matrix)
    node.SetAndObserveTransformNodeID(parent and parent.GetID())
    return node


def add_warp(scene, source, target):
    spline = vtk.vtkThinPlateSplineTransform()
    spline.SetBasisToR()
    for setter, landmarks in ((spline.SetSourceLandmarks, source), (spline.SetTargetLandmarks, target)):
        points = vtk.vtkPoints()
        points.SetDataTypeToDouble()
        for landmark in landmarks:
            points.InsertNextPoint(landmark)
        setter(points)
    node = scene.AddNewNodeByClass("vtkMRMLTransformNode", "Warp")
    node.SetAndObserveTransformToParent(spline)
    return node


def add_markups(scene, kind, points, name=None):
    node = scene.AddNewNodeByClass(f"vtkMRMLMarkups{kind}Node", name or kind)
    for point in points:
        node.AddControlPoint(*map(float, point))
    return node


def add_volume(scene, voxels, ijk_to_ras, name="Image", kind="Scalar"):
    from vtkmodules.util.numpy_support import numpy_to_vtk

    image = vtk.vtkImageData()
    image.SetDimensions(voxels.shape[::-1])
    image.GetPointData().SetScalars(numpy_to_vtk(voxels.ravel(), deep=True))
    volume = scene.AddNewNodeByClass(f"vtkMRML{kind}VolumeNode", name)
    volume.SetIJKToRASMatrix(to_vtk_matrix(ijk_to_ras))
    volume.SetAndObserveImageData(image)
    return volume


def voxel_positions(shape, ijk_to_world):
    k, j, i = np.indices(shape)
    return np.stack([i, j, k], axis=-1) @ ijk_to_world[:3, :3].T + ijk_to_world[:3, 3]


def pose_of(slice_node):
    return array(slice_node.GetSliceToRAS())


def columns(slice_node):
    """Right, up, normal and origin."""
    return pose_of(slice_node)[:3].T


def assert_close(actual, expected, tolerance=1e-9):
    np.testing.assert_allclose(actual, expected, atol=tolerance, rtol=0)


def assert_sound(slice_node, tolerance=1e-9):
    """SliceToRAS is finite and orthonormal, and the picture is on that plane, to Slicer's own 1e-3."""
    pose = pose_of(slice_node)
    assert np.isfinite(pose).all()
    assert_close(pose[:3, :3].T @ pose[:3, :3], np.eye(3), tolerance)
    assert_close(array(slice_node.GetXYToRAS()), pose @ array(slice_node.GetXYToSlice()), 1.001e-3)


def assert_state(reslicer, view, state, *words):
    status = reslicer.status(view)
    assert status.state == state
    assert all(word in status.reason for word in words), status.reason


def is_mirrored(right, up, convention="radiological"):
    """Whether every nearest preset is seen from its other side."""
    face = np.cross(right, up)
    cosines = [face @ np.cross(*preset[:2]) for preset in PRESETS[convention].values()]
    return max(cosines) < -min(cosines) - 1e-6


class Clock:
    def __init__(self):
        self.now = 100.0

    def __call__(self):
        return self.now


class Writes(list):
    """The pose at each ModifiedEvent of a slice node."""

    def __init__(self, slice_node):
        slice_node.AddObserver(vtk.vtkCommand.ModifiedEvent, lambda node, event: self.append(pose_of(node)))


_ties = st.tuples(*[st.sampled_from([-1.0, 0.0, 1.0])] * 3)
_any = st.tuples(*[st.floats(-1, 1)] * 3)
directions = st.one_of(_ties, _any).filter(lambda vector: np.linalg.norm(vector) > 0.1).map(unit)
positions = st.tuples(*[st.floats(-500, 500)] * 3)
angles = st.floats(-180, 180)
