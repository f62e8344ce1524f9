"""What a user may do to a hardened node, by its kind. The first of each changes one value in place."""

import numpy as np
import slicer

from support.hardenables import blob, segment_data, sphere, to_image, values, voxels_of
from support.transformTrees import STRETCH, to_vtk_matrix


def move_a_point(node):
    mesh = (
        node.GetMesh()
        if node.IsA("vtkMRMLModelNode")
        else segment_data(node, node.GetSegmentation().GetNthSegmentID(0))
    )
    values(mesh.GetPoints().GetData())[1] += 0.5


def replace_the_mesh(node):
    node.SetAndObserveMesh(sphere(np.add(node.GetMesh().GetCenter(), (30, 0, 0)), resolution=5))


def paint_a_voxel(node):
    voxels_of(node.GetImageData()).flat[0] += 5


def shift_the_origin(node):
    node.SetOrigin([value + 1 for value in node.GetOrigin()])


def replace_the_image(node):
    node.SetAndObserveImageData(to_image(blob()[:5] + 1))


def move_a_control_point(node):
    node.SetNthControlPointPosition(0, *(value + 3 for value in node.GetNthControlPointPosition(0)))


def delete_a_control_point(node):
    node.RemoveNthControlPoint(1)


def add_a_control_point(node):
    node.AddControlPoint(7, 8, 9)


def resize(node):
    node.SetSize(*(size + 2 for size in node.GetSize()))


def erase_a_voxel(node):
    segmentation = node.GetSegmentation()
    voxels = voxels_of(segment_data(node, segmentation.GetNthSegmentID(0))).ravel()
    voxels[(voxels == segmentation.GetNthSegment(0).GetLabelValue()).argmax()] = 0


def remove_a_segment(node):
    node.GetSegmentation().RemoveSegment(node.GetSegmentation().GetNthSegmentID(0))


def add_a_segment(node):
    segment = slicer.vtkSegment()
    segment.DeepCopy(node.GetSegmentation().GetNthSegment(0))
    node.GetSegmentation().AddSegment(segment)


def make_surfaces_the_source(node):
    node.CreateClosedSurfaceRepresentation()
    node.SetSourceRepresentationToClosedSurface()


def set_another_matrix(node):
    node.SetAndObserveTransformToParent(None)
    node.SetMatrixTransformToParent(to_vtk_matrix(STRETCH))


EDITS = {
    "surface": (move_a_point, replace_the_mesh),
    "tetrahedra": (move_a_point, replace_the_mesh),
    "scalars": (paint_a_voxel, shift_the_origin, replace_the_image),
    "points": (move_a_control_point, delete_a_control_point, add_a_control_point),
    "three-point plane": (move_a_control_point, delete_a_control_point),
    "roi": (resize, move_a_control_point),
    "segment label maps": (erase_a_voxel, remove_a_segment, add_a_segment, make_surfaces_the_source),
    "segment surfaces": (move_a_point, remove_a_segment, add_a_segment),
    "transform": (set_another_matrix,),
}
