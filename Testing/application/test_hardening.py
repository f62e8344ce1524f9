"""Hardening in the application's own scene, where the Data module and the display logics watch every node."""

import numpy as np
import pytest
import qt
import slicer

from support.application import choose, is_shown, pick, wait
from support.hardenables import (
    BOXES,
    EVERY_KIND,
    POINTWISE,
    RESAMPLED,
    add_labels,
    add_model,
    add_segmentation,
    add_volume,
    bits,
    in_world,
    voxels_of,
)
from support.transformTrees import RIGID, add_transform, grid
from TrackedResliceLib import harden, unharden
from TrackedResliceLib.hardening import canUnharden
from TrackedResliceLib.mrml.nodes import nodesNamed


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
        hidden = nodesNamed(scene, "TrackedReslice originals")
        assert {node.GetModifiedSinceRead() for node in hidden} == {False}
    scene.Clear()
    slicer.util.loadScene(str(tmp_path / file_name))
    assert names_in_the_data_module(scene) == listed
    for kind, original in originals.items():
        node = scene.GetFirstNodeByName(kind)
        unharden(node)
        assert bits(node) == original, kind


@pytest.mark.parametrize("ending", ["nii.gz", "stl", "obj"])
def test_a_scene_whose_files_round_still_undoes(scene, tmp_path, ending):
    warp = add_transform(scene, grid())
    node = (add_volume if ending == "nii.gz" else add_model)(scene, warp)
    node.CreateDefaultDisplayNodes()
    name, place = node.GetName(), np.unique(in_world(node), axis=0)
    harden(node, resample=True)
    assert slicer.util.saveNode(warp, str(tmp_path / "warp.h5"))
    assert slicer.util.saveNode(node, str(tmp_path / f"node.{ending}"))
    assert slicer.util.saveScene(str(tmp_path / "scene.mrml"))
    scene.Clear()
    slicer.util.loadScene(str(tmp_path / "scene.mrml"))
    assert unharden(scene.GetFirstNodeByName(name)).warnings == ()
    np.testing.assert_allclose(np.unique(in_world(scene.GetFirstNodeByName(name)), axis=0), place, atol=1e-6)


def test_the_panel_resamples_onto_a_grid_discards_edits_and_drops_what_is_kept(ui, scene, monkeypatch):
    warp = add_transform(scene, grid())
    scan, labels, chosen = add_volume(scene, warp), add_labels(scene, warp), add_volume(scene)
    chosen.SetName("Atlas")
    original = bits(scan)
    ui.hardenPanel.collapsed = False
    for node in (scan, labels):
        ui.hardenNodesSelector.setCheckState(node, qt.Qt.Checked)
    wait()
    assert (is_shown(ui.keptFrame), is_shown(ui.hardenGridBox)) == (False, False)
    ui.hardenButton.click()
    assert "“Allow resampling”" in ui.hardenMessage.text
    ui.resampleBox.click()
    choose(ui.hardenGridBox, "That of a volume")
    ui.hardenButton.click()
    assert "Pick the volume" in ui.hardenMessage.text
    pick(ui.hardenGridSelector, chosen)
    ui.hardenButton.click()
    assert bits(scan)[1:4] == bits(labels)[1:4] == bits(chosen)[1:4]
    assert [ui.keptList.item(row).text().split(":")[0] for row in range(ui.keptList.count)] == ["Scalar", "LabelMap"]
    assert is_shown(ui.keptFrame)
    ui.keptList.setCurrentRow(1)
    wait()
    assert ui.dropUndoButton.text == "Drop selected…"
    for answer in (False, True):
        assert canUnharden(labels)
        monkeypatch.setattr(slicer.util, "confirmOkCancelDisplay", lambda *_, answer=answer, **__: answer)
        ui.dropUndoButton.click()
    assert (canUnharden(scan), canUnharden(labels), ui.dropUndoButton.text) == (True, False, "Drop all…")
    voxels_of(scan.GetImageData())[:] = 0
    ui.undoButton.click()
    assert "“Undo discards later edits”" in ui.hardenMessage.text
    ui.discardEditsBox.click()
    ui.undoButton.click()
    assert (bits(scan), ui.discardEditsBox.checked, is_shown(ui.keptFrame)) == (original, False, False)
    choose(ui.hardenGridBox, "Automatic")
    ui.resampleBox.checked, ui.hardenPanel.collapsed = False, True


def test_a_long_report_names_a_few_nodes_and_does_not_widen_the_panel(ui, scene):
    parent, ui.hardenPanel.collapsed = add_transform(scene, RIGID), False
    for index in range(12):
        ui.hardenNodesSelector.setCheckState(add_model(scene, parent, name=f"{index:_>150}"), qt.Qt.Checked)
    wait()
    width = ui.hardenPanel.sizeHint.width()
    ui.hardenButton.click()
    wait()
    assert ui.hardenMessage.text.endswith("_7 and 4 more.")
    assert ui.hardenPanel.sizeHint.width() == width
    ui.hardenPanel.collapsed = True


def test_the_panel_warns_of_a_label_map_that_it_makes_left_handed(ui, scene):
    pick(ui.reorientSelector, add_labels(scene))
    wait()
    choose(ui.codeBox, "LAS")
    ui.reorientButton.click()
    assert "inside out" in ui.reorientMessage.text


def test_a_deleted_segment_comes_back_visible(scene):
    node = add_segmentation(scene, add_transform(scene, grid()))
    node.CreateDefaultDisplayNodes()
    harden(node, resample=True)
    node.GetSegmentation().RemoveSegment("Liver")
    unharden(node, discardEdits=True)
    wait()
    assert node.GetDisplayNode().GetSegmentVisibility("Liver")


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
