"""Undo never installs an original that is not the node's own."""

import numpy as np
import pytest

from support.hardenables import EVERY_KIND, add_volume, bits, values
from support.records import kept_arrays, make_version_1, save_as_files
from support.transformTrees import RIGID, add_transform, grid
from TrackedResliceLib import HardenError, harden, unharden
from TrackedResliceLib.standalone.workspace import Workspace

WITH_ORIGINALS = [
    *(
        (kind, grid)
        for kind in ("surface", "tetrahedra", "segment surfaces", "scalars", "labels", "segment label maps")
    ),
    *((kind, RIGID.copy) for kind in ("surface", "tetrahedra", "segment surfaces", "vectors")),
]


def save_patient(path, value, shape):
    with Workspace() as workspace:
        volume = add_volume(workspace.scene, add_transform(workspace.scene, grid()), np.full(shape, value, np.int16))
        volume.SetName(f"Patient {value}")
        harden(volume, resample=True)
        save_as_files(workspace.scene, path)
    (originals,) = path.parent.glob("Scene_Private/*.vtp")
    return originals


@pytest.mark.parametrize("shape", [(8, 10, 12), (4, 5, 6)])
@pytest.mark.parametrize("is_put_in_its_place", [False, True])
def test_a_scene_never_takes_the_originals_of_another(scene, tmp_path, noisy_vtk, shape, is_put_in_its_place):
    own = save_patient(tmp_path / "Scene.mrml", 111, (8, 10, 12))
    (tmp_path / "Scene.mrml").rename(tmp_path / "First.mrml")
    other = save_patient(tmp_path / "Scene.mrml", 222, shape)
    assert other != own
    if is_put_in_its_place:
        other.rename(own)
    scene.SetURL(str(tmp_path / "First.mrml"))
    scene.Import()
    volume = scene.GetFirstNodeByName("Patient 111")
    hardened = bits(volume)
    for discard in (False, True):
        with pytest.raises(HardenError, match="kept original is missing"):
            unharden(volume, discardEdits=discard)
    assert bits(volume) == hardened


@pytest.mark.parametrize("discard", [False, True])
@pytest.mark.parametrize(("kind", "transform"), WITH_ORIGINALS)
def test_an_original_with_one_wrong_value_is_refused(scene, reopen, kind, transform, discard):
    node = EVERY_KIND[kind](scene, add_transform(scene, transform()))
    harden(node, resample=True)
    other = reopen(scene)
    loaded = other.GetFirstNodeByName(node.GetName())
    hardened = bits(loaded)
    values(kept_arrays(other)[0]).flat[7] += 1
    with pytest.raises(HardenError, match="not its own"):
        unharden(loaded, discardEdits=discard)
    assert bits(loaded) == hardened


@pytest.mark.parametrize("discard", [False, True])
@pytest.mark.parametrize(
    "spoil", [lambda array: array.Fill(222), lambda array: array.SetNumberOfTuples(12)], ids=["values", "size"]
)
def test_the_scene_of_version_1_refuses_voxels_that_are_not_its_own(version1, scene, spoil, discard):
    (voxels,) = (array for array in kept_arrays(scene) if array.GetNumberOfTuples() == 24)
    spoil(voxels)
    with pytest.raises(HardenError, match="not its own"):
        unharden(scene.GetFirstNodeByName("Warped volume"), discardEdits=discard)


@pytest.mark.parametrize("kind", ["scalars", "labels", "segment label maps"])
def test_version_1_proves_its_voxels_by_warping_them_again(scene, reopen, kind):
    node = EVERY_KIND[kind](scene, add_transform(scene, grid()))
    original = bits(node)
    harden(node, resample=True)
    make_version_1(node)
    loaded = reopen(scene).GetFirstNodeByName(node.GetName())
    assert unharden(loaded).warnings == ()
    assert bits(loaded) == original
    voxels = values(kept_arrays(scene)[0])
    voxels[:] = np.roll(voxels, 120)
    with pytest.raises(HardenError, match="not its own"):
        unharden(node)


def test_version_1_says_so_when_it_cannot_prove_its_voxels(scene):
    warp = add_transform(scene, grid())
    volume = add_volume(scene, warp)
    harden(volume, resample=True)
    make_version_1(volume)
    warp.Inverse()
    assert "cannot prove" in unharden(volume).warnings[1]
