import tracemalloc

import numpy as np
import pytest
import slicer

from support.reading import assert_noted, refused, written
from support.recordingFiles import meta_image_text, nrrd_text, pose, stylus_frames
from support.transformTrees import add_transform, affine
from TrackedResliceLib.files.recordings.recording import readRecording

THREE = stylus_frames([1.5, 2.0, 2.5])


@pytest.fixture
def read(tmp_path):
    def read(content, name="take.igs.mha"):
        notes = []
        return readRecording(written(tmp_path / name, content), notes.append), notes

    return read


@pytest.mark.parametrize("text", [meta_image_text(THREE), nrrd_text(THREE)], ids=["mha", "nrrd"])
@pytest.mark.parametrize("lineEnd", ["\n", "\r\n", "\r"])
def test_any_line_end_gives_the_poses_row_by_row(read, text, lineEnd):
    recording, notes = read(text.replace("\n", lineEnd).encode() + bytes(range(256)))
    track = recording.tracks["StylusToTracker"]
    assert recording.times.tolist() == [1.5, 2.0, 2.5]
    assert track.matrices[:, :3, 3].tolist() == [[0, 20, 30], [1, 20, 30], [2, 20, 30]]
    assert (list(track.statuses), notes) == (["OK"] * 3, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_detached_header_that_an_editor_saved_is_read_without_its_images(read, encoding):
    recording, _ = read(meta_image_text(THREE, "absent.zraw").encode(encoding), "take.mhd")
    assert len(recording.times) == 3


def test_the_images_are_never_loaded(tmp_path):
    path = written(tmp_path / "long.mha", meta_image_text(THREE))
    with path.open("ab") as stream:
        stream.truncate(200_000_000)
    tracemalloc.start()
    recording = readRecording(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(recording.times) == 3
    assert peak < 10_000_000


def test_a_frame_without_a_status_is_ok_and_one_without_the_tool_is_missing(read):
    frames = stylus_frames([0, 1, 2, 3, 4])
    frames[0]["StylusToTrackerTransformStatus"] = None
    frames[1] = {"Timestamp": 1}
    frames[2].update(StylusToTrackerTransformStatus="out_of_view")
    frames[3].update(StylusToTrackerTransform=None)
    frames[4].update(StylusToTrackerTransform=None, StylusToTrackerTransformStatus="INVALID")
    recording, notes = read(meta_image_text(frames))
    track = recording.tracks["StylusToTracker"]
    assert list(track.statuses) == ["OK", "MISSING", "OUT_OF_VIEW", "MISSING", "INVALID"]
    assert (track.matrices[[1, 3, 4]] == np.eye(4)).all()
    assert_noted(notes, "absent from 3 frames")
    assert_noted(notes, "no status in 1 frame,")


@pytest.mark.parametrize(
    ("recorded", "expected", "word"),
    [
        ([1, 2, 2, 3], [1, 2, 2, 3], "repeats"),
        ([1, 2, 1.5, 3], [1, 2, 2, 3], "goes back"),
        ([50, 51, 0, 0, 52], [50, 51, 51, 51, 52], "goes back"),
        ([50, 51, 52, 7, 8, 9], [50, 51, 52, 53, 54, 55], "set back"),
        ([1, None, 3, "1.79769e+308"], [1, 2, 3, 3], "missing in 2 frames"),
        ([None] * 3, [0, 1 / 15, 2 / 15], "15 frames a second"),
    ],
)
def test_faulty_timestamps_keep_every_frame_in_its_place(read, recorded, expected, word):
    recording, notes = read(meta_image_text(stylus_frames(recorded)))
    assert recording.times == pytest.approx(expected)
    assert recording.tracks["StylusToTracker"].matrices[:, 0, 3].tolist() == list(range(len(recorded)))
    assert_noted(notes, word)


def test_fields_in_another_order_go_to_their_frames(read):
    lines = meta_image_text(THREE).splitlines(keepends=True)
    recording, _ = read("".join(lines[:3] + lines[-2:2:-1] + lines[-1:]))
    assert recording.tracks["StylusToTracker"].matrices[:, 0, 3].tolist() == [0, 1, 2]


def test_a_header_that_lost_frames_says_so(read):
    lines = meta_image_text(THREE).splitlines(keepends=True)
    recording, notes = read("".join(line for line in lines if "Frame0001" not in line))
    assert recording.times.tolist() == [1.5, 2.5]
    assert_noted(notes, "announces 3 frames")
    assert_noted(notes, "gaps")


@pytest.mark.parametrize("word", ["-1.#IND", "1.#QNAN", "-nan(ind)", "nan"])
def test_what_windows_prints_for_no_number_stays_no_number(read, word):
    recording, _ = read(meta_image_text(THREE).replace(pose(1), pose(word)))
    assert np.isnan(recording.tracks["StylusToTracker"].matrices[:, 0, 3]).tolist() == [False, True, False]


def test_a_transform_without_two_frames_in_its_name_is_skipped_aloud(read):
    recording, notes = read(meta_image_text([{**frame, "CustomTransform": pose(0)} for frame in THREE]))
    assert list(recording.tracks) == ["StylusToTracker"]
    assert_noted(notes, "Custom")


@pytest.mark.parametrize(
    ("node", "track"),
    [
        ("NeedleToReference-Sequence", "NeedleToReference"),
        ("NeedleToReferenceTransform-Sequence_1", "NeedleToReference"),
        ("Tool-Sequence", "ToolToParent"),
        ("Sequence_2", "Sequence_2ToParent"),
    ],
)
def test_what_slicer_saved_last_is_read_under_the_name_of_its_transform(scene, tmp_path, node, track):
    sequence = scene.AddNewNodeByClass("vtkMRMLSequenceNode", node)
    storage = slicer.vtkMRMLLinearTransformSequenceStorageNode()
    storage.SetFileName(str(tmp_path / "a.seq.mha"))
    for save, shifts in enumerate([[1], [2, 3, 4], [5, 6]]):
        sequence.RemoveAllDataNodes()
        for shift in shifts:
            sequence.SetDataNodeAtValue(add_transform(scene, affine((shift, 0, 0))), str(shift / 10))
        assert storage.WriteData(sequence)
        notes = []
        recording = readRecording(tmp_path / "a.seq.mha", notes.append)
        assert {name: each.matrices[:, 0, 3].tolist() for name, each in recording.tracks.items()} == {track: shifts}
        assert recording.times.tolist() == [shift / 10 for shift in shifts]
        assert ["starts anew" in note for note in notes] == [True] * save


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (meta_image_text(THREE).partition(" 1 30 0 0 0 1\nSeq_Frame0001")[0], ["line 7", "cut short"]),
        (meta_image_text(THREE).partition("ElementDataFile")[0], ["line 12", "cut short"]),
        (nrrd_text(THREE)[:-1], ["line 13", "cut short"]),
        (meta_image_text(THREE).replace(pose(1), "1 0 0"), ["line 7", "3 numbers instead of 16"]),
        (meta_image_text(THREE).replace(pose(1), pose("\x1bfar")), ["line 7", "far", "not a number"]),
        (meta_image_text(THREE).replace("0001_Time", "0000_Time"), ["line 9", "already given on line 6"]),
        (meta_image_text(THREE).replace("0 0 3", "0 0 900000000", 1), ["line 3", "limit"]),
        (meta_image_text(THREE).replace("0002_Time", "900000000_Time"), ["line 12", "limit"]),
        (meta_image_text([{f"T{number}ToBTransform": pose(0) for number in range(300)}]), ["limit of 256"]),
        ("NDims = 3\nComment = " + "x" * 1_100_000, ["line 2", "limit"]),
        (meta_image_text([]), ["not a tracked recording"]),
        ("name,x,y,z\n", ["line 1", "MetaImage"]),
        ("", ["empty"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_wrong_file_is_refused_with_its_line_and_the_cause(read, content, words):
    with refused("take.igs.mha", *words):
        read(content)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with refused("absent.mha", "no such file"):
        readRecording(tmp_path / "absent.mha")
    with refused("folder"):
        readRecording(tmp_path)


@pytest.mark.parametrize(
    ("name", "frames", "tools"),
    [
        ("EightLandmarkPointsTrackedForPhantomRegistration.igs.mha", 1000, "Reference Stylus"),
        ("TransformInterpolationTest.igs.mha", 500, "Probe Reference"),
        ("NwirePhantomFreehandCropped.igs.mha", 20, "Image Probe Reference Stylus"),
        ("NwirePhantomFreehand.igs.nrrd", 97, "Probe Reference Stylus"),
    ],
)
def test_real_recordings_keep_every_tool_in_every_frame(real_data, name, frames, tools):
    recording = readRecording(real_data / "tracking" / name)
    assert [name.partition("To")[0] for name in recording.tracks] == tools.split()
    assert recording.times.shape == (frames,)
    for track in recording.tracks.values():
        rotations = track.matrices[:, :3, :3]
        assert len(track.statuses) == len(rotations) == frames
        assert np.allclose(rotations @ rotations.transpose(0, 2, 1), np.eye(3), atol=2e-3)


def test_the_real_dropout_keeps_its_flag(real_data):
    probe = readRecording(real_data / "tracking" / "TransformInterpolationTest.igs.mha").tracks["ProbeToTracker"]
    assert list(probe.statuses[6:9]) == ["OK", "INVALID", "OK"]


def test_both_forms_of_one_real_sweep_agree(real_data):
    cropped = readRecording(real_data / "tracking" / "NwirePhantomFreehandCropped.igs.mha")
    whole = readRecording(real_data / "tracking" / "NwirePhantomFreehand.igs.nrrd")
    assert (cropped.times == whole.times[:20]).all()
    assert (cropped.tracks["ProbeToTracker"].matrices == whole.tracks["ProbeToTracker"].matrices[:20]).all()
