"""The warps of Slicer's DICOM loader, and others that make some slices thin."""

import numpy as np
import pytest

from support.hardenables import add_volume, bits, voxel_centres, voxels_of
from support.transformTrees import (
    MIRROR,
    RIGID,
    acquisition,
    add_transform,
    affine,
    apply,
    grid,
    put_under,
    through,
    to_array,
)
from TrackedResliceLib import harden, reorient, unharden

UNEVEN = np.cumsum([0] + [5] * 14 + [1] * 10 + [5] * 15)


def add_series(scene, heights, tilt=0.0, above=None, kind="Scalar", dtype=np.float32):
    """Slice k holds 100 (k + 1). The volume is evenly stacked, and its parent puts each slice where it was scanned."""
    count, tilted = len(heights), affine((9, 8, -700), tilt, (1, 0, 0))
    voxels = np.broadcast_to(100 * np.arange(1, count + 1)[:, None, None], (count, 24, 20)).astype(dtype)
    placed = tilted @ affine(scale=(-0.9, -0.9, heights[-1] / (count - 1)))
    volume = add_volume(scene, None, voxels, placed, kind)
    scanned = tilted[:3, 3] + np.outer(heights, (0, 0, 1))
    stacked = apply(placed, np.outer(np.arange(count), (0, 0, 1)))
    parent = None if above is None else add_transform(scene, above)
    return put_under(volume, add_transform(scene, acquisition(volume, scanned - stacked), parent))


def centres_in_world(volume):
    """Of each slice."""
    columns, rows, count = volume.GetImageData().GetDimensions()
    indices = [(columns // 2, rows // 2, k) for k in range(count)]
    return through(volume.GetParentTransformNode(), apply(to_array(volume.GetIJKToRASMatrix), indices))


def values_at(volume, points):
    i, j, k = np.rint(apply(to_array(volume.GetRASToIJKMatrix), points)).astype(int).T
    return voxels_of(volume.GetImageData())[k, j, i]


@pytest.mark.parametrize("above", [None, RIGID, MIRROR], ids=["alone", "rigid", "mirror"])
@pytest.mark.parametrize("heights", [np.arange(30) * 2.5, np.round(np.arange(30) * 0.625, 1)], ids=["exact", "rounded"])
def test_a_gantry_tilt_keeps_its_slices_unblended(scene, heights, above):
    volume = add_series(scene, heights, 18.5, above)
    centres, original = centres_in_world(volume), bits(volume)
    axes = (np.eye(4) if above is None else above) @ to_array(volume.GetIJKToRASDirectionMatrix)
    (warning,) = harden(volume, resample=True).warnings
    voxels = voxels_of(volume.GetImageData())
    assert (len(voxels), "resampled" in warning) == (30, True)
    assert set(np.unique(voxels)) == set(range(100, 3100, 100))
    np.testing.assert_array_equal(values_at(volume, centres), np.arange(100, 3100, 100))
    np.testing.assert_allclose(to_array(volume.GetIJKToRASDirectionMatrix)[:3, :2], axes[:3, :2], atol=1e-9)
    np.testing.assert_allclose(volume.GetSpacing(), (0.9, 0.9, heights[-1] / 29 * np.cos(np.radians(18.5))), atol=1e-4)
    unharden(volume)
    assert bits(volume) == original


def test_a_tilted_series_keeps_its_slices_along_any_axis(scene):
    volume = add_series(scene, np.arange(30) * 2.5, 18.5)
    reorient(volume, "SLP")
    harden(volume, resample=True)
    assert volume.GetImageData().GetDimensions()[0] == 30
    assert set(np.unique(voxels_of(volume.GetImageData()))) == set(range(100, 3100, 100))


def test_each_tilted_slice_is_shifted_to_where_it_was_shown(scene):
    volume = add_series(scene, np.arange(30) * 2.5, 18.5)
    shown = through(
        volume.GetParentTransformNode(), voxel_centres(volume.GetImageData(), to_array(volume.GetIJKToRASMatrix))
    )
    voxels_of(volume.GetImageData())[:] = (1000 + shown @ (3, -2, 0)).reshape(30, 24, 20)
    inner = shown.reshape(30, 24, 20, 3)[:, 2:-2, 2:-2].reshape(-1, 3)
    harden(volume, resample=True)
    toRas = to_array(volume.GetIJKToRASMatrix)
    nearest = apply(toRas, np.rint(apply(np.linalg.inv(toRas), inner)))
    np.testing.assert_allclose(values_at(volume, nearest), 1000 + nearest @ (3, -2, 0), atol=0.05)


@pytest.mark.parametrize("tilt", [0, 18.5])
@pytest.mark.parametrize(("kind", "dtype"), [("Scalar", np.float32), ("LabelMap", np.int16)])
@pytest.mark.parametrize("heights", [UNEVEN, np.cumsum([0] + [5] * 9 + [2] * 10)], ids=["1 and 5", "2 and 5"])
def test_thin_slices_among_thick_ones_all_survive_in_their_place(scene, heights, kind, dtype, tilt):
    volume = add_series(scene, heights, tilt, kind=kind, dtype=dtype)
    centres = centres_in_world(volume)
    assert len(harden(volume, resample=True).warnings) == 1
    np.testing.assert_array_equal(values_at(volume, centres), 100 * np.arange(1, len(heights) + 1))


@pytest.mark.parametrize("chosen", [None, "RAS"])
def test_thin_slices_survive_under_a_further_warp(scene, chosen):
    volume = add_series(scene, UNEVEN, above=affine((0, 0, 620)), kind="LabelMap", dtype=np.int16)
    put_under(volume.GetParentTransformNode().GetParentTransformNode(), add_transform(scene, grid()))
    assert len(harden(volume, resample=True, grid=chosen).warnings) == 1
    assert set(np.unique(voxels_of(volume.GetImageData()))) == set(range(0, 4100, 100))


@pytest.mark.parametrize("chosen", [None, "RAS"])
def test_past_the_limit_of_growth_a_warning_says_what_may_be_lost(scene, chosen):
    volume = add_series(scene, np.cumsum([0] + [5] * 10 + [0.1] * 3 + [5] * 10))
    warning = harden(volume, resample=True, grid=chosen).warnings[0]
    assert "only 0.1 mm thick" in warning
    assert 4 * 24 < volume.GetImageData().GetDimensions()[2] <= 9 * 24
