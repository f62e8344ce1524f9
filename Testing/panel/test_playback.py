import numpy as np
import pytest

from support.poses import add_markups, add_transform, array, assert_close, assert_state, translation
from TrackedResliceLib import FileError
from TrackedResliceLib.files.recordings.recording import readRecording
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.panel.sources.playback import OpenedRecording

STYLUS, PROBE = "EightLandmark*", "NwirePhantomFreehand.igs.nrrd"


@pytest.fixture
def notes():
    return []


@pytest.fixture
def play(controls, real_data, notes):
    def opened(pattern, reference=None, config=True):
        folder = real_data / "tracking"
        files = (next(folder.glob(pattern)), next(folder.glob("PlusDeviceSet*")) if config else None)
        notes.clear()
        return OpenedRecording.read(*files, notes.append).addTo(controls, reference, notes.append)

    return opened


def transforms(scene):
    return sorted(node.GetName() for node in nodesOfClass(scene, "vtkMRMLTransformNode") if node.GetSaveWithScene())


def hang(scene, parent):
    points = add_markups(scene, "Fiducial", [(1, 2, 3)], "Mine")
    points.SetAndObserveTransformNodeID(parent.GetID())
    return points


@pytest.mark.parametrize(
    ("recording", "reference", "config", "tool"),
    [
        (STYLUS, None, True, "StylusTipToStylus"),
        (STYLUS, "Reference", True, "StylusTipToStylus"),
        (STYLUS, None, False, "StylusToTracker"),
        (STYLUS, "Reference", False, "StylusToTracker"),
        (PROBE, None, True, "ProbeToTracker"),  # Its stylus is never seen.
        ("NwirePhantomFreehandCropped*", "Reference", False, "ProbeToTracker"),
        ("TransformInterpolation*", None, False, "ProbeToTracker"),
    ],
)
def test_the_tip_is_offered_before_a_marker_and_a_marker_before_the_reference(
    play, notes, recording, reference, config, tool
):
    assert play(recording, reference, config).tool.GetName() == tool
    assert any("No tip" in note for note in notes) == ("Tip" not in tool)


def test_the_offered_tip_points_away_from_its_marker(play, controls, reslicer, red):
    player = play(STYLUS)
    controls.follow(player.tool, "inlinePair", lookAhead=0)
    marker = array(player.nodes["Stylus"].GetTransformToParent().GetMatrix())[:3, 3]
    assert np.linalg.norm(reslicer.status(red).tip - marker) == pytest.approx(108.9, abs=0.1)
    reslicer.configure(red, tipOffset=10)
    assert np.linalg.norm(reslicer.status(red).tip - marker) == pytest.approx(118.9, abs=0.1)


@pytest.mark.parametrize("reference", [None, "Reference", "Stylus"])
def test_a_recording_opens_in_any_of_its_frames_and_in_no_other(play, scene, reference):
    player = play(STYLUS, reference)
    assert player.reference == (reference or "Tracker")
    assert {*player.nodes, player.reference} == {"Reference", "Stylus", "StylusTip", "Tracker"}
    before = transforms(scene)
    with pytest.raises(FileError, match=r"EightLandmark.*Table"):
        play(STYLUS, "Table")
    assert transforms(scene) == before


def test_opening_again_feeds_the_same_nodes_and_keeps_a_registration(play, controls, reslicer, scene, red):
    first = play(STYLUS, "Reference")
    registration = add_transform(scene, "ReferenceToRas", translation((0, 0, 500)))
    first.nodes["Tracker"].SetAndObserveTransformNodeID(registration.GetID())
    mine = hang(scene, first.tool)
    controls.follow(first.tool, "inlinePair")
    first.show(400)
    before = transforms(scene), reslicer.status(red).tip
    second = play(STYLUS, "Reference")
    second.show(400)
    assert (transforms(scene), reslicer.status(red).tip) == before
    assert mine.GetParentTransformNode() is second.tool is controls.tool()


def test_another_reference_leaves_all_in_place_against_each_other(play, controls, reslicer, scene, red, real_data):
    tracks = readRecording(next((real_data / "tracking").glob(STYLUS))).tracks
    first = play(STYLUS, config=False)
    mine = hang(scene, first.nodes["Reference"])
    controls.follow(first.tool, "inlinePair", anatomy=first.nodes["Reference"])
    reference, stylus = (tracks[f"{name}ToTracker"].matrices[400] for name in ("Reference", "Stylus"))
    for frame, toWorld, names in (
        ("Reference", np.linalg.inv(reference), ["ReferenceToWorld", "StylusToTracker", "TrackerToReference"]),
        ("Reference", np.linalg.inv(reference), ["ReferenceToWorld", "StylusToTracker", "TrackerToReference"]),
        (None, np.eye(4), ["ReferenceToTracker", "StylusToTracker"]),
    ):
        play(STYLUS, frame, config=False).show(400)
        assert transforms(scene) == names
        assert_state(reslicer, red, "tracking")
        assert_close(reslicer.status(red).tip, (toWorld @ stylus)[:3, 3], 1e-6)
        assert_close(mine.GetNthControlPointPositionWorld(0), (toWorld @ reference @ (1, 2, 3, 1))[:3], 1e-6)


def test_a_registration_of_another_frame_is_not_applied(play, scene, notes):
    registration = add_transform(scene, "TrackerToRas", translation((0, 0, 500)))
    play(STYLUS).nodes["Stylus"].SetAndObserveTransformNodeID(registration.GetID())
    player = play(STYLUS, "Reference")
    assert player.nodes["Stylus"].GetParentTransformNode() is player.nodes["Tracker"]
    assert "no longer under TrackerToRas" in notes[0]


def test_views_go_from_the_marker_to_its_tip_and_on_to_the_next_recordings_tool(play, controls, scene):
    controls.follow(play(STYLUS, config=False).tool, "inlinePair")
    assert play(STYLUS).tool is controls.tool()
    assert play(PROBE).tool is controls.tool()  # It names the stylus too, and never sees it.
    assert play("TransformInterpolation*", config=False).tool is controls.tool()
    assert transforms(scene) == ["ProbeToTracker", "ReferenceToTracker"]


def test_a_frame_that_holds_something_of_the_users_is_kept_as_lost(play, controls, reslicer, scene, red, notes):
    mine = add_transform(scene, "Mine", parent=play(STYLUS).tool)
    controls.follow(mine, "inlinePair")
    play("TransformInterpolation*", config=False)
    assert_state(reslicer, red, "stale", "MISSING")
    assert "StylusToTracker, StylusTipToStylus" in notes[-1]
    assert play(STYLUS).tool is mine.GetParentTransformNode()
    assert_state(reslicer, red, "tracking")
