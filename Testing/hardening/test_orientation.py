from itertools import permutations, product

import numpy as np
import pytest

from support.hardenables import add_tensors, add_vectors, add_volume, bits, voxels_in_world, voxels_of
from support.transformTrees import add_transform, affine, grid, to_array, to_vtk_matrix
from TrackedResliceLib import HardenError, SettingsError, orientationCode, orientationMatrix, reorient

CODES = ["".join(code) for ends in permutations(("RL", "AP", "SI")) for code in product(*ends)]
TO_LPS = np.diag([-1, -1, 1])


def random_geometries(count):
    random = np.random.default_rng(4)
    for _ in range(count):
        scale = random.uniform(0.5, 4, 3) * random.choice((-1, 1), 3)
        yield affine(random.normal(size=3), random.uniform(0, 360), random.normal(size=3), scale)


def test_codes_of_oblique_volumes_agree_with_nibabel(scene):
    nibabel, volume = pytest.importorskip("nibabel"), add_volume(scene)
    for matrix in random_geometries(200):
        volume.SetIJKToRASMatrix(to_vtk_matrix(matrix))
        assert orientationCode(volume) == "".join(nibabel.aff2axcodes(matrix))


@pytest.mark.parametrize(
    ("name", "code"), [("anatomical.nii", "LAS"), ("sag_int_36sl_21.nii", "PSL"), ("cor_int_36sl_15.nii", "LSP")]
)
def test_codes_of_real_volumes(scene, real_data, name, code):
    matrix = pytest.importorskip("nibabel").load(real_data / "volumes" / name).affine
    assert orientationCode(add_volume(scene, ijk_to_ras=matrix)) == code


def test_codes_named_from_agree_with_the_header_that_itk_writes(scene, tmp_path):
    sitk, volume = pytest.importorskip("SimpleITK"), add_volume(scene, ijk_to_ras=np.eye(4))
    image, path = sitk.Image(2, 2, 2, sitk.sitkUInt8), tmp_path / "image.mhd"
    for code in CODES:
        reorient(volume, code, naming="from")
        image.SetDirection((TO_LPS @ to_array(volume.GetIJKToRASDirectionMatrix)[:3, :3]).ravel().tolist())
        sitk.WriteImage(image, str(path))
        assert f"AnatomicalOrientation = {code}" in path.read_text()
        assert orientationCode(volume, naming="from") == code


def test_reorienting_to_each_of_the_48_codes_agrees_with_nibabel_and_moves_nothing(scene):
    nibabel, volume = pytest.importorskip("nibabel"), add_volume(scene)
    source = nibabel.Nifti1Image(voxels_of(volume.GetImageData()).T.copy(), to_array(volume.GetIJKToRASMatrix))
    place, right_handed = voxels_in_world(volume), 0
    for code in CODES:
        reorient(volume, code)
        change = nibabel.orientations.ornt_transform(
            nibabel.io_orientation(source.affine), nibabel.orientations.axcodes2ornt(code)
        )
        expected = source.as_reoriented(change)
        assert orientationCode(volume) == code
        np.testing.assert_array_equal(voxels_of(volume.GetImageData()).T, expected.dataobj)
        np.testing.assert_allclose(to_array(volume.GetIJKToRASMatrix), expected.affine, atol=1e-9)
        np.testing.assert_allclose(voxels_in_world(volume), place, atol=1e-9)
        right_handed += np.linalg.det(expected.affine) > 0
    assert right_handed == 24


def test_a_volume_at_exactly_45_degrees_reaches_every_code(scene):
    volume = add_volume(scene, ijk_to_ras=affine(degrees=45))
    for code in CODES:
        reorient(volume, code)
        assert orientationCode(volume) == code


@pytest.mark.parametrize("add", [add_vectors, add_tensors])
def test_vectors_and_tensors_keep_their_values_and_places(scene, add):
    volume = add(scene)
    place = voxels_in_world(volume)
    reorient(volume, "ILP")
    np.testing.assert_allclose(voxels_in_world(volume), place, atol=1e-9)


def test_an_image_whose_extent_does_not_start_at_zero_stays_in_place(scene):
    volume = add_volume(scene)
    volume.GetImageData().SetExtent(5, 16, -3, 6, 2, 9)
    place = voxels_in_world(volume)
    reorient(volume, "ILA")
    np.testing.assert_allclose(voxels_in_world(volume), place, atol=1e-9)


def test_the_code_is_the_one_seen_in_the_world(scene):
    turn = add_transform(scene, affine(degrees=90), add_transform(scene, grid()))
    volume = add_volume(scene, turn, ijk_to_ras=np.eye(4))
    assert orientationCode(volume) == "ALS"
    reorient(volume, "ras")
    assert (orientationCode(volume), volume.GetParentTransformNode()) == ("RAS", turn)


def test_the_matrix_takes_components_from_one_code_to_another():
    np.testing.assert_array_equal(orientationMatrix("LPS", "RAS"), TO_LPS)
    # One step to the right, two forward and three up.
    np.testing.assert_array_equal(orientationMatrix("RAS", "PIL") @ (1, 2, 3), (-2, -3, -1))
    np.testing.assert_array_equal(orientationMatrix("LPI", "ASR", naming="from") @ (1, 2, 3), (-2, -3, -1))


@pytest.mark.parametrize("code", ["", "RA", "RASL", "RLS", "RAX", None, 7])
def test_a_wrong_code_is_named_and_changes_nothing(scene, code):
    volume = add_volume(scene)
    original = bits(volume)
    with pytest.raises(SettingsError, match="not an orientation code"):
        reorient(volume, code)
    assert bits(volume) == original


def test_a_wrong_naming_or_node_is_named(scene):
    with pytest.raises(SettingsError, match='"toward" or "from"'):
        orientationCode(add_volume(scene), naming="itk")
    with pytest.raises(HardenError, match="Expected a volume"):
        orientationCode(add_transform(scene, np.eye(4)))
    with pytest.raises(HardenError, match="no voxels"):
        reorient(scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode"), "LPS")
