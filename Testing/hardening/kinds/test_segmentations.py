import numpy as np
import pytest
import slicer

from support.hardenables import (
    OBLIQUE,
    add_segmentation,
    add_surface_segmentation,
    bits,
    blob,
    in_world,
    segment_data,
    segment_points,
    signed_volume,
    values,
    voxels_of,
)
from support.transformTrees import MIRROR, RIGID, STRETCH, add_transform, apply, composite, grid, through, to_array
from TrackedResliceLib import HardenError, harden, unharden

SEGMENTS = ("Liver", "Spleen", "Tumour")


def test_a_mirrored_segment_surface_still_faces_outward(scene):
    node = add_surface_segmentation(scene, add_transform(scene, MIRROR))
    size = signed_volume(segment_data(node, "Left"))
    harden(node)
    assert signed_volume(segment_data(node, "Left")) == pytest.approx(size, rel=1e-5)


def test_surfaces_of_a_mirrored_label_map_face_outward_also_when_they_are_made_again(scene):
    node = add_segmentation(scene, add_transform(scene, MIRROR))
    node.CreateClosedSurfaceRepresentation()
    surface = segment_data(node, "Liver", "Closed surface")
    points, size = values(surface.GetPoints().GetData()).copy(), signed_volume(surface)
    harden(node)
    moved = segment_data(node, "Liver", "Closed surface")
    np.testing.assert_allclose(values(moved.GetPoints().GetData()), apply(MIRROR, points), atol=1e-5)
    assert signed_volume(moved) == pytest.approx(size, rel=1e-4)
    node.RemoveClosedSurfaceRepresentation()
    node.CreateClosedSurfaceRepresentation()
    assert signed_volume(segment_data(node, "Liver", "Closed surface")) == pytest.approx(size, rel=0.05)
    unharden(node)
    np.testing.assert_array_equal(values(segment_data(node, "Liver", "Closed surface").GetPoints().GetData()), points)


def test_label_maps_are_not_copied_and_layers_stay_shared(scene):
    node = add_segmentation(scene, add_transform(scene, RIGID))
    voxels = voxels_of(segment_data(node, "Liver"))
    harden(node)
    assert np.shares_memory(voxels_of(segment_data(node, "Spleen")), voxels)
    assert node.GetSegmentation().GetNumberOfLayers() == 2


@pytest.mark.parametrize("transform", [grid, lambda: MIRROR])
def test_a_label_map_comes_back_with_its_empty_margin(scene, transform):
    node = add_segmentation(scene, add_transform(scene, transform()))
    harden(node, resample=True)
    unharden(node)
    assert segment_data(node, "Liver").GetExtent() == (0, 11, 0, 9, 0, 7)
    np.testing.assert_array_equal(voxels_of(segment_data(node, "Liver")), blob(), strict=True)


def test_the_reference_geometry_follows(scene):
    node = add_segmentation(scene, add_transform(scene, STRETCH))
    harden(node)
    reference = slicer.vtkOrientedImageData()
    text = node.GetSegmentation().GetConversionParameter("Reference image geometry")
    assert slicer.vtkSegmentationConverter.DeserializeImageGeometry(text, reference, False)
    np.testing.assert_allclose(to_array(reference.GetImageToWorldMatrix), STRETCH @ OBLIQUE, atol=1e-12)


def test_warped_segments_are_resampled_only_on_request_and_keep_their_place_and_size(scene):
    parent = add_transform(scene, composite(), add_transform(scene, MIRROR))
    node = add_segmentation(scene, parent)
    node.CreateClosedSurfaceRepresentation()
    before = {name: through(parent, segment_points(node, name)) for name in SEGMENTS}
    with pytest.raises(HardenError, match="resample=True"):
        harden(node)
    harden(node, resample=True)
    for name, points in before.items():
        after = segment_points(node, name)
        np.testing.assert_allclose(after.mean(axis=0), points.mean(axis=0), atol=0.6)
        size = len(after) * np.prod(segment_data(node, name).GetSpacing())
        assert size == pytest.approx(len(points) * np.linalg.det(OBLIQUE), rel=0.25)
    assert signed_volume(segment_data(node, "Liver", "Closed surface")) > 0


def test_a_mirrored_segmentation_comes_back_exactly_from_a_file(scene, reopen):
    node = add_segmentation(scene, add_transform(scene, MIRROR))
    original = bits(node)
    harden(node)
    loaded = reopen(scene).GetFirstNodeByName("Segmentation")
    unharden(loaded)
    assert bits(loaded) == original


@pytest.mark.parametrize("matrix", [RIGID, MIRROR])
def test_painting_and_new_segments_are_carried_back(scene, matrix):
    node = add_segmentation(scene, add_transform(scene, matrix))
    harden(node)
    voxels_of(segment_data(node, "Liver"))[0, 0, 0] = 3
    cyst = slicer.vtkSegment()
    cyst.DeepCopy(add_segmentation(scene).GetSegmentation().GetSegment("Tumour"))
    node.GetSegmentation().AddSegment(cyst, "Cyst")
    place = in_world(node)
    unharden(node)
    assert node.GetSegmentation().GetNumberOfSegments() == 4
    np.testing.assert_allclose(in_world(node), place, atol=1e-9)


@pytest.mark.parametrize(
    "edit",
    [
        lambda node: voxels_of(segment_data(node, "Liver")).put(0, 3),
        lambda node: node.GetSegmentation().RemoveSegment("Spleen"),
        lambda node: node.GetSegmentation().AddEmptySegment("New", "New"),
    ],
    ids=["painted", "removed", "added"],
)
def test_an_edit_after_a_warp_is_refused(scene, edit):
    node = add_segmentation(scene, add_transform(scene, grid()))
    harden(node, resample=True)
    edit(node)
    with pytest.raises(HardenError, match="edited"):
        unharden(node)


@pytest.mark.parametrize("transform", [grid, lambda: MIRROR])
def test_an_empty_segment_and_a_new_name_survive(scene, reopen, transform):
    node = add_segmentation(scene, add_transform(scene, transform()))
    node.GetSegmentation().AddEmptySegment("Empty", "Empty")
    place = through(node.GetParentTransformNode(), segment_points(node, "Liver"))
    harden(node, resample=True)
    node.GetSegmentation().GetSegment("Liver").SetName("Hepar")
    loaded = reopen(scene).GetFirstNodeByName("Segmentation")
    unharden(loaded)
    assert loaded.GetSegmentation().GetSegmentIDs() == (*SEGMENTS, "Empty")
    assert loaded.GetSegmentation().GetSegment("Liver").GetName() == "Hepar"
    np.testing.assert_allclose(through(loaded.GetParentTransformNode(), segment_points(loaded, "Liver")), place)


def test_segments_that_another_node_shares_are_refused(scene):
    node = add_segmentation(scene, add_transform(scene, RIGID))
    scene.AddNewNodeByClass("vtkMRMLSegmentationNode", "Twin").SetAndObserveSegmentation(node.GetSegmentation())
    with pytest.raises(HardenError, match='"Twin"'):
        harden(node)


def test_layers_that_differ_in_their_last_digits_each_get_their_own_back(scene):
    node = add_segmentation(scene, add_transform(scene, RIGID))
    layer = segment_data(node, "Tumour")
    layer.SetOrigin(np.add(layer.GetOrigin(), 1e-9))
    original = bits(node)
    harden(node)
    unharden(node)
    assert bits(node) == original
