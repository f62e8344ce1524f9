from itertools import groupby

import pytest

from TrackedResliceLib import FileError
from TrackedResliceLib.panel.playback import OpenedRecording
from TrackedResliceLib.panel.trial import Trial
from TrackedResliceLib.playback.transport import Transport


def test_try_it_shows_the_phantom_and_a_needle_that_is_lost_once(controls, reslicer, scene, red, clock):
    transport = Transport(Trial().start(controls, "offAxis"), clock)
    transport.play()
    states = []
    for _ in range(110):
        clock.now += 0.1
        transport.advance()
        states.append(reslicer.status(red).state)
    assert [state for state, _ in groupby(states)] == ["tracking", "stale", "tracking"]
    background = scene.GetSingletonNode("Red", "vtkMRMLSliceCompositeNode").GetBackgroundVolumeID()
    assert scene.GetNodeByID(background).GetName() == "Phantom"


def test_trying_again_adds_only_what_was_deleted(controls, scene):
    trial = Trial()
    player = trial.start(controls, "offAxis")
    count = scene.GetNumberOfNodes()
    scene.RemoveNode(player.tool)
    assert trial.start(controls, "anatomical").tool is controls.tool() is not player.tool
    assert scene.GetNumberOfNodes() == count


def test_a_paused_recording_is_static_and_playing_resumes_where_it_was(controls, reslicer, red, clock):
    transport = Transport(Trial().start(controls, "offAxis"), clock)
    transport.seek(3)
    clock.now += 60
    transport.advance()
    assert (transport.seconds, reslicer.status(red).state) == (3, "static")
    transport.play()
    for wait, seconds in ((1, 4), (100, transport.duration), (0.01, 0), (2, 2)):
        clock.now += wait
        transport.advance()
        assert (transport.seconds, reslicer.status(red).state) == (pytest.approx(seconds), "tracking")


@pytest.mark.parametrize("reference", [None, "Reference", "Stylus"])
def test_a_recording_opens_in_any_of_its_frames(scene, real_data, reference):
    folder = real_data / "tracking"
    files = (next(folder.glob("EightLandmark*")), next(folder.glob("PlusDeviceSet*")))
    opened = OpenedRecording.read(*files, print)
    player = opened.addTo(scene, reference)
    assert player.reference == (reference or "Tracker")
    assert {"Reference", "Stylus", "StylusTip", "Tracker"} <= {*player.nodes, player.reference} <= set(opened.frames)
    with pytest.raises(FileError, match=r"EightLandmark.*Table"):
        opened.addTo(scene, "Table")
