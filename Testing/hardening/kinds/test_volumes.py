import numpy as np
import pytest
import vtk

from support.hardenables import (
    DIRECTIONAL,
    OBLIQUE,
    add_diffusion,
    add_labels,
    add_tensors,
    add_vectors,
    add_volume,
    bits,
    blob,
    in_world,
    named_array,
    voxel_centres,
    voxels_in_world,
    voxels_of,
)
from support.transformTrees import (
    MIRROR,
    RIGID,
    STRETCH,
    WARPS,
    add_transform,
    affine,
    apply,
    grid,
    null_grid,
    through,
    to_array,
    to_vtk_matrix,
)
from TrackedResliceLib import HardenError, harden, reorient, unharden


def test_a_general_transform_that_is_linear_changes_only_the_geometry(scene):
    general = vtk.vtkGeneralTransform()
    general.Translate(100, 0, 0)
    volume = add_volume(scene, add_transform(scene, general))
    image, changed = volume.GetImageData(), volume.GetImageData().GetMTime()
    report = harden(volume, resample=True)
    assert (volume.GetImageData(), image.GetMTime()) == (image, changed)
    np.testing.assert_allclose(to_array(volume.GetIJKToRASMatrix), affine((100, 0, 0)) @ OBLIQUE, atol=1e-12)
    assert "voxels are unchanged" in report.notes[0]
    assert report.warnings == ()


def test_a_warp_above_the_common_ancestor_needs_no_resampling(scene):
    warp = add_transform(scene, grid())
    volume = add_volume(scene, add_transform(scene, RIGID, warp))
    image, place = volume.GetImageData(), in_world(volume)
    harden(volume, to=add_transform(scene, MIRROR, warp))
    assert volume.GetImageData() is image
    np.testing.assert_allclose(in_world(volume), place, atol=1e-9)


def test_shear_gets_a_warning_that_names_the_safe_format(scene):
    (warning,) = harden(add_volume(scene, add_transform(scene, STRETCH))).warnings
    assert "NRRD" in warning


@pytest.mark.parametrize("matrix", [RIGID, MIRROR])
@pytest.mark.parametrize("add", [add_diffusion, add_tensors])
def test_the_measurement_frame_turns_with_the_volume(scene, add, matrix):
    volume = add(scene, add_transform(scene, matrix @ affine(scale=(2, 2, 2))))
    frame, voxels = to_array(volume.GetMeasurementFrameMatrix)[:3, :3], voxels_of(volume.GetImageData()).copy()
    assert harden(volume).warnings == ()
    np.testing.assert_allclose(to_array(volume.GetMeasurementFrameMatrix)[:3, :3], matrix[:3, :3] @ frame, atol=1e-12)
    np.testing.assert_array_equal(voxels_of(volume.GetImageData()), voxels)


def test_a_stretched_diffusion_volume_gets_a_warning(scene):
    assert any("diffusion" in each for each in harden(add_diffusion(scene, add_transform(scene, STRETCH))).warnings)


@pytest.mark.parametrize(
    ("vector_type", "change"),
    [("Spatial", STRETCH[:3, :3]), ("SpatialCovariant", np.linalg.inv(STRETCH[:3, :3]).T), ("ColorRGB", np.eye(3))],
)
def test_spatial_vectors_turn_and_colours_do_not(scene, vector_type, change):
    volume = add_vectors(scene, add_transform(scene, STRETCH), vector_type)
    vectors = voxels_of(volume.GetImageData()).copy()
    harden(volume)
    np.testing.assert_allclose(voxels_of(volume.GetImageData()), vectors @ change.T, atol=1e-6)


@pytest.mark.parametrize("kind", DIRECTIONAL)
def test_a_warp_is_refused_for_voxels_that_hold_directions(scene, kind):
    volume = DIRECTIONAL[kind](scene, add_transform(scene, grid()))
    original = bits(volume)
    with pytest.raises(HardenError, match="directions in its voxels"):
        harden(volume, resample=True)
    assert bits(volume) == original


def test_a_warped_volume_is_resampled_only_on_request(scene):
    with pytest.raises(HardenError, match=r'"Scalar".*resample=True'):
        harden(add_volume(scene, add_transform(scene, grid())))


def test_resampling_refuses_to_drop_a_second_array(scene):
    volume = add_volume(scene, add_transform(scene, grid()))
    volume.GetImageData().GetPointData().AddArray(named_array("Mask", np.ones(960)))
    with pytest.raises(HardenError, match="other than its scalars"):
        harden(volume, resample=True)


def test_fine_detail_survives_a_warp_that_turns_it_onto_the_coarse_axis(scene):
    stripes = np.broadcast_to(np.arange(20, dtype=np.int16) % 2 * 100, (4, 6, 20))
    turn = add_transform(scene, affine((100, 0, 0), 90, (0, 1, 0)), add_transform(scene, null_grid()))
    volume = add_volume(scene, turn, stripes, affine(scale=(1, 1, 5)))
    expected = voxels_in_world(volume)
    harden(volume, resample=True)
    np.testing.assert_allclose(voxels_in_world(volume), expected, atol=1e-6)


@pytest.mark.parametrize("warp", WARPS)
def test_a_resampled_ramp_has_each_value_where_the_warp_showed_it(scene, warp):
    def ramp(points):
        return 1000 + points @ (3, -2, 5)

    parent = add_transform(scene, WARPS[warp](), add_transform(scene, MIRROR))
    volume = add_volume(scene, parent, np.zeros((8, 10, 12)))
    centres = voxel_centres(volume.GetImageData(), OBLIQUE)
    voxels_of(volume.GetImageData())[:] = ramp(centres).reshape(8, 10, 12)
    harden(volume, resample=True)
    indices = apply(to_array(volume.GetRASToIJKMatrix), through(parent, centres))
    assert (indices > -1).all()
    assert (indices < volume.GetImageData().GetDimensions()).all()
    interpolator = vtk.vtkImageInterpolator()
    interpolator.Initialize(volume.GetImageData())
    inner = np.pad(np.ones((4, 6, 8), bool), 2).ravel()
    found = [interpolator.Interpolate(*index, 0) for index in indices[inner]]
    np.testing.assert_allclose(found, ramp(centres[inner]), atol=0.1)


def test_a_warped_label_map_gets_no_new_labels_and_is_padded_with_nothing(scene):
    labels = blob()
    labels[labels == 0] = 9
    volume = add_volume(scene, add_transform(scene, grid()), labels, kind="LabelMap")
    harden(volume, resample=True)
    warped = voxels_of(volume.GetImageData())
    assert set(np.unique(warped)) == {0, 3, 7, 9}
    size = np.count_nonzero(warped) * np.prod(volume.GetSpacing())
    assert size == pytest.approx(labels.size * np.linalg.det(OBLIQUE), rel=0.05)


@pytest.mark.parametrize("kind", ["Scalar", "LabelMap"])
@pytest.mark.parametrize("dtype", [np.int64, np.uint64])
def test_64_bit_integers_are_resampled_like_any_others(scene, dtype, kind):
    warp = add_transform(scene, grid())
    wide, narrow = (add_volume(scene, warp, blob().astype(each), kind=kind) for each in (dtype, np.int16))
    harden([wide, narrow], resample=True)
    expected = voxels_of(narrow.GetImageData()).astype(dtype)
    np.testing.assert_array_equal(voxels_of(wide.GetImageData()), expected, strict=True)
    with pytest.raises(HardenError, match="would round"):
        harden(add_volume(scene, warp, blob().astype(dtype) + 2**60, kind=kind), resample=True)


def test_a_warped_image_is_padded_with_its_darkest_value_and_not_with_its_corners(scene):
    tissue = np.full((8, 10, 12), 40, np.int16)
    tissue[4, 5, 6] = -1000
    volume = add_volume(scene, add_transform(scene, grid()), tissue)
    assert "padded with -1000" in harden(volume, resample=True).warnings[0]
    assert np.count_nonzero(voxels_of(volume.GetImageData()) == -1000) > 20


def test_painting_between_a_linear_hardening_and_its_undo_is_kept(scene):
    volume = add_labels(scene, add_transform(scene, RIGID))
    geometry = bits(volume)[:4]
    harden(volume)
    voxels_of(volume.GetImageData())[0, 0, 0] = 5
    unharden(volume)
    assert bits(volume)[:4] == geometry
    assert voxels_of(volume.GetImageData())[0, 0, 0] == 5


@pytest.mark.parametrize(
    "edit", [lambda volume: volume.SetOrigin(5, 6, 7), lambda volume: reorient(volume, "IAL")], ids=["origin", "order"]
)
def test_new_geometry_is_carried_back(scene, edit):
    volume = add_volume(scene, add_transform(scene, STRETCH))
    harden(volume)
    edit(volume)
    place = in_world(volume)
    unharden(volume)
    np.testing.assert_allclose(in_world(volume), place, atol=1e-9)


def test_a_change_of_the_last_digit_is_undone_too(scene):
    volume = add_volume(scene, add_transform(scene, affine(degrees=5e-15)))
    volume.SetIJKToRASMatrix(to_vtk_matrix(affine((0.25, 0.125, 0), 30)))
    original = bits(volume)
    harden(volume)
    unharden(volume)
    assert bits(volume) == original


@pytest.mark.parametrize(
    "edit",
    [lambda volume: voxels_of(volume.GetImageData()).put(0, 5), lambda volume: volume.SetOrigin(5, 6, 7)],
    ids=["voxel", "origin"],
)
def test_an_edit_of_a_resampled_volume_is_refused_and_stays(scene, edit):
    volume = add_labels(scene, add_transform(scene, grid()))
    harden(volume, resample=True)
    edit(volume)
    edited = bits(volume)
    with pytest.raises(HardenError, match="edited"):
        unharden(volume)
    assert bits(volume) == edited


@pytest.mark.parametrize("add", [add_volume, add_vectors])
@pytest.mark.parametrize(("own", "above"), [((1, 1, -1), RIGID), ((1, 1, 1), MIRROR)], ids=["left-handed", "mirrored"])
def test_every_voxel_is_back_in_place_after_a_file_reversed_the_slices(scene, reopen, add, own, above):
    volume = add(scene, add_transform(scene, above))
    volume.SetIJKToRASMatrix(to_vtk_matrix(OBLIQUE @ affine(scale=own)))
    expected, voxels = voxels_in_world(volume), voxels_of(volume.GetImageData()).copy()
    harden(volume)
    loaded = reopen(scene).GetFirstNodeByName(volume.GetName())
    unharden(loaded)
    np.testing.assert_array_equal(voxels_of(loaded.GetImageData()), voxels[::-1])
    np.testing.assert_allclose(voxels_in_world(loaded), expected, atol=1e-6)


def test_a_resampled_volume_comes_back_exactly_though_a_later_mirror_reversed_its_slices(scene, reopen):
    mirror = add_transform(scene, MIRROR)
    volume = add_volume(scene, add_transform(scene, grid(), mirror, "Warp"))
    original = bits(volume)
    harden(volume, to=mirror, resample=True)
    harden(volume)
    loaded = reopen(scene).GetFirstNodeByName("Scalar")
    unharden(loaded)
    unharden(loaded)
    assert bits(loaded) == original
