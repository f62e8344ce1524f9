import numpy as np
import pytest
import vtk

from support.hardenables import (
    EVERY_KIND,
    OBLIQUE,
    add_diffusion,
    add_markups,
    add_model,
    add_volume,
    bits,
    in_world,
    signed_volume,
    sphere,
    values,
    voxel_centres,
    voxels_of,
)
from support.transformTrees import MIRROR, RIGID, STRETCH, add_transform, affine, apply, grid, to_array, to_vtk_points
from TrackedResliceLib import HardenError, localFrame

REAL_VOLUMES = ("CT_pitch.nii.gz", "anatomical.nii", "sag_int_36sl_21.nii", "cor_int_36sl_15.nii")


def real_voxels(real_data, name):
    """As nibabel reads them, so that a left-handed volume stays left-handed. Indexed by K, J, I."""
    image = pytest.importorskip("nibabel").load(real_data / "volumes" / name)
    voxels = np.asarray(image.dataobj, np.float32).reshape(*image.shape[:3], -1)[..., 0].T
    return voxels, image.affine


@pytest.mark.parametrize("name", REAL_VOLUMES)
def test_a_plain_probe_filter_finds_each_voxel_at_the_points_of_a_model(scene, real_data, name):
    voxels, ijk_to_ras = real_voxels(real_data, name)
    volume = add_volume(scene, add_transform(scene, RIGID), voxels, ijk_to_ras)
    kji = np.random.default_rng(0).integers(1, np.array(voxels.shape) - 1, (300, 3))
    mesh = vtk.vtkPolyData()
    mesh.SetPoints(to_vtk_points(apply(np.linalg.inv(STRETCH) @ RIGID @ ijk_to_ras, kji[:, ::-1])))
    with localFrame(volume, [add_model(scene, add_transform(scene, STRETCH), mesh)]) as frame:
        probe = vtk.vtkProbeFilter()
        probe.SetSourceData(frame.imageData)
        probe.SetInputData(frame.nodes[0].GetMesh())
        probe.Update()
        assert frame.warnings == ()
    expected = voxels[tuple(kji.T)]
    assert expected.std() > 10
    np.testing.assert_allclose(values(probe.GetOutput().GetPointData().GetScalars()), expected, atol=0.01)


@pytest.mark.parametrize("name", REAL_VOLUMES[1:])
def test_a_contour_comes_back_in_its_place_and_facing_outward(scene, real_data, name):
    voxels, ijk_to_ras = real_voxels(real_data, name)
    volume = add_volume(scene, None, voxels, ijk_to_ras)
    center = apply(ijk_to_ras, np.array(voxels.shape[::-1]) * 0.45)
    distances = np.linalg.norm(voxel_centres(volume.GetImageData(), ijk_to_ras) - center, axis=1)
    voxels_of(volume.GetImageData())[:] = -distances.reshape(voxels.shape)
    with localFrame(volume) as frame:
        contour = vtk.vtkFlyingEdges3D()
        contour.SetInputData(frame.imageData)
        contour.SetValue(0, -18)
        contour.Update()
        model = frame.toWorld(add_model(scene, None, contour.GetOutput()))
        mesh = frame.toWorld(contour.GetOutput())
    np.testing.assert_allclose(np.linalg.norm(in_world(model) - center, axis=1), 18, atol=0.15)
    np.testing.assert_array_equal(values(mesh.GetPoints().GetData()), in_world(model))
    assert signed_volume(mesh) == pytest.approx(4 / 3 * np.pi * 18**3, rel=0.03)


def test_local_coordinates_are_ijk_times_spacing_plus_origin(scene):
    volume = add_volume(scene)
    with localFrame(volume) as frame:
        expected = affine(volume.GetOrigin(), scale=volume.GetSpacing())
        np.testing.assert_allclose(frame.worldToLocal @ OBLIQUE, expected, atol=1e-12)
        np.testing.assert_allclose(to_array(frame.volume.GetIJKToRASMatrix), expected, atol=1e-12)
        np.testing.assert_allclose(frame.toWorld(apply(expected, [(1, 2, 3)])), apply(OBLIQUE, [(1, 2, 3)]))


def test_lengths_and_handedness_stay_true_under_a_mirroring_scaling_parent(scene):
    volume = add_volume(scene, add_transform(scene, MIRROR @ affine(scale=(2, 2, 2))))
    with localFrame(volume, add_model(scene)) as frame:
        assert signed_volume(frame.nodes[0].GetMesh()) == pytest.approx(signed_volume(sphere()), rel=1e-5)


def test_a_sheared_volume_keeps_positions_and_says_that_lengths_are_not_true(scene):
    volume, points = add_volume(scene, ijk_to_ras=STRETCH), add_markups(scene, count=0)
    points.AddControlPoint(*apply(STRETCH, (3, 4, 5)))
    with localFrame(volume, points) as frame:
        assert "lengths and angles are not true" in frame.warnings[0]
        ijk = apply(to_array(frame.volume.GetRASToIJKMatrix), in_world(frame.nodes[0]))
    np.testing.assert_allclose(ijk, [(3, 4, 5)])


def test_every_kind_is_copied_and_the_originals_and_the_scene_stay_as_they_were(scene):
    parent = add_transform(scene, RIGID)
    volume, nodes = add_volume(scene, parent), [add(scene, parent) for add in EVERY_KIND.values()]
    volume.CreateDefaultDisplayNodes()
    originals, count = [bits(node) for node in (volume, *nodes)], scene.GetNumberOfNodes()
    with localFrame(volume, nodes) as frame:
        voxels_of(frame.volume.GetImageData())[:] = 0
        frame.volume.CreateDefaultDisplayNodes()
        for node, copy in zip(nodes, frame.nodes, strict=True):
            if node.GetName() != "Segmentation":  # Its voxels are listed in an order that depends on the axes.
                expected = apply(frame.worldToLocal, in_world(node))
                np.testing.assert_allclose(in_world(copy), expected, atol=1e-4, err_msg=node.GetName())
    assert [bits(node) for node in (volume, *nodes)] == originals
    assert scene.GetNumberOfNodes() == count


def test_a_diffusion_copy_has_its_gradients_and_no_parent(scene):
    volume = add_diffusion(scene, add_transform(scene, RIGID))
    with localFrame(volume) as frame:
        np.testing.assert_array_equal(values(frame.volume.GetBValues()), values(volume.GetBValues()))
        assert frame.volume.GetParentTransformNode() is None


def test_a_copy_that_is_brought_back_stays_in_the_scene_and_cannot_be_moved_twice(scene):
    volume = add_volume(scene, add_transform(scene, MIRROR))
    with localFrame(volume) as frame:
        result = frame.toWorld(frame.volume)
        for wrong in (result, volume):
            with pytest.raises(HardenError, match="world coordinates already"):
                frame.toWorld(wrong)
        with pytest.raises(HardenError, match="not str"):
            frame.toWorld("result")
    assert scene.IsNodePresent(result)
    np.testing.assert_allclose(in_world(result), in_world(volume), atol=1e-9)


def test_the_copies_leave_when_the_block_raises(scene):
    volume, model = add_volume(scene), add_model(scene)
    count = scene.GetNumberOfNodes()
    with pytest.raises(ZeroDivisionError), localFrame(volume, model):
        raise ZeroDivisionError
    assert scene.GetNumberOfNodes() == count


def test_a_refused_node_leaves_no_copy_behind(scene):
    volume, model = add_volume(scene), add_model(scene)
    warped = add_volume(scene, add_transform(scene, grid()))
    count = scene.GetNumberOfNodes()
    for arguments in ((warped, model), (volume, [model, warped]), (model,)):
        with pytest.raises(HardenError, match=r"resample=True|Expected a volume"), localFrame(*arguments):
            pass
    assert scene.GetNumberOfNodes() == count
