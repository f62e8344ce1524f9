"""Grids that are shared, and grids that are chosen."""

import numpy as np
import pytest
import SimpleITK
import slicer

from support.hardenables import (
    OBLIQUE,
    add_labels,
    add_markups,
    add_model,
    add_roi,
    add_segmentation,
    add_vectors,
    add_volume,
    bits,
    blob,
    in_world,
    segment_data,
    segment_points,
    signed_volume,
    voxel_centres,
    voxels_in_world,
    voxels_of,
)
from support.transformTrees import MIRROR, RIGID, add_transform, affine, apply, grid, to_array, waves
from TrackedResliceLib import HardenError, harden, localFrame, reorient, unharden


def reference_of(segmentation):
    image, text = (
        slicer.vtkOrientedImageData(),
        segmentation.GetSegmentation().GetConversionParameter("Reference image geometry"),
    )
    assert slicer.vtkSegmentationConverter.DeserializeImageGeometry(text, image, False)
    return image


def as_itk(volume, voxels):
    image = SimpleITK.GetImageFromArray(voxels)
    image.SetOrigin(volume.GetOrigin())
    image.SetSpacing(volume.GetSpacing())
    image.SetDirection(to_array(volume.GetIJKToRASDirectionMatrix)[:3, :3].ravel())
    return image


@pytest.mark.parametrize("chosen", [None, "RAS"])
def test_a_scan_and_its_segmentation_share_a_grid_afterwards(scene, chosen):
    warp = add_transform(scene, grid(lambda points: 3 * waves(points)))
    scan = add_volume(scene, warp, np.zeros((30, 40, 50), np.int16))
    segmentation = add_segmentation(scene, add_transform(scene, np.eye(4), warp))
    segmentation.SetReferenceImageGeometryParameterFromVolumeNode(add_volume(scene, None, np.zeros((30, 40, 50))))
    labels = add_volume(scene, warp, np.pad(blob(), [(0, 22), (0, 30), (0, 38)]), kind="LabelMap")
    cropped = add_volume(scene, warp, blob()[1:, 1:, 2:], OBLIQUE @ affine((2, 1, 1)), kind="LabelMap")
    reorient(cropped, "PSL")
    harden([cropped, segmentation, labels, scan], resample=True, grid=chosen)
    toRas, liver = to_array(scan.GetIJKToRASMatrix), segment_data(segmentation, "Liver")
    for other in (
        labels.GetIJKToRASMatrix,
        liver.GetImageToWorldMatrix,
        reference_of(segmentation).GetImageToWorldMatrix,
    ):
        np.testing.assert_allclose(to_array(other), toRas, atol=1e-9)
    assert (
        reference_of(segmentation).GetExtent() == scan.GetImageData().GetExtent() == labels.GetImageData().GetExtent()
    )
    for volume in (labels, cropped):
        image = volume.GetImageData()
        inside = voxel_centres(image, to_array(volume.GetIJKToRASMatrix), voxels_of(image) == 3)
        np.testing.assert_allclose(inside, segment_points(segmentation, "Liver"), atol=1e-9)


def test_volumes_that_shared_no_grid_keep_their_own_detail(scene):
    warp = add_transform(scene, grid())
    coarse, fine = (add_volume(scene, warp, ijk_to_ras=affine(scale=[size] * 3)) for size in (2, 0.5))
    harden([coarse, fine], resample=True)
    np.testing.assert_allclose([coarse.GetSpacing(), fine.GetSpacing()], [[2] * 3, [0.5] * 3], rtol=0.1)


@pytest.mark.parametrize(
    ("kind", "order"), [("Scalar", SimpleITK.sitkLinear), ("LabelMap", SimpleITK.sitkNearestNeighbor)]
)
def test_on_a_chosen_grid_the_voxels_are_those_that_itk_gives(scene, reopen, kind, order):
    voxels = np.random.default_rng(0).integers(0, 200, (8, 10, 12)).astype(np.float32)
    voxels[0, 0, 0] = 0
    volume = add_volume(scene, add_transform(scene, RIGID), voxels, kind=kind)
    chosen = add_volume(scene, None, np.zeros((40, 40, 40)), affine((-5.03, -25.01, -12.02), 5, scale=[0.9] * 3))
    chosen.SetName("Chosen")
    shown = as_itk(add_volume(scene, None, voxels, RIGID @ OBLIQUE), voxels)
    expected = SimpleITK.Resample(shown, as_itk(chosen, np.zeros((40, 40, 40))), SimpleITK.Transform(), order)
    original = bits(volume)
    assert len(harden(volume, resample=True, grid=chosen).warnings) == 1
    assert bits(volume)[1:4] == bits(chosen)[1:4]
    np.testing.assert_allclose(voxels_of(volume.GetImageData()), SimpleITK.GetArrayFromImage(expected), atol=0.02)
    loaded = reopen(scene).GetFirstNodeByName(kind)
    assert unharden(loaded).warnings == ()
    assert bits(loaded) == original


def test_a_chosen_grid_is_taken_where_it_lies_in_the_world(scene):
    volume, chosen = (add_volume(scene, add_transform(scene, RIGID)) for _ in range(2))
    expected = voxels_in_world(volume)
    harden(volume, to=add_transform(scene, MIRROR), resample=True, grid=chosen)
    np.testing.assert_allclose(voxels_in_world(volume), expected, atol=1e-9)


def test_a_segmentation_goes_onto_a_left_handed_grid_and_its_surfaces_face_outward(scene):
    segmentation = add_segmentation(scene)
    chosen = add_volume(scene, ijk_to_ras=OBLIQUE @ affine((11, 0, 0), scale=(-1, 1, 1)))
    place, original = in_world(segmentation), bits(segmentation)
    harden(segmentation, resample=True, grid=chosen)
    np.testing.assert_allclose(in_world(segmentation), place, atol=1e-9)
    segmentation.CreateClosedSurfaceRepresentation()
    assert signed_volume(segment_data(segmentation, "Liver", "Closed surface")) > 0
    unharden(segmentation)
    assert bits(segmentation) == original


@pytest.mark.parametrize("transform", [None, RIGID.copy, grid])
def test_axis_aligned_voxels_hold_all_of_the_volume(scene, transform):
    parent = transform and add_transform(scene, transform())
    volume = add_volume(scene, parent, np.ones((8, 10, 12), np.uint8), kind="LabelMap")
    model, centres = add_model(scene, parent), voxels_in_world(volume)[:, :3]
    place = in_world(model)
    assert volume in harden([volume, model], resample=True, grid="RAS").nodes
    np.testing.assert_array_equal(to_array(volume.GetIJKToRASDirectionMatrix), np.eye(4))
    indices = apply(to_array(volume.GetRASToIJKMatrix), centres)
    assert ((indices > -0.5) & (indices < np.subtract(volume.GetImageData().GetDimensions(), 0.5))).all()
    size = voxels_of(volume.GetImageData()).sum() * np.prod(volume.GetSpacing())
    assert size == pytest.approx(960 * np.linalg.det(OBLIQUE), rel=0.05)
    np.testing.assert_allclose(in_world(model), place, atol=1e-5)


@pytest.mark.parametrize("name", ["anatomical.nii", "CT_pitch.nii.gz"])
def test_a_turned_scan_gets_no_larger_voxels_than_it_had(scene, real_data, name):
    scan = SimpleITK.ReadImage(real_data / "volumes" / name)
    spacing = scan.GetSpacing()
    volume = add_volume(scene, add_transform(scene, RIGID), SimpleITK.GetArrayFromImage(scan), affine(scale=spacing))
    harden(volume, resample=True, grid="RAS")
    assert np.prod(volume.GetSpacing()) <= np.prod(spacing) + 1e-9
    assert min(volume.GetSpacing()) >= min(spacing) - 1e-9


def test_voxels_that_are_axis_aligned_already_only_change_their_order(scene):
    volume = add_volume(scene, ijk_to_ras=affine((1, 2, 3), 90, (0, 1, 0), (1, -2, 5)))
    expected = voxels_in_world(volume)
    harden(volume, resample=True, grid="RAS")
    np.testing.assert_allclose(voxels_in_world(volume), expected, atol=1e-9)


def test_what_a_chosen_grid_loses_is_named(scene):
    chosen = add_volume(scene, None, np.zeros((2, 2, 2)), OBLIQUE @ affine((2, 2, 2), scale=(2, 6, 6)))
    warnings = " ".join(harden(add_segmentation(scene), resample=True, grid=chosen).warnings)
    assert all(words in warnings for words in ("cut off", "thinner detail", 'nothing is left of its segment "Spleen"'))
    assert '"Liver"' not in warnings


def test_a_grid_that_cannot_serve_is_refused_by_its_cause(scene):
    volume = add_volume(scene, add_transform(scene, RIGID))
    original = bits(volume)
    for chosen, words in [
        ("LPS", "volume node or \"RAS\", and not 'LPS'"),
        (add_markups(scene), "not vtkMRMLMarkupsFiducialNode"),
        (scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode"), "no voxels"),
        (add_volume(scene, add_transform(scene, grid())), "bends its grid"),
        (add_volume(scene, ijk_to_ras=affine((500, 0, 0))), "wholly outside"),
    ]:
        with pytest.raises(HardenError, match=words):
            harden(volume, resample=True, grid=chosen)
    with pytest.raises(HardenError, match="resample=True"):
        harden(volume, grid="RAS")
    with pytest.raises(HardenError, match="directions in its voxels"):
        harden([volume, add_vectors(scene)], resample=True, grid="RAS")
    assert bits(volume) == original


def test_a_label_map_that_ends_left_handed_gets_a_warning(scene):
    assert "inside out" in harden(add_labels(scene, add_transform(scene, MIRROR))).warnings[0]
    labels = add_labels(scene)
    assert "inside out" in reorient(labels, "LAS").warnings[0]
    assert reorient(labels, "LPS").warnings == reorient(add_volume(scene), "LAS").warnings == ()


@pytest.mark.parametrize("transform", [RIGID.copy, grid])
def test_vectors_of_no_stated_type_get_a_warning_and_colours_do_not(scene, transform):
    parent = add_transform(scene, transform())
    colours = add_volume(scene, parent, np.zeros((3, 4, 5, 3), np.uint8), kind="Vector")
    for volume, expected in ((add_vectors(scene, parent, "Undefined"), True), (colours, False)):
        assert any("not turned" in each for each in harden(volume, resample=True).warnings) == expected


@pytest.mark.parametrize(("millimetres", "count"), [(1000, 1), (50, 0)])
def test_a_slight_shear_is_judged_by_the_distance_that_it_makes(scene, millimetres, count):
    shear = add_transform(scene, affine(shear=0.0019))
    volume = add_volume(scene, shear, np.zeros((2, 11, 2)), affine(scale=(1, millimetres / 10, 1)))
    box = add_roi(scene, shear)
    box.SetSize([millimetres] * 3)
    with localFrame(volume) as frame:
        assert len(frame.warnings) == count
    warnings = harden([volume, box]).warnings
    assert len(warnings) == 2 * count
    assert all("0.95 mm" in each for each in warnings[:1])
