"""The life of an undo record."""

import json

import numpy as np
import pytest
import slicer

from support.hardenables import add_markups, add_model, add_volume, bits, in_world, sphere, values, voxels_of
from support.records import hidden_nodes, kept_arrays, record_of, save_as_files
from support.transformTrees import MIRROR, RIGID, STRETCH, add_transform, affine, grid, put_under, to_vtk_matrix
from TrackedResliceLib import HardenError, harden, unharden
from TrackedResliceLib.hardening import canUnharden, watchRecords


def test_several_hardenings_undo_in_turn_also_from_a_scene_that_was_saved_twice(scene, reopen):
    first, second = add_transform(scene, grid(), name="First"), add_transform(scene, MIRROR, name="Second")
    model, states = add_model(scene, first), []
    for target in (second, None, first):
        states.append(bits(model))
        harden(model, to=target)
    loaded = reopen(reopen(scene)).GetFirstNodeByName("Model")
    while states:
        unharden(loaded)
        assert bits(loaded) == states.pop()
    assert hidden_nodes(loaded.GetScene()) == []
    with pytest.raises(HardenError, match="no hardening on record"):
        unharden(loaded)


def test_undo_is_exact_in_a_scene_that_was_saved_as_separate_files(scene, tmp_path):
    model = add_model(scene, add_transform(scene, grid(), name='A "B"; 50% <x:y> ü'))
    original = bits(model)
    harden(model)
    save_as_files(scene, tmp_path / "scene.mrml")
    scene.Clear()
    scene.SetURL(str(tmp_path / "scene.mrml"))
    assert scene.Import()
    loaded = scene.GetFirstNodeByName("Model")
    unharden(loaded)
    assert bits(loaded) == original


@pytest.mark.parametrize("transform", [grid, lambda: RIGID], ids=["warp", "matrix"])
def test_an_edit_of_another_model_with_the_same_mesh_does_not_come_back_with_the_undo(scene, transform):
    mesh = sphere()
    model = add_model(scene, add_transform(scene, transform()), mesh)
    add_model(scene, None, mesh, "Twin")
    place = in_world(model)
    harden(model)
    values(mesh.GetPoints().GetData())[4] += 50
    unharden(model)
    np.testing.assert_allclose(in_world(model), place, atol=1e-5)


def test_painting_another_volume_with_the_same_image_does_not_come_back_with_the_undo(scene):
    volume, twin = add_volume(scene, add_transform(scene, grid())), add_volume(scene)
    twin.SetAndObserveImageData(volume.GetImageData())
    original = bits(volume)
    harden(volume, resample=True)
    voxels_of(twin.GetImageData())[:] = 0
    unharden(volume)
    assert bits(volume) == original


def test_undoing_a_list_leaves_alone_the_node_that_its_hardening_left_alone(scene):
    parent = add_transform(scene, RIGID)
    early, late = add_model(scene, parent), add_model(scene, parent)
    harden(early)
    harden([early, late])
    assert unharden([early, late]).nodes == (late,)
    assert (early.GetParentTransformNode(), late.GetParentTransformNode()) == (None, parent)
    assert unharden(early).nodes == (early,)


def test_an_irreversible_hardening_adds_nothing_to_the_scene(scene):
    model = add_model(scene, add_transform(scene, RIGID))
    count = scene.GetNumberOfNodes()
    harden(model, reversible=False)
    assert (scene.GetNumberOfNodes(), canUnharden(model)) == (count, False)


def test_deleting_a_node_deletes_its_records_and_no_others(scene):
    warp = add_transform(scene, grid())
    model, volume = add_model(scene, warp), add_volume(scene, warp)
    harden(model)
    of_the_model = hidden_nodes(scene)
    harden(volume, resample=True)
    harden(volume, to=add_transform(scene, RIGID))
    assert all(node.GetHideFromEditors() for node in hidden_nodes(scene))
    scene.RemoveNode(volume)
    assert hidden_nodes(scene) == of_the_model


def test_records_of_nodes_deleted_while_nobody_watched_go_when_watching_starts(scene, reopen):
    harden([add_model(scene, add_transform(scene, RIGID), name=name) for name in ("Early", "Late")])
    other = reopen(scene)
    count = len(kept_arrays(other))
    other.RemoveNode(other.GetFirstNodeByName("Early"))
    watchRecords(other)
    assert len(kept_arrays(other)) == count / 2
    other.RemoveNode(other.GetFirstNodeByName("Late"))
    assert hidden_nodes(other) == []


def test_a_clone_neither_uses_nor_deletes_the_record_of_its_model(scene):
    points = add_markups(scene, add_transform(scene, RIGID))
    harden(points)
    clone = scene.AddNewNodeByClass(points.GetClassName())
    clone.Copy(points)
    assert not canUnharden(clone)
    scene.RemoveNode(clone)
    assert canUnharden(points)


def test_closing_the_scene_takes_the_records_along(scene):
    harden(add_model(scene, add_transform(scene, RIGID)))
    scene.Clear()
    assert hidden_nodes(scene) == []


def test_a_deleted_former_parent_is_named_and_no_namesake_takes_its_place(scene, reopen):
    parent = add_transform(scene, RIGID, name="Registration")
    model = add_model(scene, parent)
    harden(model)
    scene.RemoveNode(parent)
    other = reopen(scene, lambda other: add_transform(other, MIRROR, name="Registration"))
    for node in (model, other.GetFirstNodeByName("Model")):
        with pytest.raises(HardenError, match='former parent "Registration" was deleted'):
            unharden(node)


def test_a_parent_that_was_chosen_since_is_not_dropped_silently(scene):
    model = add_model(scene, add_transform(scene, RIGID))
    harden(model)
    put_under(model, add_transform(scene, MIRROR, name="Chosen"))
    with pytest.raises(HardenError, match='moved to "Chosen"'):
        unharden(model)


def test_a_former_parent_that_now_lies_under_the_node_is_refused_unless_it_leaves_too(scene):
    upper = add_transform(scene, RIGID, name="Upper")
    lower = add_transform(scene, STRETCH, upper, "Lower")
    originals = [bits(lower), bits(upper)]
    harden(lower)
    harden(upper, to=lower)
    with pytest.raises(HardenError, match="now lies under it"):
        unharden(lower)
    unharden([lower, upper])
    assert [bits(lower), bits(upper)] == originals


@pytest.mark.parametrize(
    ("transform", "change"),
    [
        (lambda: RIGID, lambda parent: parent.SetMatrixTransformToParent(to_vtk_matrix(MIRROR))),
        (lambda: RIGID, lambda parent: parent.SetAndObserveTransformToParent(grid())),
        (grid, lambda parent: parent.GetTransformToParent().SetDisplacementScale(2)),
        (grid, lambda parent: parent.Inverse()),
    ],
    ids=["matrix", "now a warp", "scaled warp", "inverted warp"],
)
def test_a_former_parent_that_has_changed_moves_the_node_with_a_warning(scene, transform, change):
    parent = add_transform(scene, transform())
    points = add_markups(scene, parent)
    original = bits(points)
    harden(points)
    change(parent)
    assert "moves in the world" in unharden(points).warnings[0]
    assert bits(points) == original


@pytest.mark.parametrize(("text", "words"), [('{"version": 3}', "format 3"), ("{", "damaged"), ("[]", "damaged")])
def test_a_record_from_a_later_version_or_a_damaged_one_is_refused_and_kept(scene, text, words):
    model = add_model(scene, add_transform(scene, RIGID))
    harden(model)
    record_of(model).SetAttribute("TrackedReslice.Hardening", text)
    with pytest.raises(HardenError, match=words):
        unharden(model)
    assert canUnharden(model)


def test_missing_originals_are_refused(scene):
    model = add_model(scene, add_transform(scene, RIGID))
    harden(model)
    scene.RemoveNode(record_of(model).GetNodeReference("originals"))
    with pytest.raises(HardenError, match="kept original is missing"):
        unharden(model)


def test_a_record_of_format_1_written_from_the_manual_is_read(scene):
    parent = add_transform(scene, affine((100, 0, 0)))
    volume = add_volume(scene, ijk_to_ras=affine((101, 2, 3)))
    place = in_world(volume)
    lattice = {"directions": np.eye(3).tolist(), "spacing": [1.0, 1.0, 1.0], "origin": [1.0, 2.0, 3.0]}
    facts = {"version": 1, "kind": "volume", "formerParent": "Transform", "matrix": affine((100, 0, 0)).tolist()}
    record = scene.AddNode(slicer.vtkMRMLScriptedModuleNode())
    record.SetAttribute("TrackedReslice.Hardening", json.dumps(facts | {"data": {"lattice": lattice}}))
    record.SetNodeReferenceID("owner", volume.GetID())
    record.SetNodeReferenceID("formerParent", parent.GetID())
    volume.AddNodeReferenceID("TrackedReslice.hardening", record.GetID())
    unharden(volume)
    assert volume.GetOrigin() == (1, 2, 3)
    np.testing.assert_array_equal(in_world(volume), place)
