import numpy as np
import pytest
import slicer
import vtk

from support.hardenables import POINTS, add_linear_transform, add_markups, add_model, bits, in_world, sphere
from support.transformTrees import (
    RIGID,
    STRETCH,
    WARPS,
    add_transform,
    affine,
    bspline,
    composite,
    grid,
    null_grid,
    put_under,
    through,
    to_array,
    to_vtk_matrix,
)
from TrackedResliceLib import HardenError, harden, unharden


def test_a_transform_under_two_matrices_and_a_grid_keeps_its_children_in_place(scene):
    turn = add_transform(scene, affine(degrees=90), add_transform(scene, null_grid()))
    node = add_transform(scene, np.eye(4), add_transform(scene, affine((100, 0, 0)), turn))
    child = add_markups(scene, node, count=0)
    child.AddControlPoint(10, 0, 0)
    harden(node)
    np.testing.assert_allclose(child.GetNthControlPointPositionWorld(0), (0, 110, 0), atol=1e-9)
    assert child.GetParentTransformNode() is node


@pytest.mark.parametrize("from_parent", [False, True])
@pytest.mark.parametrize("above", [lambda: STRETCH, composite], ids=["matrix", "warp"])
@pytest.mark.parametrize("own", WARPS)
def test_a_warp_hardens_and_comes_back_as_it_would_from_a_file(scene, reopen, own, above, from_parent):
    parent = add_transform(scene, above())
    node, control = (add_transform(scene, WARPS[own](), parent, name) for name in ("Node", "Control"))
    if from_parent:
        node.Inverse()
        control.Inverse()
    place, original = in_world(node), bits(node)
    harden(node)
    np.testing.assert_allclose(in_world(node), place, atol=1e-9)
    other = reopen(scene)
    loaded = other.GetFirstNodeByName("Node")
    np.testing.assert_allclose(in_world(loaded), place, atol=1e-4)
    assert unharden([node, loaded]).notes == ()
    assert bits(node) == original
    np.testing.assert_allclose(in_world(loaded), in_world(other.GetFirstNodeByName("Control")), atol=1e-12, rtol=0)


def test_a_transform_that_was_never_set_hardens_and_comes_back(scene):
    node = put_under(scene.AddNewNodeByClass("vtkMRMLTransformNode"), add_transform(scene, RIGID))
    harden(node)
    np.testing.assert_array_equal(to_array(node.GetMatrixTransformToParent), RIGID)
    unharden(node)
    np.testing.assert_array_equal(to_array(node.GetMatrixTransformToParent), np.eye(4))


def test_a_hardened_transform_no_longer_follows_its_old_parent(scene):
    parent = add_transform(scene, grid())
    node = add_linear_transform(scene, parent)
    place = in_world(node)
    harden(node)
    slicer_grid = parent.GetTransformToParent().GetDisplacementGrid()
    slicer_grid.GetPointData().GetScalars().Fill(9)
    slicer_grid.Modified()
    np.testing.assert_array_equal(in_world(node), place)


def test_an_edited_matrix_is_carried_back(scene):
    node = add_linear_transform(scene, add_transform(scene, STRETCH))
    harden(node)
    node.SetMatrixTransformToParent(to_vtk_matrix(RIGID))
    unharden(node)
    np.testing.assert_allclose(to_array(node.GetMatrixTransformToWorld), RIGID, atol=1e-12)


@pytest.mark.parametrize(
    "edit",
    [
        lambda node: node.Inverse(),
        lambda node: node.GetTransformToParent().GetConcatenatedTransform(1).SetDisplacementScale(2),
    ],
    ids=["inverted", "scaled"],
)
def test_an_edit_of_a_hardened_warp_is_refused(scene, edit):
    node = add_linear_transform(scene, add_transform(scene, grid()))
    harden(node)
    edit(node)
    with pytest.raises(HardenError, match="edited"):
        unharden(node)


def test_a_chain_that_slicer_could_not_save_is_refused(scene):
    legacy = bspline()
    legacy.SetBulkTransformMatrix(to_vtk_matrix(RIGID))
    with pytest.raises(HardenError, match="bulk matrix"):
        harden(add_transform(scene, legacy, add_transform(scene, RIGID)))


def with_element(row, column, value):
    matrix = np.eye(4)
    matrix[row, column] = value
    return matrix


@pytest.mark.parametrize("role", ["parent", "inverted parent", "target"])
@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (with_element(2, 2, 0), "singular"),
        (with_element(0, 3, np.nan), "not finite"),
        (with_element(1, 1, np.inf), "not finite"),
        (with_element(3, 0, 0.01), "projective"),
    ],
)
def test_a_broken_matrix_is_refused_by_name(scene, matrix, cause, role):
    broken = add_transform(scene, matrix, name="Broken")
    if role == "inverted parent":
        broken.Inverse()
    model = add_model(scene, None if role == "target" else broken)
    original = bits(model)
    with pytest.raises(HardenError, match=f'"Model".*"Broken" is {cause}'):
        harden(model, to=broken if role == "target" else None)
    assert bits(model) == original


def test_a_warp_that_gives_no_number_is_refused(scene):
    with pytest.raises(HardenError, match="not finite"):
        harden(add_model(scene, add_transform(scene, grid(lambda points: points * np.nan))))


def folding_grid():
    return grid(lambda points: 50 * np.sin(points / 8), count=31, spacing=5)


@pytest.mark.parametrize("role", ["parent", "target"])
def test_the_inverse_of_a_folding_grid_is_refused_where_it_misses(scene, noisy_vtk, role):
    fold = add_transform(scene, folding_grid(), name="Fold")
    if role == "parent":
        fold.Inverse()
    model = add_model(scene, fold if role == "parent" else None, sphere(radius=60, resolution=20))
    original = bits(model)
    with pytest.raises(HardenError, match=r'inverse of the warp "Fold" misses by [\d.]+ mm'):
        harden(model, to=fold if role == "target" else None)
    assert bits(model) == original


def test_a_folding_grid_applies_forward_with_a_warning(scene):
    mesh = vtk.vtkSphereSource()
    mesh.SetRadius(25)
    mesh.Update()
    model = add_model(scene, add_transform(scene, folding_grid()), mesh.GetOutput())
    place = in_world(model)
    assert "folds" in harden(model).warnings[0]
    np.testing.assert_allclose(in_world(model), place, atol=1e-4)


def test_an_observer_of_a_child_never_sees_it_out_of_place(scene):
    node = add_linear_transform(scene, add_transform(scene, RIGID))
    child = add_markups(scene, node)
    place, seen = through(node, POINTS), []
    tag = child.AddObserver(slicer.vtkMRMLTransformNode.TransformModifiedEvent, lambda *_: seen.append(in_world(child)))
    harden([child, node], to=add_transform(scene, STRETCH))
    unharden([child, node])
    child.RemoveObserver(tag)
    assert seen
    np.testing.assert_allclose(seen - place, 0, atol=1e-9)
