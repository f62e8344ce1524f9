"""Transform nodes of every sort, and Slicer's own answer to where a point lies in the world."""

import numpy as np
import slicer
import vtk
from vtk.util import numpy_support


def to_array(source):
    """A vtkMatrix4x4, or what a getter writes into one."""
    matrix = source
    if callable(source):
        matrix = vtk.vtkMatrix4x4()
        source(matrix)
    return np.array([[matrix.GetElement(row, column) for column in range(4)] for row in range(4)])


def to_vtk_matrix(array):
    matrix = vtk.vtkMatrix4x4()
    matrix.DeepCopy(np.ravel(array).astype(float).tolist())
    return matrix


def affine(shift=(0, 0, 0), degrees=0, about=(0, 0, 1), scale=(1, 1, 1), shear=0):
    """Shears X by Y, then scales, then turns, then shifts."""
    transform = vtk.vtkTransform()
    transform.Translate(shift)
    transform.RotateWXYZ(degrees, about)
    transform.Scale(scale)
    shearing = np.eye(4)
    shearing[0, 1] = shear
    return to_array(transform.GetMatrix()) @ shearing


RIGID = affine((12.3, -4.5, 6.7), 37, (1, 2, 3))
MIRROR = RIGID @ affine(scale=(-1, 1, 1))
STRETCH = RIGID @ affine(scale=(1.3, 0.7, 2), shear=0.3)


def apply(matrix, points):
    return np.asarray(points, float) @ matrix[:3, :3].T + matrix[:3, 3]


def add_transform(scene, transform, parent=None, name="Transform"):
    """`transform` is a 4x4 array or a VTK transform."""
    node = scene.AddNewNodeByClass("vtkMRMLTransformNode", name)
    if isinstance(transform, np.ndarray):
        node.SetMatrixTransformToParent(to_vtk_matrix(transform))
    else:
        node.SetAndObserveTransformToParent(transform)
        node.GetTransformFromParent().Update()  # Or Slicer cannot save a B-spline.
    return put_under(node, parent)


def put_under(node, parent):
    node.SetAndObserveTransformNodeID(parent and parent.GetID())
    return node


def waves(points):
    return 2 * np.sin(points[..., [1, 2, 0]] / 25 + (0.3, 1.1, 2))


def _field(displacement, count, spacing):
    axis = (np.arange(count) - (count - 1) / 2) * spacing
    points = np.stack(np.meshgrid(axis, axis, axis, indexing="ij")[::-1], axis=-1).reshape(-1, 3)
    image = vtk.vtkImageData()
    image.SetDimensions(count, count, count)
    image.SetSpacing(spacing, spacing, spacing)
    image.SetOrigin(axis[0], axis[0], axis[0])
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(displacement(points), deep=True))
    return image


def grid(displacement=waves, count=17, spacing=25):
    transform = slicer.vtkOrientedGridTransform()
    transform.SetInterpolationModeToCubic()
    transform.SetDisplacementGridData(_field(displacement, count, spacing))
    return transform


def null_grid():
    return grid(np.zeros_like, count=2, spacing=500)


def acquisition(volume, shifts):
    """As Slicer's DICOM loader mends a series: a grid of 2 × 2 × slices, with each slice's shift in RAS."""
    columns, rows, slices = volume.GetImageData().GetDimensions()
    field = vtk.vtkImageData()
    field.SetDimensions(2, 2, slices)
    field.SetOrigin(volume.GetOrigin())
    field.SetSpacing(np.multiply(volume.GetSpacing(), (columns, rows, 1)))
    field.GetPointData().SetScalars(numpy_support.numpy_to_vtk(np.repeat(shifts, 4, axis=0), deep=True))
    transform = slicer.vtkOrientedGridTransform()
    transform.SetGridDirectionMatrix(to_vtk_matrix(to_array(volume.GetIJKToRASDirectionMatrix)))
    transform.SetDisplacementGridData(field)
    return transform


def bspline():
    transform = slicer.vtkOrientedBSplineTransform()
    transform.SetBorderModeToZero()
    transform.SetCoefficientData(_field(waves, 13, 40))
    return transform


def thin_plate():
    source = np.array([(x, y, z) for x in (-64, 0, 64) for y in (-64, 64) for z in (-64, 64)], float)
    transform = vtk.vtkThinPlateSplineTransform()
    transform.SetBasisToR()
    transform.SetSourceLandmarks(to_vtk_points(source))
    transform.SetTargetLandmarks(to_vtk_points(source + np.round(waves(source) * 8) / 8))
    return transform


def inverted_grid():
    transform = grid()
    transform.Inverse()
    return transform


def composite():
    turn = vtk.vtkTransform()
    turn.SetMatrix(to_vtk_matrix(RIGID))
    transform = vtk.vtkGeneralTransform()
    transform.PostMultiply()
    for part in (bspline(), turn, inverted_grid()):
        transform.Concatenate(part)
    return transform


WARPS = {make.__name__: make for make in (grid, bspline, thin_plate, inverted_grid, composite)}


def to_vtk_points(points):
    result = vtk.vtkPoints()
    result.SetData(numpy_support.numpy_to_vtk(np.asarray(points), deep=True))
    return result


def through(transform_node, points):
    """Where Slicer shows points that lie under a transform."""
    to_world = vtk.vtkGeneralTransform()
    slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(transform_node, None, to_world)
    return np.reshape([to_world.TransformDoublePoint(*map(float, point)) for point in points], (-1, 3))
