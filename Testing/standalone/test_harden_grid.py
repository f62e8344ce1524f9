"""`tracked-reslice harden --grid`."""

import numpy as np
import pytest

from support.commandLine import IN_APPLICATION, assert_refused
from support.transformTrees import affine

if IN_APPLICATION:
    pytest.skip("the command line is for use outside the Slicer application", allow_module_level=True)

import nibabel
from click.testing import CliRunner

from TrackedResliceLib.standalone.cli import main


def harden(*arguments):
    return CliRunner().invoke(main, ["harden", *map(str, arguments)])


@pytest.fixture(autouse=True)
def ramp(tmp_path, monkeypatch):
    """Each voxel holds its own R coordinate."""
    monkeypatch.chdir(tmp_path)
    placed = affine((-10, -12, -9), 20, (1, 2, 3))
    voxels = np.moveaxis(np.indices((24, 24, 24)), 0, -1) @ placed[0, :3] + placed[0, 3]
    nibabel.save(nibabel.Nifti1Image(voxels.astype(np.float32), placed), "ramp.nii")
    np.savetxt("shift.txt", affine((3, 0, 0)))


def test_a_volume_goes_onto_the_grid_of_a_file(tmp_path):
    chosen = affine((5, -2, -2), scale=(-1, 1, 1))
    nibabel.save(nibabel.Nifti1Image(np.zeros((4, 5, 6), np.uint8), chosen), "atlas.nii")
    result = harden("ramp.nii", "--transform", "shift.txt", "--resample", "--grid", "atlas.nii", "--out", "out.nii")
    assert "cut off" in result.stderr
    written = nibabel.load("out.nii")
    np.testing.assert_allclose(written.affine, chosen, atol=1e-6)
    np.testing.assert_allclose(written.get_fdata(), 5 - np.indices((4, 5, 6))[0] - 3, atol=1e-3)


def test_a_pitched_ct_gets_axis_aligned_voxels_without_a_transform(real_data):
    path = real_data / "volumes" / "CT_pitch.nii.gz"
    assert harden(path, "--resample", "--grid", "ras", "--out", "out.nii").exit_code == 0
    before, after = nibabel.load(path), nibabel.load("out.nii")
    np.testing.assert_allclose(after.affine[:3, :3], np.diag(after.header.get_zooms()), atol=1e-6)
    masses = [
        (image.get_fdata() - before.get_fdata().min()).sum() * np.prod(image.header.get_zooms())
        for image in (before, after)
    ]
    assert masses[1] == pytest.approx(masses[0], rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["ramp.nii", "--grid", "RAS"], "--resample"),
        (["ramp.nii", "--resample"], "--transform"),
        (["ramp.nii", "--resample", "--grid", "RAS", "--invert"], "--transform"),
        (["ramp.nii", "--resample", "--grid", "none.nii"], "none.nii"),
        (["shift.txt", "--resample", "--grid", "RAS"], "volumes and segmentations"),
    ],
)
def test_a_grid_that_cannot_apply_is_refused(tmp_path, arguments, words):
    result = harden(*arguments, "--out", "out.nii")
    result.returncode = result.exit_code
    assert_refused(result, words)
    assert not (tmp_path / "out.nii").exists()
