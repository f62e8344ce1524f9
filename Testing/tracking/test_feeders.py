"""Trust follows from who feeds a link."""

from contextlib import closing

import numpy as np
import pytest

from support.feeders import CONNECTED, OFF, add_connector, add_processor
from support.poses import (
    Writes,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    assert_state,
    columns,
    move,
    rotation,
    translation,
)
from TrackedResliceLib import HardenError, PoseError, Reslicer, harden
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.overlay.annotations import annotate
from TrackedResliceLib.panel.follow import Controls
from TrackedResliceLib.standalone.workspace import Workspace


@pytest.fixture
def connector(scene, tool):
    return add_connector(scene, tool)


def notice(reslicer, view):
    return annotate(view, monitorOf(reslicer).snapshot(view)).texts.get("notice")


def reopened(scene, tmp_path):
    assert scene.WriteToMRB(str(tmp_path / "scene.mrb"))
    workspace = Workspace()
    workspace.red = workspace.addSliceLogic("Red").GetSliceNode()
    add_transform(workspace.scene, "Bystander")
    return workspace, lambda: workspace.scene.ReadFromMRB(str(tmp_path / "scene.mrb"), False)


@pytest.mark.parametrize("flagged", [False, True])
def test_a_stream_that_stopped_before_following_began_is_lost(reslicer, clock, red, tool, connector, stream, flagged):
    stream([tool], 1, flagged=[tool] * flagged)
    clock.now += 5
    for _ in range(2):
        reslicer.follow(red, tool)
        assert_state(reslicer, red, "stale", "Tool", "silent")
        reslicer.release(red)
    stream([tool], 1 / 30)
    reslicer.follow(red, tool)
    assert_state(reslicer, red, "tracking")


def test_an_unknown_sender_with_a_status_is_remembered_across_follow(reslicer, clock, red, tool, stream):
    reslicer.follow(red, tool)
    stream([tool], 1, flagged=[tool])
    clock.now += 5
    reslicer.release(red)
    reslicer.follow(red, tool)
    assert_state(reslicer, red, "stale", "silent")


def test_a_saved_scene_remembers_what_streamed_and_what_came_once(reslicer, scene, red, tool, stream, tmp_path, clock):
    tip = add_transform(scene, "Tip", parent=tool)
    add_connector(scene, tool, tip)
    move(tip, translation((0, 0, 100)), "OK")
    stream([tool], 1, flagged=[tool])
    reslicer.follow(red, tip)
    other, load = reopened(scene, tmp_path)
    with other, closing(Reslicer(other.scene, clock)) as second:
        heard = []
        second.subscribe(lambda view, status: heard.append(status.state))
        assert load()
        assert heard == ["stale"]
        assert_state(second, other.red, "stale", "Tool", "silent")
        move(other.scene.GetFirstNodeByName("Tool"), translation((1, 2, 3)), "OK")
        assert_state(second, other.red, "tracking")


@pytest.mark.parametrize("isReceived", [False, True])
def test_a_leftover_ok_is_no_sign_of_life(reslicer, scene, red, tool, states, clock, isReceived):
    tool.SetAttribute("TransformStatus", "OK")
    add_connector(scene, *[tool] * isReceived)
    reslicer.follow(red, tool)
    clock.now += 5
    reslicer.poll()
    assert states == ["static"]
    assert notice(reslicer, red) == "Not tracked"


@pytest.mark.parametrize("flaggedPose", [np.eye(4), translation((2000, 0, 0))])
def test_a_leftover_flag_clears_under_a_sender_without_status(
    reslicer, red, tool, connector, stream, clock, flaggedPose
):
    reslicer.follow(red, tool)
    stream([tool], 1, flagged=[tool])
    move(tool, flaggedPose, "MISSING")
    tool.SetAttribute("OpenIGTLink.TransformStatus", "MISSING")
    clock.now += 5
    stream([tool], 2 / 30)
    assert_state(reslicer, red, "tracking")


def test_a_flag_that_the_sender_still_means_holds_after_a_break(reslicer, red, tool, connector, stream, clock):
    reslicer.follow(red, tool)
    stream([tool], 1, flagged=[tool])
    writes = Writes(red)
    for gap in (0.03, 5, 0.03, 0.03, 5, 5, 0.03):
        clock.now += gap
        move(tool, translation((2000, clock.now, 0)), "OUT_OF_VOLUME")
        assert_state(reslicer, red, "stale", "OUT_OF_VOLUME")
    assert not writes


def test_a_connector_that_is_off_is_a_loss_at_once_and_without_a_timeout(reslicer, red, tool, connector, stream):
    reslicer.follow(red, tool, timeout=None)
    stream([tool], 1)
    connector.state = OFF
    assert_state(reslicer, red, "stale", "Tool", "Plus", "not connected")
    connector.state = CONNECTED
    stream([tool], 1 / 30)
    assert_state(reslicer, red, "tracking")


def test_a_deleted_connector_is_forgotten_though_a_node_is_added_at_once(reslicer, scene, tool, connector, stream):
    stream([tool], 1)
    scene.RemoveNode(connector)
    add_transform(scene, "Next")
    reslicer.poll()
    assert monitorOf(reslicer).link(tool) is None


def test_a_script_may_feed_the_node_of_a_connector_that_is_off(reslicer, red, tool, connector, stream, clock):
    reslicer.follow(red, tool)
    stream([tool], 1)
    connector.state = OFF
    stream([tool], 1)
    assert_state(reslicer, red, "tracking")
    clock.now += 2
    assert_state(reslicer, red, "stale", "silent")


def test_what_a_connector_sent_once_stops_nothing(reslicer, scene, red, tool, stream, clock):
    tip = add_transform(scene, "Tip", parent=tool)
    calibration = add_connector(scene, tip, name="Calibrator")
    add_connector(scene, tool)
    reslicer.follow(red, tip, timeout="auto")
    for matrix in (translation((0, 0, 100)), np.eye(4)):
        move(tip, matrix, "OK")
        calibration.state = OFF
        stream([tool], 3)
        assert_state(reslicer, red, "tracking")


def test_a_simulator_may_step_through_the_identity_but_not_leap_to_it(reslicer, red, tool, connector, clock, states):
    reslicer.follow(red, tool)
    for depth in range(-20, 40, 2):
        clock.now += 0.05
        move(tool, translation((0, 0, depth)))
    assert states == ["static", "tracking"]
    move(tool, np.eye(4))
    assert_state(reslicer, red, "stale", "Tool", "identity")
    assert_close(columns(red)[3], (0, 0, 38))
    with pytest.raises(PoseError, match="identity"):
        reslicer.computeSliceToRAS(tool)
    with pytest.raises(HardenError, match="identity"):
        harden(add_transform(tool.GetScene(), "Tip", parent=tool))


def test_streamed_markups_are_live_and_edited_ones_never(reslicer, scene, slices, clock):
    streamed, edited = (add_markups(scene, "Fiducial", [(0, 0, 0), (0, 0, 9)]) for _ in range(2))
    add_connector(scene, streamed)
    for view, markups in zip(slices, (streamed, edited), strict=False):
        reslicer.follow(view, markups)
    for _ in range(10):
        clock.now += 0.1
        for markups in (streamed, edited):
            markups.SetNthControlPointPosition(0, 0, 0, 1)
    assert [reslicer.status(view).state for view in slices[:2]] == ["tracking", "static"]
    clock.now += 2
    assert [reslicer.status(view).state for view in slices[:2]] == ["stale", "static"]


@pytest.mark.parametrize("live", [False, True])
def test_a_processor_is_as_good_as_its_inputs_through_any_depth(reslicer, scene, red, tool, stream, live):
    reference = add_transform(scene, "Reference")
    relative, stable = add_transform(scene, "Relative"), add_transform(scene, "Stable")
    add_processor(scene, relative, From=add_transform(scene, "Tip", parent=tool), To=reference)
    add_processor(scene, stable, Unstabilized=relative)
    reslicer.follow(red, stable, live=[stable] if live else None)
    stream([tool, reference, relative, stable], 1)
    assert_state(reslicer, red, "tracking")
    stream([reference, relative, stable], 1.1)
    assert_state(reslicer, red, "stale", "Tool", "silent")
    stream([tool, reference], 0.1)
    move(reference, np.eye(4), "MISSING")
    writes = Writes(red)
    move(stable, np.eye(4))
    assert_state(reslicer, red, "stale", "Reference", "MISSING")
    assert not writes


def test_a_processor_does_not_hang_on_what_both_its_ends_share(reslicer, scene, red, tool):
    tracker, output = add_transform(scene, "Tracker"), add_transform(scene, "Output")
    tool.SetAndObserveTransformNodeID(tracker.GetID())
    add_processor(scene, output, From=tool, To=add_transform(scene, "Reference", parent=tracker))
    tracker.SetAttribute("TransformStatus", "MISSING")
    reslicer.follow(red, output)
    assert_state(reslicer, red, "static")


def test_processors_that_feed_each_other_end(reslicer, scene, red, tool):
    other = add_transform(scene, "Other")
    add_processor(scene, tool, Forward=other)
    add_processor(scene, other, Forward=tool)
    reslicer.follow(red, tool)
    other.SetAttribute("TransformStatus", "MISSING")
    assert_state(reslicer, red, "stale", "Other")


@pytest.mark.parametrize("deleted", ["input", "processor"])
def test_an_output_that_has_lost_its_input_or_its_processor_is_lost(reslicer, scene, red, tool, stream, clock, deleted):
    output = add_transform(scene, "Output")
    processor = add_processor(scene, output, Unstabilized=tool)
    reslicer.follow(red, output)
    stream([tool, output], 1)
    scene.RemoveNode(tool if deleted == "input" else processor)
    clock.now += 1.1
    assert_state(reslicer, red, "stale", "Output", "silent")


@pytest.mark.parametrize("how", ["handles", "wizard", "sliders"])
def test_nudging_a_registration_stops_nothing(reslicer, scene, red, tool, connector, stream, states, how):
    registration = add_transform(scene, "Registration")
    tool.SetAndObserveTransformNodeID(registration.GetID())
    reslicer.follow(red, tool, timeout="auto")
    if how == "handles":
        registration.CreateDefaultDisplayNodes()
        registration.GetDisplayNode().SetEditorVisibility(True)
    elif how == "wizard":
        add_processor(scene, registration)
    else:
        monitorOf(reslicer).setAtHand([registration])
    stream([tool, registration], 1)
    monitorOf(reslicer).setAtHand([])
    stream([tool], 3)
    assert states == ["static", "tracking"]


def test_a_controller_that_slicervr_calls_invalid_is_lost(reslicer, red, tool):
    reslicer.follow(red, tool)
    tool.SetAttribute("VirtualReality.PoseValid", "False")
    assert_state(reslicer, red, "stale", "Tool")
    tool.SetAttribute("VirtualReality.PoseValid", "True")
    assert_state(reslicer, red, "tracking")


def test_a_dismissed_stream_is_marked_and_is_watched_again_when_it_resumes(
    reslicer, scene, red, tool, connector, stream, clock
):
    reference = add_transform(scene, "Reference")
    tool.SetAndObserveTransformNodeID(reference.GetID())
    reslicer.follow(red, tool)
    stream([tool, reference], 1)
    stream([reference], 2)
    Controls(scene, reslicer).markAsNoTracker(tool)
    assert (reslicer.status(red).state, notice(reslicer, red)) == ("tracking", "Not watched: Tool")
    stream([tool, reference], 1)
    assert notice(reslicer, red) is None
    stream([reference], 2)
    assert_state(reslicer, red, "stale", "Tool")


def test_a_sheared_image_is_followed_on_its_own_plane(reslicer, scene, red):
    shear = np.eye(4)
    shear[0, 1], shear[0, 2] = 0.016, 0.1
    ijkToRAS = rotation((1, 2, 3), 40) @ shear
    reslicer.follow(red, add_volume(scene, np.zeros((1, 5, 5), np.uint8), ijkToRAS))
    assert_state(reslicer, red, "static")
    assert_close(columns(red)[2] @ ijkToRAS[:3, :2], (0, 0))


def test_a_tip_that_leaves_the_scan_says_so(reslicer, scene, red, tool, stream):
    scan = add_volume(scene, np.zeros((20, 20, 20), np.uint8), np.eye(4))
    patient = add_transform(scene, "Patient")
    scan.SetAndObserveTransformNodeID(patient.GetID())
    scene.GetSingletonNode("Red", "vtkMRMLSliceCompositeNode").SetBackgroundVolumeID(scan.GetID())
    reslicer.follow(red, tool, live=[tool])
    assert notice(reslicer, red) is None
    move(patient, translation((0, 0, 2000)))
    assert notice(reslicer, red) == "Outside the scan"


def test_hardening_takes_a_transform_with_an_old_ok_and_the_clone_of_a_received_one(scene, tool, connector):
    tool.SetAndObserveTransformNodeID(add_transform(scene, "Parent", translation((1, 2, 3))).GetID())
    tool.SetAttribute("TransformStatus", "OK")
    with pytest.raises(HardenError, match='connector "Plus"'):
        harden(tool)
    clone = scene.AddNewNodeByClass(tool.GetClassName())
    clone.Copy(tool)
    assert harden(clone).nodes == (clone,)
    scene.RemoveNode(connector)
    assert harden(tool).nodes == (tool,)
