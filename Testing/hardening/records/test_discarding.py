"""`discardEdits` gives back what was kept, and `dropUndo` removes it."""

import zipfile

import numpy as np
import pytest
import vtk

from support.edits import EDITS
from support.hardenables import (
    EVERY_KIND,
    add_labels,
    add_markups,
    add_model,
    add_segmentation,
    add_volume,
    bits,
    named_array,
    one_cell,
    sphere,
    values,
    voxels_in_world,
    voxels_of,
)
from support.records import hidden_nodes, through_file
from support.transformTrees import MIRROR, RIGID, add_transform, grid
from TrackedResliceLib import HardenError, dropUndo, harden, reorient, unharden
from TrackedResliceLib.hardening import canUnharden, keptForUndo


@pytest.mark.parametrize(("kind", "edit"), [(kind, edit) for kind in EDITS for edit in EDITS[kind]])
def test_after_a_warp_any_edit_can_be_thrown_away(scene, reopen, kind, edit):
    node = EVERY_KIND[kind](scene, add_transform(scene, grid(count=5, spacing=100), add_transform(scene, MIRROR)))
    node.SetName("Edited")
    original = bits(node)
    harden(node, resample=True)
    edit(node)
    for each in (reopen(scene).GetFirstNodeByName("Edited"), node):
        assert unharden(each, discardEdits=True).warnings == ()
        assert bits(each) == original


@pytest.mark.parametrize("kind", ["surface", "tetrahedra", "points", "roi", "segment surfaces", "transform", "vectors"])
def test_after_a_matrix_an_edit_of_what_was_kept_can_be_thrown_away(scene, kind):
    node = EVERY_KIND[kind](scene, add_transform(scene, MIRROR))
    original = bits(node)
    harden(node)
    EDITS.get(kind, EDITS["scalars"])[0](node)
    assert unharden(node, discardEdits=True).warnings == ()
    assert bits(node) == original


def test_a_replaced_mesh_comes_back_with_its_polyhedra_texts_and_roles(scene):
    mesh, names = one_cell(vtk.VTK_POLYHEDRON), vtk.vtkStringArray()
    names.SetName('A "name" <ü>')
    names.InsertNextValue("left & right")
    mesh.GetFieldData().AddArray(names)
    mesh.GetCellData().SetScalars(named_array("Pressure", [7.5]))
    model = add_model(scene, add_transform(scene, grid()), mesh)
    original, faces = bits(model), mesh.GetCell(0).GetNumberOfFaces()
    harden(model)
    model.SetAndObserveMesh(sphere())
    unharden(model, discardEdits=True)
    mesh = model.GetMesh()
    assert (bits(model), mesh.GetCell(0).GetNumberOfFaces()) == (original, faces)
    assert mesh.GetFieldData().GetAbstractArray('A "name" <ü>').GetValue(0) == "left & right"
    assert mesh.GetCellData().GetScalars().GetName() == "Pressure"


def test_a_deleted_point_and_a_deleted_segment_come_back_with_their_names(scene):
    warp = add_transform(scene, grid())
    points, segments = add_markups(scene, warp), add_segmentation(scene, warp)
    points.SetNthControlPointLabel(1, "Nasion")
    points.SetNthControlPointLocked(1, True)
    segments.GetSegmentation().GetSegment("Liver").SetColor(0.5, 0.25, 0)
    harden([points, segments], resample=True)
    points.RemoveNthControlPoint(1)
    points.SetFixedNumberOfControlPoints(True)
    segments.GetSegmentation().RemoveSegment("Liver")
    unharden([points, segments], discardEdits=True)
    assert (points.GetNthControlPointLabel(1), points.GetNthControlPointLocked(1)) == ("Nasion", True)
    liver = segments.GetSegmentation().GetNthSegment(0)
    assert (liver.GetName(), liver.GetColor()) == ("Liver", (0.5, 0.25, 0))


def test_kept_points_never_go_under_cells_that_count_them_otherwise(scene, tmp_path):
    model = add_model(scene, add_transform(scene, RIGID))
    harden(model)
    through_file(model, tmp_path / "renumbered.stl")
    with pytest.raises(HardenError, match="cells were edited"):
        unharden(model, discardEdits=True)


def test_voxels_that_a_matrix_did_not_keep_stay_edited_with_a_warning_and_in_their_place(scene):
    shifted, turned = (add_labels(scene, add_transform(scene, RIGID)) for _ in range(2))
    geometry, expected = bits(shifted)[:4], voxels_in_world(turned)
    harden([shifted, turned])
    shifted.SetOrigin(5, 6, 7)
    voxels_of(shifted.GetImageData())[0, 0, 0] = 5
    reorient(turned, "LPS")
    assert "no copy of its voxels" in unharden([shifted, turned], discardEdits=True).warnings[0]
    assert (bits(shifted)[:4], voxels_of(shifted.GetImageData())[0, 0, 0]) == (geometry, 5)
    np.testing.assert_allclose(voxels_in_world(turned), expected, atol=1e-9)


def test_a_transform_whose_own_warp_was_edited_has_no_original(scene):
    node = add_transform(scene, grid(), add_transform(scene, RIGID))
    harden(node)
    node.GetTransformToParent().GetConcatenatedTransform(0).SetDisplacementScale(2)
    with pytest.raises(HardenError, match="no copy of a warp"):
        unharden(node, discardEdits=True)


def test_edits_can_be_thrown_away_in_the_scene_of_version_1(version1, scene):
    model, volume, points = map(scene.GetFirstNodeByName, ("Warped model", "Warped volume", "Points"))
    values(model.GetMesh().GetPoints().GetData())[1] += 1
    voxels_of(volume.GetImageData())[:] = 0
    points.RemoveNthControlPoint(1)
    assert ["cannot prove" in each for each in unharden([model, volume, points], discardEdits=True).warnings] == [
        True
    ] * 2
    assert model.GetMesh().GetPoint(1) == tuple(points.GetNthControlPointPosition(1)) == (4, 0, 0)
    assert voxels_of(volume.GetImageData()).ravel().tolist() == list(range(24))


def test_the_report_says_what_is_kept_and_who_gets_it(scene):
    volume = add_volume(scene, add_transform(scene, grid()), np.zeros((50, 100, 100), np.int16))
    (note,) = harden(volume, resample=True).notes
    assert "(1.0 MB) is kept in the scene, and goes to whoever gets the scene" in note
    assert keptForUndo(scene) == {volume: pytest.approx(1_000_000, abs=2000)}
    parent = add_transform(scene, RIGID)
    assert "is kept in the scene" in harden(add_markups(scene, parent)).notes[0]
    assert harden(add_model(scene, parent), reversible=False).notes == ()


def test_an_erased_face_leaves_the_bundle_with_dropundo(scene, tmp_path):
    def bundle_size():
        assert scene.WriteToMRB(str(tmp_path / "shared.mrb"))
        with zipfile.ZipFile(tmp_path / "shared.mrb") as bundle:
            return sum(entry.file_size for entry in bundle.infolist() if entry.filename.endswith(".vtp"))

    warp, noise = add_transform(scene, grid()), np.random.default_rng(0).integers(0, 256, (40, 50, 50), np.uint8)
    head, other = add_volume(scene, warp, noise), add_labels(scene, warp)
    original = bits(other)
    harden([head, other], resample=True)
    harden(head, to=add_transform(scene, RIGID))
    voxels_of(head.GetImageData())[:] = 0
    erased = bits(head)
    assert bundle_size() > noise.size
    assert dropUndo([head, warp]).nodes == (head,)
    assert bundle_size() < noise.size / 10
    assert (bits(head), canUnharden(head), list(keptForUndo(scene))) == (erased, False, [other])
    unharden(other)
    assert (bits(other), hidden_nodes(scene)) == (original, [])


def test_dropundo_empties_the_scene_of_version_1(version1, scene):
    assert len(dropUndo(keptForUndo(scene)).nodes) == 7
    assert hidden_nodes(scene) == []
