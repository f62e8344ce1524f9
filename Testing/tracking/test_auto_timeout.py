import numpy as np
import pytest

from support.poses import Clock, add_transform, assert_state, move, translation
from TrackedResliceLib import SettingsError
from TrackedResliceLib.files.recordings.recording import readRecording
from TrackedResliceLib.tracking.clock import AttentiveClock

RECORDINGS = [
    "EightLandmarkPointsTrackedForPhantomRegistration.igs.mha",
    "TransformInterpolationTest.igs.mha",
    "NwirePhantomFreehandCropped.igs.mha",
    "NwirePhantomFreehand.igs.nrrd",
]


def seconds_until_lost(reslicer, clock, view):
    start = clock.now
    while reslicer.status(view).state == "tracking" and clock.now < start + 9:
        clock.now += 0.01
    return clock.now - start


@pytest.mark.parametrize(("rate", "seconds", "timeout"), [(30, 1, 0.5), (3, 5, 1), (2.5, 4, 1.2), (30, 0.1, 1)])
def test_the_timeout_is_three_gaps_and_at_least_half_a_second(
    reslicer, clock, red, tool, stream, rate, seconds, timeout
):
    reslicer.follow(red, tool, timeout="auto")
    stream([tool], seconds, rate, flagged=[tool])
    assert seconds_until_lost(reslicer, clock, red) == pytest.approx(timeout, abs=0.011)


def test_a_rate_that_falls_from_30_to_3_hertz_raises_no_alarm(reslicer, red, tool, stream, states, clock):
    reslicer.follow(red, tool, timeout="auto")
    stream([tool], 2)
    for _ in range(30):
        clock.now += 0.3
        reslicer.poll()
        stream([tool], 1 / 30)
    assert states == ["static", "tracking"]


def test_a_loss_is_no_gap_and_a_slow_spell_is_forgotten(reslicer, clock, red, tool, stream):
    reslicer.follow(red, tool, timeout="auto")
    stream([tool], 3, rate=3)
    stream([tool], 1)
    clock.now += 30
    stream([tool], 0.1)
    assert seconds_until_lost(reslicer, clock, red) == pytest.approx(0.5, abs=0.011)


@pytest.mark.parametrize(
    ("timeout", "trembled", "state"), [("auto", 1, "stale"), ("auto", 0.5, "tracking"), (1, 1, "tracking")]
)
def test_a_tracker_that_only_repeats_itself_is_lost(reslicer, clock, red, tool, stream, timeout, trembled, state):
    reslicer.follow(red, tool, timeout=timeout)
    stream([tool], trembled)
    last = np.reshape(tool.GetMatrixTransformToParent().GetData(), (4, 4))
    for frame in range(32):
        assert frame > 29 or reslicer.status(red).state == "tracking"
        clock.now += 1 / 30
        move(tool, last)
    assert_state(reslicer, red, state, *(["repeats", "timeout"] if state == "stale" else []))
    stream([tool], 1 / 30)
    assert_state(reslicer, red, "tracking")


def test_a_simulator_that_slides_and_rests_is_not_lost(reslicer, clock, red, tool, states):
    reslicer.follow(red, tool, timeout="auto")
    for frame in range(200):
        clock.now += 1 / 30
        move(tool, translation((0, 0, min(frame, 50))))
    assert states == ["static", "tracking"]


@pytest.mark.parametrize("name", RECORDINGS)
def test_no_real_recording_raises_a_false_alarm(reslicer, scene, clock, red, real_data, name, states):
    recording = readRecording(real_data / "tracking" / name)
    for toolName, track in recording.tracks.items():
        valid = [index for index, status in enumerate(track.statuses) if status == "OK"]
        node = add_transform(scene, toolName)
        clock.now = recording.times[0]
        reslicer.follow(red, node, timeout="auto", allowNonRigid=True)
        for index in valid:
            clock.now = recording.times[index]
            reslicer.poll()
            move(node, track.matrices[index], "OK")
    assert set(states) == {"static", "tracking"}


def test_time_in_which_nobody_listened_does_not_count():
    real = Clock()
    clock = AttentiveClock(0.25, real)
    times = [clock()]
    for step in (0.1, 0.2, 1.3, 0.1):
        real.now += step
        times.append(clock())
    assert np.diff(times) == pytest.approx([0.1, 0.2, 0.25, 0.1])


@pytest.mark.parametrize("timeout", ["Auto", 0, np.zeros(2)])
def test_another_timeout_is_refused_with_the_choices(reslicer, red, tool, timeout):
    with pytest.raises(SettingsError, match="'auto' or None"):
        reslicer.follow(red, tool, timeout=timeout)
