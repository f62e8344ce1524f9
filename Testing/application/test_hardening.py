"""Hardening in the application's own scene, where the Data module and the display logics watch every node."""

import numpy as np
import pytest
import slicer

from support.hardenables import BOXES, EVERY_KIND, POINTWISE, RESAMPLED, add_model, bits, in_world
from support.transformTrees import RIGID, add_transform, grid
from TrackedResliceLib import harden, unharden
from TrackedResliceLib.hardening import canUnharden


def names_in_the_data_module(scene):
    hierarchy, items = scene.GetSubjectHierarchyNode(), []
    hierarchy.GetItemChildren(hierarchy.GetSceneItemID(), items, True)
    return sorted(hierarchy.GetItemName(item) for item in items)


@pytest.mark.parametrize("file_name", ["scene.mrb", "scene.mrml"])
@pytest.mark.parametrize(
    ("transform", "kinds"), [(lambda: RIGID, EVERY_KIND), (grid, POINTWISE | BOXES | RESAMPLED)], ids=["matrix", "warp"]
)
def test_the_originals_are_saved_with_the_scene_and_never_listed(scene, tmp_path, transform, kinds, file_name):
    parent = add_transform(scene, transform())
    nodes = {kind: add(scene, parent) for kind, add in kinds.items()}
    for kind, node in nodes.items():
        node.SetName(kind)
        node.CreateDefaultDisplayNodes()
    originals, listed = {kind: bits(node) for kind, node in nodes.items()}, names_in_the_data_module(scene)
    harden(nodes.values(), resample=True)
    assert names_in_the_data_module(scene) == listed
    if file_name.endswith(".mrml"):
        for node in (parent, *nodes.values()):
            node.AddDefaultStorageNode()
            ending = node.GetStorageNode().GetDefaultWriteFileExtension()
            assert slicer.util.saveNode(node, str(tmp_path / f"{node.GetName()}.{ending}"))
    assert slicer.util.saveScene(str(tmp_path / file_name))
    if file_name.endswith(".mrml"):
        hidden = scene.GetNodesByName("TrackedReslice originals")
        assert {node.GetModifiedSinceRead() for node in hidden} == {False}
    scene.Clear()
    slicer.util.loadScene(str(tmp_path / file_name))
    assert names_in_the_data_module(scene) == listed
    for kind, original in originals.items():
        node = scene.GetFirstNodeByName(kind)
        unharden(node)
        assert bits(node) == original, kind


def test_a_clone_from_the_data_module_is_in_place_and_a_deletion_there_takes_the_originals_along(scene):
    parent = add_transform(scene, RIGID)
    count, model = scene.GetNumberOfNodes(), add_model(scene, parent)
    place, hierarchy = in_world(model), scene.GetSubjectHierarchyNode()
    harden(model)
    item = hierarchy.GetItemByDataNode(model)
    cloned = slicer.vtkSlicerSubjectHierarchyModuleLogic.CloneSubjectHierarchyItem(hierarchy, item)
    clone = hierarchy.GetItemDataNode(cloned)
    np.testing.assert_allclose(in_world(clone), place, atol=1e-5)
    assert (canUnharden(model), canUnharden(clone)) == (True, False)
    for each in (cloned, item):
        hierarchy.RemoveItem(each)
    assert [node.GetName() for node in list(scene.GetNodes())[count:] if "TrackedReslice" in node.GetName()] == []
