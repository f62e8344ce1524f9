"""The two promises, for every kind of node: nothing moves, and undo is exact."""

import numpy as np
import pytest

from support.hardenables import (
    BOXES,
    DIRECTIONAL,
    EVERY_KIND,
    POINTWISE,
    RESAMPLED,
    add_linear_transform,
    add_markups,
    add_model,
    bits,
    corners_in_world,
    in_world,
)
from support.transformTrees import MIRROR, RIGID, STRETCH, WARPS, add_transform, affine, composite, grid
from TrackedResliceLib import harden, unharden

LINEAR = {"rigid": RIGID, "mirror": MIRROR, "stretch": STRETCH}
WARPABLE = POINTWISE | BOXES | RESAMPLED


@pytest.mark.parametrize("matrix", LINEAR)
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_linear_hardening_moves_nothing_and_undoes_exactly(scene, kind, matrix):
    node = EVERY_KIND[kind](scene, add_transform(scene, LINEAR[matrix]))
    place, original = in_world(node), bits(node)
    assert harden(node).nodes == (node,)
    assert node.GetParentTransformNode() is None
    np.testing.assert_allclose(in_world(node), place, atol=1e-5)
    unharden(node)
    assert bits(node) == original


@pytest.mark.parametrize("warp", WARPS)
def test_a_warp_moves_no_point_and_undoes_exactly(scene, warp):
    parent = add_transform(scene, WARPS[warp](), add_transform(scene, RIGID))
    nodes = [add(scene, parent) for add in POINTWISE.values()]
    places, originals = [in_world(node) for node in nodes], [bits(node) for node in nodes]
    harden(nodes)
    for node, place in zip(nodes, places, strict=True):
        np.testing.assert_allclose(in_world(node), place, atol=1e-5, err_msg=node.GetName())
    unharden(nodes)
    assert [bits(node) for node in nodes] == originals


@pytest.mark.parametrize("kind", BOXES | RESAMPLED)
def test_what_a_warp_approximates_is_reported_and_undone_exactly(scene, kind):
    node = EVERY_KIND[kind](scene, add_transform(scene, composite()))
    original = bits(node)
    assert harden(node, resample=True).warnings
    unharden(node)
    assert bits(node) == original


@pytest.mark.parametrize("matrix", [RIGID, MIRROR, RIGID @ affine(scale=(2.5, 2.5, 2.5))])
@pytest.mark.parametrize("kind", BOXES)
def test_the_corners_of_planes_and_rois_stay_in_place_also_after_later_events(scene, kind, matrix):
    node = BOXES[kind](scene, add_transform(scene, matrix))
    corners = corners_in_world(node)
    assert not harden(node).warnings
    np.testing.assert_allclose(corners_in_world(node), corners, atol=1e-4)
    node.SetNthControlPointPosition(0, node.GetNthControlPointPosition(0))
    np.testing.assert_allclose(corners_in_world(node), corners, atol=1e-4)


def fill_with_clashing_ids(scene):
    for _ in range(3):
        decoy = add_transform(scene, affine((500, 0, 0)), name="Decoy")
        nodes = [add(scene, decoy) for add in (add_model, add_markups, add_linear_transform)]
        harden(nodes)
        for node in nodes:
            node.SetName("Decoy")


@pytest.mark.parametrize(
    ("transform", "kinds"),
    [(lambda: STRETCH, EVERY_KIND), (lambda: MIRROR, POINTWISE | BOXES), (composite, WARPABLE), (grid, WARPABLE)],
    ids=["stretch", "mirror", "composite", "grid"],
)
def test_undo_is_exact_after_saving_and_importing_among_clashing_ids(scene, reopen, transform, kinds):
    parent = add_transform(scene, transform(), name="Former")
    nodes = {kind: add(scene, parent) for kind, add in kinds.items()}
    for kind, node in nodes.items():
        node.SetName(kind)
    originals = {kind: bits(node) for kind, node in nodes.items()}
    harden(nodes.values(), resample=True)
    other = reopen(scene, fill_with_clashing_ids)
    for kind, original in originals.items():
        node = other.GetFirstNodeByName(kind)
        report = unharden(node)
        assert bits(node) == original, kind
        assert (report.warnings, report.notes) == ((), ()), kind


def test_a_hardened_node_counts_as_modified_and_so_does_a_restored_one(scene, tmp_path):
    parent = add_transform(scene, RIGID)
    nodes = [add(scene, parent) for add in EVERY_KIND.values()]
    for change in (harden, unharden):
        assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
        for node in nodes:
            path = tmp_path / f"saved.{node.GetStorageNode().GetDefaultWriteFileExtension()}"
            node.GetStorageNode().SetFileName(str(path))
            assert node.GetStorageNode().WriteData(node)
        assert [node.GetName() for node in nodes if node.GetModifiedSinceRead()] == []
        change(nodes)
        assert [node.GetName() for node in nodes if not node.GetModifiedSinceRead()] == []


@pytest.mark.parametrize(
    "className", ["Model", "ScalarVolume", "VectorVolume", "MarkupsCurve", "MarkupsPlane", "MarkupsROI", "Segmentation"]
)
def test_an_empty_node_changes_its_parent_and_back(scene, className):
    node, parent = scene.AddNewNodeByClass(f"vtkMRML{className}Node"), add_transform(scene, MIRROR)
    node.SetAndObserveTransformNodeID(parent.GetID())
    harden(node)
    assert node.GetParentTransformNode() is None
    unharden(node)
    assert node.GetParentTransformNode() is parent


@pytest.mark.parametrize("seed", [*range(30), 124])
def test_in_a_random_tree_nothing_moves_and_every_hardening_undoes_in_turn(scene, seed):
    random = np.random.default_rng(seed)
    may_warp = seed % 2
    places = [None]

    def pick(choices):
        return choices[random.integers(len(choices))]

    for index in range(6):
        scale = random.uniform(0.8, 1.25, 3) * (pick([1, 1, -1]), 1, 1)
        transform = affine(random.uniform(-9, 9, 3), random.uniform(0, 360), random.normal(size=3), scale)
        if may_warp and random.random() < 0.4:
            transform = pick(list(WARPS.values()))()
        places.append(add_transform(scene, transform, pick(places), f"Link {index}"))
    kinds = list((POINTWISE if may_warp else POINTWISE | BOXES | RESAMPLED | DIRECTIONAL).values())
    leaves = [pick(kinds)(scene, pick(places)) for _ in range(4)]
    nodes = places[1:] + leaves
    world, history = [in_world(node) for node in nodes], []
    for _ in range(4):
        target = pick(places)
        free = [n for n in nodes if not (n in places and target and (n is target or target.IsTransformNodeMyParent(n)))]
        chosen = list(dict.fromkeys(pick(free) for _ in range(3)))
        before = [bits(node) for node in nodes]
        if moved := harden(chosen, to=target).nodes:
            history.append((chosen, moved, before))
        assert all(node.GetParentTransformNode() is target for node in chosen)
        for node, place in zip(nodes, world, strict=True):
            # VTK finds an inverse to 0.01 mm.
            np.testing.assert_allclose(in_world(node), place, atol=0.05 if may_warp else 1e-4)
    assert history
    for chosen, moved, before in reversed(history):
        unharden(chosen)
        for node, original in zip(nodes, before, strict=True):
            # Slicer itself rounds a plane or an ROI anew whenever a transform above it is set.
            if node in moved or node.GetName() not in ("Plane", "ROI"):
                assert bits(node) == original, node.GetName()
