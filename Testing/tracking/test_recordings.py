"""Slicer's own Sequences, and our player."""

import numpy as np
import pytest
import slicer

from support.feeders import OFF, add_connector
from support.poses import assert_close, assert_state, columns, move, translation
from TrackedResliceLib.files.recordings.recording import Recording, Track, readRecording
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.overlay.annotations import annotate
from TrackedResliceLib.playback.player import Player
from TrackedResliceLib.playback.transport import Transport

TIMES = np.arange(80) / 10
WITH_A_GAP = [time for time in TIMES if not 2 < time < 6]


def add_sequence(scene, times, matrices=None, statuses=None):
    sequence = scene.AddNewNodeByClass("vtkMRMLSequenceNode", "Probe")
    for index, time in enumerate(times):
        frame = slicer.vtkMRMLLinearTransformNode()
        move(
            frame, translation((50 + time, 0, 0)) if matrices is None else matrices[index], statuses and statuses[index]
        )
        sequence.SetDataNodeAtValue(frame, f"{time:.3f}")
    return sequence


def add_browser(scene, *sequences):
    browser = scene.AddNewNodeByClass("vtkMRMLSequenceBrowserNode", "Browser")
    browser.SetAndObserveMasterSequenceNodeID(sequences[0].GetID())
    for sequence in sequences[1:]:
        browser.AddSynchronizedSequenceNodeID(sequence.GetID())
    browser.SetSelectedItemNumber(0)
    return browser, browser.GetProxyNode(sequences[-1])


def shown(reslicer, view):
    reslicer.poll()
    annotations = annotate(view, monitorOf(reslicer).snapshot(view))
    return reslicer.status(view).state, annotations.texts.get("notice"), annotations.veil


def test_a_paused_or_stepped_frame_is_bright_and_says_so(reslicer, scene, red, clock):
    browser, proxy = add_browser(scene, add_sequence(scene, TIMES, statuses=["OK"] * 80))
    reslicer.follow(red, proxy)
    for isPlaying, expected in ((True, ("tracking", None, None)), (False, ("static", "Paused", None))):
        browser.SetPlaybackActive(isPlaying)
        for _ in range(10):
            browser.SelectNextItem()
        clock.now += 60
        assert shown(reslicer, red) == expected
    assert_close(columns(red)[3], (52, 0, 0))


@pytest.mark.parametrize(("timeout", "firstLost"), [(1.05, 3.1), ("auto", 2.5)])
@pytest.mark.parametrize("isPlaying", [False, True])
def test_a_frame_that_is_old_on_the_clock_of_the_recording_is_lost(reslicer, scene, red, timeout, firstLost, isPlaying):
    browser, proxy = add_browser(scene, add_sequence(scene, TIMES), add_sequence(scene, WITH_A_GAP))
    reslicer.follow(red, proxy, timeout=timeout)
    browser.SetPlaybackActive(isPlaying)
    lost = []
    for item, time in enumerate(TIMES):
        browser.SetSelectedItemNumber(item)
        lost += [time] * (reslicer.status(red).state == "stale")
    assert_close(lost, np.arange(firstLost, 5.95, 0.1))


@pytest.mark.parametrize("keepsStatus", [False, True])
def test_the_identity_in_frame_7_of_a_real_recording_is_never_shown(reslicer, scene, red, real_data, keepsStatus):
    recording = readRecording(real_data / "tracking" / "TransformInterpolationTest.igs.mha")
    track = recording.tracks["ProbeToTracker"]
    statuses = list(track.statuses) if keepsStatus else None
    browser, proxy = add_browser(scene, add_sequence(scene, recording.times[:20], track.matrices, statuses))
    reslicer.follow(red, proxy)
    for item in range(20):
        browser.SetSelectedItemNumber(item)
        assert reslicer.status(red).state == ("stale" if item == 7 else "static")
        assert_close(columns(red)[3], track.matrices[6 if item == 7 else item][:3, 3])


def test_an_animation_that_starts_at_the_identity_and_a_calibration_of_one_frame_are_shown(reslicer, scene, red):
    animation = add_sequence(scene, TIMES, [translation((time, 0, 0)) for time in TIMES])
    browser, calibration = add_browser(scene, animation, add_sequence(scene, [0], [np.eye(4)]))
    calibration.SetAndObserveTransformNodeID(browser.GetProxyNode(animation).GetID())
    reslicer.follow(red, calibration)
    for item in (0, 79):
        browser.SetSelectedItemNumber(item)
        assert_state(reslicer, red, "static")


@pytest.mark.parametrize("isReceived", [False, True])
def test_the_loss_of_a_tool_that_has_been_recorded_does_not_pass_for_a_pause(
    reslicer, scene, red, stream, clock, isReceived
):
    browser, proxy = add_browser(scene, add_sequence(scene, TIMES))
    connector = add_connector(scene, *[proxy] * isReceived)
    reslicer.follow(red, proxy)
    stream([proxy], 1)
    assert_state(reslicer, red, "tracking")
    connector.state = OFF
    clock.now += 2
    assert_state(reslicer, red, "stale", "silent")
    browser.SetSelectedItemNumber(5)
    assert shown(reslicer, red) == ("static", "Paused", None)


def test_a_connected_tool_that_falls_silent_on_its_last_recorded_frame_is_lost(reslicer, scene, red, stream, clock):
    _, proxy = add_browser(scene, add_sequence(scene, TIMES))
    add_connector(scene, proxy)
    reslicer.follow(red, proxy)
    stream([proxy], 1)
    move(proxy, translation((50, 0, 0)))
    clock.now += 2
    assert_state(reslicer, red, "stale", "silent")


def test_our_player_pauses_bright_except_in_a_dropout_or_a_gap(reslicer, scene, red, clock, states):
    matrices = np.array([translation((50 + time, 0, 0)) for time in WITH_A_GAP])
    statuses = ["MISSING" if time == 7 else "OK" for time in WITH_A_GAP]
    player = Player(scene, Recording(np.array(WITH_A_GAP), {"ToolToRas": Track(matrices, statuses)}), "Tool")
    transport = Transport(player, clock)
    reslicer.follow(red, player.tool, timeout="auto")
    for _ in range(2):
        transport.play()
        for _ in range(8):
            clock.now += 0.1
            transport.advance()
        transport.pause()
        clock.now += 60
        assert shown(reslicer, red) == ("static", "Paused", None)
    assert states == ["static", "tracking", "static", "tracking", "static"]
    for seconds, state in ((4, "stale"), (6.5, "static"), (7, "stale"), (1, "static")):
        transport.seek(seconds)
        assert_state(reslicer, red, state)
