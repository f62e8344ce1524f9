"""Small nodes of every kind that can be hardened, and two ways to look at them: in the world, and bit by bit."""

from functools import partial

import numpy as np
import slicer
import vtk
from vtk.util import numpy_support

from support.transformTrees import affine, apply, put_under, through, to_array, to_vtk_matrix, to_vtk_points

OBLIQUE = affine((-7.1, -9.2, -5.3), 21, (3, 1, 2), (1.1, 1.3, 1.7))
POINTS = np.array([(1.1, 2.2, 3.3), (14.7, -3.1, 2.9), (-2.3, 12.9, 7.1), (9.9, 9.1, -1.7), (-8.3, -7.7, 1.3)])


def values(array):
    return numpy_support.vtk_to_numpy(array)


def named_array(name, rows):
    array = numpy_support.numpy_to_vtk(np.asarray(rows), deep=True)
    array.SetName(name)
    return array


def sphere(center=(1, 2, 3), radius=10, resolution=8):
    source = vtk.vtkSphereSource()
    source.SetCenter(center)
    source.SetRadius(radius)
    source.SetThetaResolution(resolution)
    source.SetPhiResolution(resolution)
    source.Update()
    return source.GetOutput()


def one_cell(cell_type):
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(1, 1, 1)
    source.Update()
    return source.GetOutput()


def signed_volume(surface):
    """Positive if the triangles face outward."""
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputData(surface)
    triangles.Update()
    mesh = triangles.GetOutput()
    corners = values(mesh.GetPoints().GetData())[values(mesh.GetPolys().GetConnectivityArray()).reshape(-1, 3)]
    return np.linalg.det(corners.astype(float)).sum() / 6


def add_model(scene, parent=None, mesh=None, name="Model"):
    node = scene.AddNewNodeByClass("vtkMRMLModelNode", name)
    node.SetAndObserveMesh(sphere() if mesh is None else mesh)
    return put_under(node, parent)


def add_tetrahedra(scene, parent=None):
    mesh = vtk.vtkUnstructuredGrid()
    mesh.SetPoints(to_vtk_points(POINTS))
    for corners in ((0, 1, 2, 3), (0, 2, 1, 4)):
        mesh.InsertNextCell(vtk.VTK_TETRA, 4, corners)
    mesh.GetPointData().SetVectors(named_array("Flow", POINTS[::-1] / 7))
    return add_model(scene, parent, mesh, "Tetrahedra")


def to_image(voxels, image_class=vtk.vtkImageData):
    """`voxels` is indexed by K, J, I and, if it has them, components."""
    image = image_class()
    image.SetDimensions(voxels.shape[2::-1])
    image.GetPointData().SetScalars(named_array("ImageScalars", voxels.reshape(np.prod(voxels.shape[:3]), -1)))
    return image


def voxels_of(image):
    data = image.GetPointData()
    array = data.GetScalars() or data.GetTensors()
    return (
        values(array)
        .reshape(*image.GetDimensions()[::-1], -1)
        .squeeze(-1 if array.GetNumberOfComponents() == 1 else ())
    )


def blob(shape=(8, 10, 12)):
    voxels = np.zeros(shape, np.uint8)
    voxels[2:6, 2:8, 2:6], voxels[2:5, 3:7, 6:10] = 3, 7
    return voxels


def add_volume(scene, parent=None, voxels=None, ijk_to_ras=OBLIQUE, kind="Scalar"):
    node = scene.AddNewNodeByClass(f"vtkMRML{kind}VolumeNode", kind)
    if voxels is None:
        voxels = np.arange(8 * 10 * 12, dtype=np.int16).reshape(8, 10, 12)
    node.SetAndObserveImageData(to_image(voxels))
    node.SetIJKToRASMatrix(to_vtk_matrix(ijk_to_ras))
    return put_under(node, parent)


def add_labels(scene, parent=None):
    return add_volume(scene, parent, blob(), kind="LabelMap")


def add_vectors(scene, parent=None, vector_type="Spatial"):
    voxels = np.random.default_rng(1).normal(size=(3, 4, 5, 3)).astype(np.float32)
    node = add_volume(scene, parent, voxels, kind="Vector")
    node.SetVoxelVectorType(getattr(node, f"VoxelVectorType{vector_type}"))
    return node


def add_diffusion(scene, parent=None):
    node = add_volume(scene, parent, np.arange(420, dtype=np.int16).reshape(3, 4, 5, 7), kind="DiffusionWeighted")
    node.SetDiffusionGradients(named_array("Gradients", np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])))
    node.SetBValues(named_array("BValues", [0.0] + [1000] * 6))
    node.SetMeasurementFrameMatrix(to_vtk_matrix(affine(degrees=15, about=(1, 0, 1))))
    return node


def add_tensors(scene, parent=None):
    node = add_volume(scene, parent, np.zeros((3, 4, 5)), kind="DiffusionTensor")
    data = node.GetImageData().GetPointData()
    data.RemoveArray(0)
    data.SetTensors(named_array("Tensors", np.outer(np.arange(1, 61), np.diag([3, 2, 1])).astype(np.float32)))
    node.SetMeasurementFrameMatrix(to_vtk_matrix(affine(degrees=15, about=(1, 0, 1))))
    return node


def add_markups(scene, parent=None, kind="Fiducial", count=5):
    node = scene.AddNewNodeByClass(f"vtkMRMLMarkups{kind}Node", kind)
    for point in POINTS[:count]:
        node.AddControlPoint(*point)
    return put_under(node, parent)


def add_plane(scene, parent=None, plane_type="PointNormal"):
    node = scene.AddNewNodeByClass("vtkMRMLMarkupsPlaneNode", "Plane")
    node.SetPlaneType(getattr(node, f"PlaneType{plane_type}"))
    for point in POINTS[: {"PointNormal": 1, "3Points": 3, "PlaneFit": 5}[plane_type]]:
        node.AddControlPoint(*point)
    if plane_type == "PointNormal":
        node.SetNormal(1, 2, 2)
        node.SetSizeMode(node.SizeModeAbsolute)
        node.SetPlaneBounds(-10.1, 20.3, -5.7, 15.9)
    return put_under(node, parent)


def add_roi(scene, parent=None):
    node = scene.AddNewNodeByClass("vtkMRMLMarkupsROINode", "ROI")
    node.SetSize(10.1, 20.2, 30.3)
    node.GetObjectToNodeMatrix().DeepCopy(to_vtk_matrix(affine(POINTS[0], 25, (1, 1, 0))))
    return put_under(node, parent)


def add_bounding_box(scene, parent=None):
    node = scene.AddNewNodeByClass("vtkMRMLMarkupsROINode", "Bounds")
    node.SetROIType(node.ROITypeBoundingBox)
    for point in POINTS:
        node.AddControlPoint(*point)
    return put_under(node, parent)


def add_segmentation(scene, parent=None):
    """Two segments in one layer, and a third that overlaps them in a layer of its own."""
    node = scene.AddNewNodeByClass("vtkMRMLSegmentationNode", "Segmentation")
    overlap = np.zeros_like(blob())
    overlap[3:5, 4:6, 4:8] = 1
    layers = [to_image(voxels, slicer.vtkOrientedImageData) for voxels in (blob(), overlap)]
    for layer in layers:
        layer.SetImageToWorldMatrix(to_vtk_matrix(OBLIQUE))
    converter = slicer.vtkSegmentationConverter
    geometry = converter.SerializeImageGeometry(layers[0])
    node.GetSegmentation().SetConversionParameter(converter.GetReferenceImageGeometryParameterName(), geometry)
    for name, layer, label in (("Liver", 0, 3), ("Spleen", 0, 7), ("Tumour", 1, 1)):
        _add_segment(node, name, "Binary labelmap", layers[layer], label)
    return put_under(node, parent)


def add_surface_segmentation(scene, parent=None):
    node = scene.AddNewNodeByClass("vtkMRMLSegmentationNode", "Surfaces")
    node.SetSourceRepresentationToClosedSurface()
    for name, center in (("Left", (-9, 0, 1)), ("Right", (9, 2, 0))):
        _add_segment(node, name, "Closed surface", sphere(center, 6), 1)
    return put_under(node, parent)


def _add_segment(node, name, representation, data, label):
    segment = slicer.vtkSegment()
    segment.SetName(name)
    segment.SetLabelValue(label)
    segment.AddRepresentation(representation, data)
    assert node.GetSegmentation().AddSegment(segment, name)


def segment_data(node, segment_id, representation=None):
    segmentation = node.GetSegmentation()
    name = representation or segmentation.GetSourceRepresentationName()
    return segmentation.GetSegment(segment_id).GetRepresentation(name)


def add_linear_transform(scene, parent=None):
    node = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", "Calibration")
    node.SetMatrixTransformToParent(to_vtk_matrix(OBLIQUE))
    return put_under(node, parent)


# Those whose every point stays exact under any transform.
POINTWISE = {
    "surface": add_model,
    "tetrahedra": add_tetrahedra,
    "points": add_markups,
    "line": partial(add_markups, kind="Line", count=2),
    "angle": partial(add_markups, kind="Angle", count=3),
    "curve": partial(add_markups, kind="Curve"),
    "closed curve": partial(add_markups, kind="ClosedCurve"),
    "segment surfaces": add_surface_segmentation,
    "transform": add_linear_transform,
}
BOXES = {
    "point-normal plane": add_plane,
    "three-point plane": partial(add_plane, plane_type="3Points"),
    "fitted plane": partial(add_plane, plane_type="PlaneFit"),
    "roi": add_roi,
}
RESAMPLED = {"scalars": add_volume, "labels": add_labels, "segment label maps": add_segmentation}
DIRECTIONAL = {"vectors": add_vectors, "diffusion": add_diffusion, "tensors": add_tensors}
EVERY_KIND = POINTWISE | BOXES | RESAMPLED | DIRECTIONAL


def voxel_centres(image, ijk_to_ras, chosen=None):
    indices = np.argwhere(np.ones(image.GetDimensions()[::-1]) if chosen is None else chosen)
    return apply(ijk_to_ras, indices[:, ::-1] + image.GetExtent()[::2])


def segment_points(node, segment_id):
    data = segment_data(node, segment_id)
    if isinstance(data, vtk.vtkPolyData):
        return values(data.GetPoints().GetData())
    inside = voxels_of(data) == node.GetSegmentation().GetSegment(segment_id).GetLabelValue()
    return voxel_centres(data, to_array(data.GetImageToWorldMatrix), inside)


def in_world(node):
    """Points that pin the node down in the world."""
    place = partial(through, node.GetParentTransformNode())
    if node.IsA("vtkMRMLTransformNode"):
        return through(node, POINTS)
    if node.IsA("vtkMRMLModelNode"):
        return place(values(node.GetMesh().GetPoints().GetData()))
    if node.IsA("vtkMRMLVolumeNode"):
        return place(voxel_centres(node.GetImageData(), to_array(node.GetIJKToRASMatrix))[::7])
    if node.IsA("vtkMRMLSegmentationNode"):
        segments = [segment_points(node, each) for each in node.GetSegmentation().GetSegmentIDs()]
        if node.GetSegmentation().IsSourceRepresentationPolyData():
            return place(np.vstack(segments))
        # The order of a label map's voxels is free.
        return np.vstack([np.sort(place(points), axis=0) for points in segments])
    return place([node.GetNthControlPointPosition(index) for index in range(node.GetNumberOfControlPoints())])


def corners_in_world(node):
    """The corners of a plane or an ROI as Slicer draws it."""
    if node.IsA("vtkMRMLMarkupsROINode"):
        signs = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
        return np.sort(apply(to_array(node.GetObjectToWorldMatrix()), signs * node.GetSize() / 2), axis=0)
    corners = vtk.vtkPoints()
    node.GetPlaneCornerPointsWorld(corners)
    return values(corners.GetData()).copy()


def bits(node):
    """The node's parent and data, in a form that is equal only if every bit is."""
    parent = node.GetParentTransformNode()
    return [parent and parent.GetName(), *(_exact(part) for part in _parts(node))]


def _exact(part):
    if isinstance(part, vtk.vtkDataArray):
        part = values(part)
    return part if isinstance(part, str) else (np.asarray(part).dtype.str, np.shape(part), np.asarray(part).tobytes())


def _parts(node):
    if node.IsA("vtkMRMLTransformNode"):
        for transform in (node.GetTransformToParent(), node.GetTransformFromParent()):
            yield [transform.TransformDoublePoint(point) for point in POINTS]
    elif node.IsA("vtkMRMLModelNode"):
        yield from _mesh_parts(node.GetMesh())
    elif node.IsA("vtkMRMLVolumeNode"):
        yield from (to_array(node.GetIJKToRASDirectionMatrix), node.GetSpacing(), node.GetOrigin())
        yield voxels_of(node.GetImageData())
        if hasattr(node, "GetMeasurementFrameMatrix"):
            yield to_array(node.GetMeasurementFrameMatrix)
    elif node.IsA("vtkMRMLSegmentationNode"):
        yield node.GetSegmentation().GetConversionParameter("Reference image geometry")
        for segment_id in node.GetSegmentation().GetSegmentIDs():
            data = segment_data(node, segment_id)
            if isinstance(data, vtk.vtkPolyData):
                yield from _mesh_parts(data)
            else:
                yield from (to_array(data.GetDirectionMatrix), data.GetSpacing(), data.GetOrigin())
                # Slicer crops the empty margin of a label map when it loads one.
                label = node.GetSegmentation().GetSegment(segment_id).GetLabelValue()
                yield from (label, voxel_centres(data, np.eye(4), voxels_of(data) == label))
    else:
        for index in range(node.GetNumberOfControlPoints()):
            yield tuple(node.GetNthControlPointPosition(index))
            yield node.GetNthControlPointOrientationMatrix(index)
        if node.IsA("vtkMRMLMarkupsROINode"):
            yield from (to_array(node.GetObjectToNodeMatrix()), node.GetSize())
        if node.IsA("vtkMRMLMarkupsPlaneNode"):
            yield from (to_array(node.GetObjectToNodeMatrix), node.GetSize(), node.GetPlaneBounds())


def _mesh_parts(mesh):
    yield mesh.GetPoints().GetData()
    for cells in (mesh.GetPolys(), mesh.GetStrips()) if isinstance(mesh, vtk.vtkPolyData) else (mesh.GetCells(),):
        yield from (values(cells.GetOffsetsArray()).tolist(), values(cells.GetConnectivityArray()).tolist())
    for data in (mesh.GetPointData(), mesh.GetCellData()):
        arrays = [data.GetArray(index) for index in range(data.GetNumberOfArrays())]
        yield from sorted(arrays, key=lambda array: array.GetName() or "")


def voxels_in_world(volume):
    """A row for each voxel, with its position and its value, in an order that does not depend on the volume's."""
    image, parent = volume.GetImageData(), volume.GetParentTransformNode()
    places = voxel_centres(image, to_array(volume.GetIJKToRASMatrix))
    places = places if parent is None else through(parent, places)
    rows = np.column_stack([places, voxels_of(image).reshape(len(places), -1)])
    return rows[np.argsort(places @ (1, np.pi, np.e**2))]
