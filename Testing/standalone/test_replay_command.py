import csv
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageSequence

from support.commandLine import IN_APPLICATION, ROOT, assert_refused, run_command
from support.pixels import coloured
from support.poses import assert_close
from TrackedResliceLib.overlay import marks
from TrackedResliceLib.playback.phantom import LESION

STYLUS = "EightLandmarkPointsTrackedForPhantomRegistration.igs.mha"
CONFIG = "PlusDeviceSet_fCal_Sim_RecordPhantomLandmarks.xml"
RESTS = [(76, 162), (171, 253), (272, 352), (360, 456), (530, 612), (627, 715), (722, 819), (833, 929)]


def run_well(*arguments):
    result = run_command(*arguments)
    assert result.returncode == 0, result.stderr
    assert not re.search("vtk|warn|error", result.stderr, re.IGNORECASE), result.stderr
    return result


def read_poses(folder, view):
    with (folder / "poses.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    assert ",".join(header) == "frame,time,view,state,m00,m01,m02,m03,m10,m11,m12,m13,m20,m21,m22,m23"
    rows = [row for row in rows if row[2] == view]
    assert [int(row[0]) for row in rows] == list(range(len(rows)))
    return [row[3] for row in rows], np.array([row[4:] for row in rows], float).reshape(-1, 3, 4)


def has_banner(image):
    red, green, blue = np.moveaxis(np.asarray(image.convert("RGB")), -1, 0)
    return ((red > 150) & (green < 40) & (blue < 40)).sum() > 2000


def banners(folder):
    with Image.open(folder / "replay.gif") as animation:
        return [has_banner(frame) for frame in ImageSequence.Iterator(animation)]


def rigid_fit_rms(points, targets):
    points, targets = points - points.mean(axis=0), targets - targets.mean(axis=0)
    left, _, right = np.linalg.svd(points.T @ targets)
    turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    return np.sqrt(((points @ turn - targets) ** 2).sum(axis=1).mean())


def test_the_slice_origins_of_the_stylus_recording_land_on_the_landmarks(real_data, tmp_path):
    config = real_data / "tracking" / CONFIG
    files = (real_data / "volumes" / "CT_pitch.nii.gz", real_data / "tracking" / STYLUS, "--config", config)
    result = run_well(
        "replay", *files, "--tool", "StylusTip", "--reference", "Reference", "--tool-axis", "+X", "--out", tmp_path
    )
    positions = re.findall(r'<Landmark Name="#\d" Position="(.*?)"', config.read_text())
    landmarks = np.array([position.split() for position in positions], float)
    for view in ("offAxial", "offSagittal", "perpendicular"):
        states, poses = read_poses(tmp_path, view)
        assert len(states) == 1000
        tips = np.array([poses[first : last + 1, :, 3].mean(axis=0) for first, last in RESTS])
        assert rigid_fit_rms(tips, landmarks) < 0.3
    assert 50 < len(banners(tmp_path)) < 200
    assert "Replaying" in result.stderr


def test_a_flagged_frame_is_held_and_shown_as_lost(real_data, tmp_path):
    (tmp_path / "shift.txt").write_text("1 0 0 300\n0 1 0 100\n0 0 1 1500\n0 0 0 1\n")
    files = (real_data / "volumes" / "anatomical.nii", real_data / "tracking" / "TransformInterpolationTest.igs.mha")
    shift = f"TrackerToRas={tmp_path / 'shift.txt'}"
    result = run_well("replay", *files, "--tool", "Probe", "--views", "inline", "--transform", shift, "--out", tmp_path)
    states, poses = read_poses(tmp_path, "inline")
    assert states[6:9] == ["tracking", "stale", "tracking"]
    assert (poses[7] == poses[6]).all()
    first = re.search(rb"Frame0000_ProbeToTrackerTransform = (.*)", files[1].read_bytes())[1].split()
    assert_close(poses[0, :, 3], np.array(first, float)[[3, 7, 11]] + (300, 100, 1500), 1e-6)
    assert any(banners(tmp_path))
    assert has_banner(Image.open(tmp_path / "contact-sheet.png"))
    assert "ProbeToTracker is reported as INVALID" in result.stdout


def test_the_demo_needs_no_input_and_has_one_dropout(tmp_path):
    run_well("demo", "--out", tmp_path)
    assert {file.name for file in tmp_path.iterdir()} == {"replay.gif", "contact-sheet.png", "poses.csv", "index.html"}
    assert re.fullmatch("0+1+0+", "".join(str(int(shown)) for shown in banners(tmp_path)))
    states, poses = read_poses(tmp_path, "perpendicular")
    assert set(states) == {"tracking", "stale"}
    turns = np.linalg.norm(np.diff(poses[:, :, :2], axis=0), axis=(1, 2))
    assert turns.max() < 0.1
    assert abs((poses[-1, :, 3] - LESION) @ poses[-1, :, 2]) < 0.2
    with Image.open(tmp_path / "replay.gif") as animation:
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(animation)]
    for frame, colours in ((frames[0], (marks.TIP, marks.PLAN)), (frames[-1], (marks.ALIGNED, marks.TOOL))):
        assert all(len(coloured(frame, colour[:3], tolerance=0)) > 20 for colour in colours)
    assert len(coloured(frames[0], marks.ALIGNED[:3], tolerance=40)) == 0


@pytest.mark.parametrize(
    ("volume", "recording", "options", "words"),
    [
        ("none.nrrd", STYLUS, "--tool Stylus", ["none.nrrd"]),
        ("anatomical.nii", CONFIG, "--tool Stylus", [CONFIG]),
        ("anatomical.nii", STYLUS, "--tool Needle", ["Needle", "Stylus", STYLUS]),
        ("anatomical.nii", STYLUS, "--tool Stylus --views axial,top", ["--views", "top", "offAxial"]),
        ("anatomical.nii", STYLUS, "--tool Stylus --transform registration.tfm", ["AToB=FILE"]),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(real_data, tmp_path, volume, recording, options, words):
    files = (real_data / "volumes" / volume, real_data / "tracking" / recording)
    assert_refused(run_command("replay", *files, *options.split(), "--out", tmp_path / "out"), *words)
    assert list(tmp_path.iterdir()) == []


def test_a_file_in_the_place_of_the_output_folder_is_kept(tmp_path):
    (tmp_path / "out").write_text("mine")
    assert_refused(run_command("demo", "--out", tmp_path / "out"), "is a file")
    assert (tmp_path / "out").read_text() == "mine"


@pytest.mark.skipif(IN_APPLICATION, reason="the command line is for use outside the Slicer application")
@pytest.mark.parametrize("command", [[], ["demo"], ["replay"], ["trajectories"], ["harden"]])
def test_help_imports_neither_slicer_nor_vtk(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "TrackedResliceLib.standalone.cli", *command, "--help"]
    result = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "Usage:" in result.stdout
    assert not re.search(r"\|\s+(slicer|vtk)", result.stderr)
