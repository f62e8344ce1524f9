import numpy as np
import pytest

from support.poses import Writes, assert_close, pose_of, tool_matrix, translation
from TrackedResliceLib import FileError
from TrackedResliceLib.files.recordings.recording import Recording, Track, readRecording
from TrackedResliceLib.playback.player import Player, notRecorded

STYLUS = np.array([tool_matrix((1, 2, frame), tip=(frame, 20, 30)) for frame in range(3)])
REFERENCE = np.array([tool_matrix((frame, 1, 1), tip=(5, frame, 0)) for frame in range(3)])
TIP = translation((0, 0, 100))


def recording(stylus=("OK",) * 3, reference=REFERENCE):
    tracks = {"StylusToTracker": Track(STYLUS, stylus), "ReferenceToTracker": Track(reference, ["OK"] * 3)}
    return Recording(np.array([10.0, 10.5, 11.0]), tracks)


def test_the_tool_is_placed_in_the_reference_with_one_write_a_frame(reslicer, scene, red):
    player = Player(scene, recording(), "Tip", "Reference", {"TipToStylus": TIP})
    reslicer.follow(red, player.tool)
    writes = Writes(red)
    for frame in (1, 2):
        player.show(frame)
    expected = np.linalg.inv(REFERENCE) @ STYLUS @ TIP
    assert_close([pose[:, 3] for pose in writes], expected[1:, :, 3])
    assert [node.GetName() for node in player.nodes.values()] == [
        "TrackerToReference",
        "StylusToTracker",
        "TipToStylus",
    ]


def test_a_flagged_frame_and_a_reference_with_no_inverse_hold_the_view(reslicer, scene, red):
    broken = recording(["OK", "MISSING", "OK"], REFERENCE * np.reshape([1, 1, 0], (3, 1, 1)))
    player = Player(scene, broken, "Stylus", "Reference")
    reslicer.follow(red, player.tool)
    first = pose_of(red)
    for frame, state in ((1, "stale"), (2, "invalid"), (0, "tracking")):
        player.show(frame)
        assert reslicer.status(red).state == state
        assert (pose_of(red) == first).all()


def test_the_frame_at_a_time_is_the_latest_that_has_come(scene):
    player = Player(scene, recording(), "Stylus")
    assert [player.indexAt(seconds) for seconds in (-1, 0, 0.49, 0.5, 9)] == [0, 0, 0, 1, 2]


def test_an_unknown_tool_gets_the_names_and_adds_nothing(scene):
    count = scene.GetNumberOfNodes()
    with pytest.raises(FileError, match="Reference, Stylus, Tracker"):
        Player(scene, recording(), "Needle")
    assert scene.GetNumberOfNodes() == count


def test_what_was_recorded_overrides_the_configuration():
    assert list(notRecorded({"TrackerToStylus": TIP, "TipToStylus": TIP}, recording())) == ["TipToStylus"]


def test_every_tool_of_a_real_recording_gets_a_node_with_its_status(scene, real_data):
    player = Player(scene, readRecording(real_data / "tracking" / "NwirePhantomFreehandCropped.igs.mha"), "Probe")
    statuses = {frame: node.GetAttribute("TransformStatus") for frame, node in player.nodes.items()}
    assert statuses == {"Probe": "OK", "Reference": "OK", "Stylus": "INVALID"}
