"""What a file format rounds or forgets is no edit, and the smallest real edit still is one."""

import numpy as np
import pytest
import vtk

from support.hardenables import (
    OBLIQUE,
    add_bounding_box,
    add_linear_transform,
    add_markups,
    add_model,
    add_segmentation,
    add_vectors,
    add_volume,
    bits,
    corners_in_world,
    in_world,
    named_array,
    sphere,
    values,
)
from support.records import through_file
from support.transformTrees import MIRROR, RIGID, add_transform, affine, composite, grid, to_vtk_points
from TrackedResliceLib import HardenError, harden, unharden


@pytest.mark.parametrize("ending", ["nii", "mha", "nhdr"])
@pytest.mark.parametrize("transform", [grid, RIGID.copy])
@pytest.mark.parametrize("placed", [OBLIQUE, affine((-91.3, 120.7, -1480.1), 179.9, (0.01, 0, 1), (0.7, 0.7, 3.3))])
def test_a_volume_comes_back_exactly_from_any_format(scene, tmp_path, placed, transform, ending):
    volume = add_volume(scene, add_transform(scene, transform()), ijk_to_ras=placed)
    original = bits(volume)
    harden(volume, resample=True)
    through_file(volume, tmp_path / f"volume.{ending}")
    unharden(volume)
    assert bits(volume) == original


def test_vectors_are_turned_back_though_a_file_forgot_that_they_are_vectors(scene):
    volume = add_vectors(scene, add_transform(scene, RIGID))
    original = bits(volume)
    harden(volume)
    volume.SetVoxelVectorType(volume.VoxelVectorTypeUndefined)
    unharden(volume)
    assert bits(volume) == original


def corners_of(mesh):
    return values(mesh.GetPoints().GetData())[values(mesh.GetPolys().GetConnectivityArray())]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("compressed", [True, False], ids=["binary", "text"])
@pytest.mark.parametrize("ending", ["stl", "vtk", "vtp", "ply", "obj"])
@pytest.mark.parametrize("above", [RIGID, MIRROR], ids=["rigid", "mirror"])
def test_a_warped_surface_comes_back_from_any_format(scene, tmp_path, noisy_vtk, above, ending, compressed, dtype):
    mesh = sphere((101.3, -57.1, 0.2))
    mesh.SetPoints(to_vtk_points(values(mesh.GetPoints().GetData()).astype(dtype) * dtype(1.0000001)))
    model = add_model(scene, add_transform(scene, grid(), add_transform(scene, above)), mesh)
    model.CreateDefaultDisplayNodes()
    original, corners = bits(model), corners_of(mesh).copy()
    harden(model)
    through_file(model, tmp_path / f"model.{ending}", compressed)
    assert unharden(model).notes == ()
    np.testing.assert_array_equal(corners_of(model.GetMesh()), corners, strict=True)
    assert ending == "obj" or bits(model) == original


def test_triangles_that_were_deleted_from_a_renumbered_surface_stay_deleted(scene, tmp_path):
    model = add_model(scene, add_transform(scene, grid()))
    corners = corners_of(model.GetMesh()).copy()
    harden(model)
    through_file(model, tmp_path / "model.stl")
    model.GetMesh().BuildCells()
    model.GetMesh().DeleteCell(0)
    model.GetMesh().RemoveDeletedCells()
    unharden(model)
    np.testing.assert_array_equal(corners_of(model.GetMesh()), corners[3:])


@pytest.mark.parametrize(("ending", "dtype", "shift"), [("stl", np.float32, 1e-3), ("vtp", np.float64, 1e-6)])
def test_a_tiny_edit_of_a_point_is_no_rounding(scene, tmp_path, ending, dtype, shift):
    mesh = sphere()
    mesh.SetPoints(to_vtk_points(values(mesh.GetPoints().GetData()).astype(dtype)))
    model = add_model(scene, add_transform(scene, grid()), mesh)
    harden(model)
    values(model.GetMesh().GetPoints().GetData())[4] += shift
    through_file(model, tmp_path / f"model.{ending}")
    with pytest.raises(HardenError, match="edited"):
        unharden(model)


@pytest.mark.parametrize(("above", "ending"), [(RIGID, "mrk.json"), (MIRROR, "mrk.json"), (RIGID, "fcsv")])
def test_a_list_with_a_skipped_and_an_unplaced_point_comes_back(scene, tmp_path, noisy_vtk, above, ending):
    points = add_markups(scene, add_transform(scene, grid(), add_transform(scene, above)))
    points.SetNthControlPointPositionMissing(1)
    points.UnsetNthControlPointPosition(3)
    original = bits(points)
    harden(points)
    through_file(points, tmp_path / f"points.{ending}")
    unharden(points)
    assert bits(points) == original
    assert [points.GetNthControlPointPositionStatus(index) for index in (1, 3)] == [points.PositionMissing, 0]


@pytest.mark.parametrize("is_reopened", [False, True])
@pytest.mark.parametrize("transform", [grid, composite, MIRROR.copy])
def test_a_bounding_box_comes_back(scene, reopen, transform, is_reopened):
    box = add_bounding_box(scene, add_transform(scene, transform()))
    place, corners = in_world(box), corners_in_world(box)
    harden(box)
    box = reopen(scene).GetFirstNodeByName("Bounds") if is_reopened else box
    assert unharden(box).notes == ()
    np.testing.assert_allclose(in_world(box), place, atol=1e-9)
    np.testing.assert_allclose(corners_in_world(box), corners, atol=1e-4)


@pytest.mark.parametrize("ending", ["h5", "tfm", "txt"])
def test_a_warped_transform_comes_back_from_any_format(scene, tmp_path, ending):
    node = add_linear_transform(scene, add_transform(scene, grid(count=5, spacing=100)))
    original = bits(node)
    harden(node)
    through_file(node, tmp_path / f"chain.{ending}")
    unharden(node)
    assert bits(node) == original


def test_a_segmentation_without_a_reference_geometry_comes_back_from_a_file(scene, reopen):
    node = add_segmentation(scene, add_transform(scene, grid()))
    node.GetSegmentation().SetConversionParameter("Reference image geometry", "")
    original = bits(node)
    harden(node, resample=True)
    loaded = reopen(scene).GetFirstNodeByName("Segmentation")
    unharden(loaded)
    assert bits(loaded) == original


def test_a_reference_geometry_that_was_set_after_a_warp_is_an_edit(scene):
    node = add_segmentation(scene, add_transform(scene, grid()))
    harden(node, resample=True)
    node.SetReferenceImageGeometryParameterFromVolumeNode(add_volume(scene, ijk_to_ras=np.eye(4)))
    with pytest.raises(HardenError, match=r"edited \(reference geometry\)"):
        unharden(node)


def test_an_array_that_was_added_to_a_resampled_image_is_an_edit(scene):
    volume = add_volume(scene, add_transform(scene, grid()))
    harden(volume, resample=True)
    image = volume.GetImageData()
    image.GetPointData().AddArray(named_array("Mask", np.ones(image.GetNumberOfPoints())))
    with pytest.raises(HardenError, match=r"edited \(the arrays"):
        unharden(volume)


def test_undo_says_when_it_cuts_a_model_off_from_its_pipeline(scene):
    model, source = add_model(scene, add_transform(scene, RIGID)), vtk.vtkSphereSource()
    harden(model)
    model.SetPolyDataConnection(source.GetOutputPort())
    assert "snapshot" in unharden(model).warnings[0]
