import logging

import numpy as np
import pytest

from support.poses import (
    Writes,
    add_markups,
    add_transform,
    add_volume,
    assert_close,
    assert_sound,
    assert_state,
    columns,
    move,
    pose_of,
    rotation,
    translation,
)
from TrackedResliceLib.following.reslicer import monitorOf


@pytest.fixture
def reference(scene, tool):
    node = add_transform(scene, "Reference")
    tool.SetAndObserveTransformNodeID(node.GetID())
    return node


@pytest.mark.parametrize("with_status", [(), ("Tool",), ("Reference",), ("Tool", "Reference")])
def test_a_streaming_reference_cannot_hide_a_silent_tool(reslicer, red, tool, reference, stream, states, with_status):
    flagged = [node for node in (tool, reference) if node.GetName() in with_status]
    reslicer.follow(red, tool)
    stream([tool, reference], 1, flagged=flagged)
    stream([reference], 1.1, flagged=flagged)
    assert states == ["static", "tracking", "stale"]
    writes = Writes(red)
    stream([reference], 60, flagged=flagged)
    assert_state(reslicer, red, "stale", "Tool", "silent")
    assert reslicer.status(red).link is tool
    assert not writes
    stream([tool], 1 / 30)
    assert states == ["static", "tracking", "stale", "tracking"]


@pytest.mark.parametrize("role", ["anatomy", "path"])
@pytest.mark.parametrize("fault", ["silent", "OUT_OF_VIEW"])
def test_a_lost_reference_under_the_anatomy_or_the_path_is_caught(reslicer, scene, red, tool, stream, role, fault):
    reference = add_transform(scene, "Reference")
    child = add_transform(scene, "Patient") if role == "anatomy" else add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)])
    child.SetAndObserveTransformNodeID(reference.GetID())
    reslicer.follow(red, tool, **{role: child})
    stream([tool, reference], 1)
    assert_state(reslicer, red, "tracking")
    if fault == "silent":
        stream([tool], 1.1)
    else:
        move(reference, np.eye(4), fault)
    assert_state(reslicer, red, "stale", "Reference", fault)


def test_a_fixed_calibration_is_never_stale(reslicer, scene, red, tool, stream):
    tip = add_transform(scene, "Tip", parent=tool)
    reslicer.follow(red, tip)
    stream([tool], 5)
    move(tip, translation((0, 0, 100)))
    stream([tool], 5)
    assert_state(reslicer, red, "tracking")
    assert monitorOf(reslicer).links(red) == {tool: True, tip: False}


def test_a_tracker_at_three_hertz_raises_no_alarm_until_it_stops(reslicer, clock, red, tool, stream, states):
    reslicer.follow(red, tool)
    stream([tool], 20, rate=3)
    clock.now += 0.99
    reslicer.poll()
    assert states == ["static", "tracking"]
    clock.now += 0.02
    reslicer.poll()
    assert states == ["static", "tracking", "stale"]


def test_a_still_tool_that_keeps_sending_the_same_matrix_is_fresh(reslicer, clock, red, tool):
    reslicer.follow(red, tool)
    for _ in range(50):
        clock.now += 0.1
        move(tool, translation((1, 2, 3)))
    assert_state(reslicer, red, "tracking")


def test_a_transform_set_now_and_then_is_static(reslicer, clock, red, tool, stream):
    reslicer.follow(red, tool)
    stream([tool], 20, rate=1)
    clock.now += 60
    assert_state(reslicer, red, "static")


def test_a_link_stays_live_until_the_next_follow(reslicer, clock, slices, tool, stream):
    for view in slices:
        reslicer.follow(view, tool)
    stream([tool], 1)
    clock.now += 5
    reslicer.configure(slices[0], spin=5)
    reslicer.follow(slices[1], tool)
    assert [reslicer.status(view).state for view in slices] == ["stale", "static", "stale"]


@pytest.mark.parametrize("attribute", ["TransformStatus", "OpenIGTLink.TransformStatus"])
def test_a_flagged_identity_is_never_shown_not_even_when_the_flag_clears_first(reslicer, red, tool, attribute):
    reslicer.follow(red, tool, timeout=None, live=[])
    writes = Writes(red)
    tool.SetAttribute(attribute, "MISSING")
    move(tool, np.eye(4))
    assert_state(reslicer, red, "stale", "Tool", "MISSING")
    tool.SetAttribute(attribute, "OK")
    assert_state(reslicer, red, "stale")
    assert not writes
    move(tool, translation((1, 2, 3)))
    assert [tuple(pose[:3, 3]) for pose in writes] == [(1, 2, 3)]


def test_a_good_pose_whose_flag_clears_afterwards_resumes(reslicer, red, tool):
    reslicer.follow(red, tool)
    move(tool, np.eye(4), "MISSING")
    move(tool, translation((1, 2, 3)))
    tool.SetAttribute("TransformStatus", "OK")
    assert_close(columns(red)[3], (1, 2, 3))


def test_a_flag_that_is_not_announced_yet_holds_the_view_when_another_link_moves(reslicer, red, tool, reference):
    reslicer.follow(red, tool)
    writes = Writes(red)
    wasModifying = tool.StartModify()
    move(tool, np.eye(4), "MISSING")
    move(reference, translation((1, 0, 0)))
    tool.EndModify(wasModifying)
    assert not writes


def test_a_tool_that_is_flagged_from_the_start_never_moves_the_view(reslicer, red, tool):
    red.SetSliceOffset(33)
    move(tool, np.eye(4), "INVALID")
    reslicer.follow(red, tool)
    assert_close(columns(red)[3], (0, 0, 33))
    assert reslicer.status(red).tip is None


def changed(row, column, value):
    matrix = np.eye(4)
    matrix[row, column] = value
    return matrix


@pytest.mark.parametrize(
    ("matrix", "cause", "allowable"),
    [
        (changed(0, 3, np.nan), "not finite", False),
        (changed(1, 1, np.inf), "not finite", False),
        (changed(1, 3, 1e200), "not finite", False),
        (np.zeros((4, 4)), "singular", False),
        (changed(2, 2, 0), "singular", False),
        (changed(0, 0, -1), "mirrored", False),
        (changed(3, 0, 0.1), "projective", False),
        (changed(1, 1, 1.02), "scaled", True),
        (changed(0, 1, 0.05), "sheared", True),
    ],
)
def test_an_unusable_matrix_holds_the_view_and_the_next_good_pose_resumes(
    reslicer, red, tool, matrix, cause, allowable
):
    reslicer.follow(red, tool)
    held = pose_of(red)
    move(tool, matrix)
    assert_state(reslicer, red, "invalid", "Tool", cause)
    assert (pose_of(red) == held).all()
    reslicer.configure(red, allowNonRigid=True)
    assert_state(reslicer, red, "static" if allowable else "invalid")
    assert_sound(red)
    move(tool, translation((1, 2, 3)))
    assert_close(columns(red)[3], (1, 2, 3))


def test_a_trackers_rounding_is_accepted_and_removed(reslicer, red, tool):
    noisy = rotation((1, 2, 3), 40)
    noisy[:3, :3] += np.random.default_rng(3).uniform(-2e-3, 2e-3, (3, 3))
    move(tool, noisy)
    reslicer.follow(red, tool, rule="tool")
    assert_state(reslicer, red, "static")
    assert_sound(red, 1e-14)


def test_live_names_the_live_links_exactly(reslicer, clock, red, tool, reference, stream):
    reslicer.follow(red, tool, live=[reference], timeout=0.5)
    stream([tool, reference], 1)
    stream([reference], 3)
    assert_state(reslicer, red, "tracking")
    clock.now += 0.6
    assert_state(reslicer, red, "stale", "Reference")
    reslicer.configure(red, timeout=None)
    assert_state(reslicer, red, "tracking")


def test_a_link_that_is_not_live_leaves_the_others_watched(reslicer, clock, red, tool, reference, stream):
    reslicer.follow(red, tool, notLive=[reference])
    stream([reference], 1)
    clock.now += 5
    assert_state(reslicer, red, "static")
    stream([tool], 1)
    clock.now += 5
    assert_state(reslicer, red, "stale", "Tool")


def test_a_tracked_image_is_a_link_too(reslicer, scene, clock, red, tool, stream):
    image = add_volume(scene, np.zeros((1, 4, 4), np.uint8), np.eye(4), "Ultrasound")
    image.SetAndObserveTransformNodeID(tool.GetID())
    reslicer.follow(red, image)
    for _ in range(10):
        image.GetImageData().Modified()
        stream([tool], 0.1)
    assert_state(reslicer, red, "tracking")
    stream([tool], 1.1)
    assert_state(reslicer, red, "stale", "Ultrasound")


def test_a_new_parent_is_watched_and_the_old_one_no_longer(reslicer, scene, red, tool, reference):
    reslicer.follow(red, tool)
    move(reference, np.eye(4), "MISSING")
    other = add_transform(scene, "Other", translation((100, 0, 0)))
    tool.SetAndObserveTransformNodeID(other.GetID())
    assert_close(columns(red)[3], (105, 6, 7))
    other.SetAttribute("TransformStatus", "MISSING")
    assert_state(reslicer, red, "stale", "Other")


def test_deleting_a_fixed_link_takes_one_write_to_where_the_tool_then_is(reslicer, scene, red, tool, reference):
    move(reference, translation((100, 0, 0)))
    reference.SetAndObserveTransformNodeID(add_transform(scene, "Root", translation((0, 100, 0))).GetID())
    reslicer.follow(red, tool)
    writes = Writes(red)
    scene.RemoveNode(reference)
    assert [tuple(pose[:3, 3]) for pose in writes] == [(5, 6, 7)]


def test_deleting_a_live_link_holds_the_view_until_its_child_has_a_new_parent(
    reslicer, scene, red, tool, reference, stream
):
    reslicer.follow(red, tool)
    stream([reference], 1)
    writes = Writes(red)
    scene.RemoveNode(reference)
    stream([tool], 1)
    assert_state(reslicer, red, "invalid", "Reference was deleted")
    assert not writes
    tool.SetAndObserveTransformNodeID(add_transform(scene, "New").GetID())
    assert_state(reslicer, red, "tracking")


@pytest.mark.parametrize("role", ["driver", "path", "anatomy"])
def test_a_deleted_driver_path_or_anatomy_holds_the_view_and_is_announced_at_once(
    reslicer, scene, red, tool, states, role
):
    nodes = {"path": add_markups(scene, "Line", [(0, 0, 0), (1, 2, 3)]), "anatomy": add_transform(scene, "Patient")}
    reslicer.follow(red, tool, **nodes)
    held = pose_of(red)
    scene.RemoveNode(nodes.get(role, tool))
    assert states == ["static", "invalid"]
    move(tool, np.eye(4))
    reslicer.configure(red, spin=3)
    assert_state(reslicer, red, "invalid", f"{nodes.get(role, tool).GetName()} was deleted")
    assert (pose_of(red) == held).all()
    if role != "driver":
        reslicer.configure(red, **{role: None})
        assert_state(reslicer, red, "static")


def test_a_change_of_state_is_logged_once_and_survives_a_failing_subscriber(reslicer, red, tool, caplog):
    reslicer.follow(red, tool)
    unsubscribe = reslicer.subscribe(lambda view, status: 1 / 0)
    heard = []
    reslicer.subscribe(lambda view, status: heard.append((view, status.reason)))
    for _ in range(10):
        move(tool, np.eye(4), "MISSING")
        reslicer.poll()
    unsubscribe()
    reslicer.release(red)
    assert heard == [(red, "Tool is reported as MISSING"), (red, "")]
    assert [record.levelno for record in caplog.records if record.levelno > logging.INFO] == [
        logging.ERROR,
    ]


def test_a_loss_in_three_views_is_logged_once_as_information(reslicer, slices, tool, caplog):
    for view in slices:
        reslicer.follow(view, tool)
    with caplog.at_level(logging.INFO):
        for _ in range(2):
            move(tool, np.eye(4), "MISSING")
            move(tool, np.eye(4), "OK")
    assert [record.levelno for record in caplog.records if "MISSING" in record.message] == [logging.INFO] * 2


def test_a_subscriber_may_release_every_view(reslicer, slices, tool):
    for view in slices:
        reslicer.follow(view, tool)
    reslicer.subscribe(lambda *_: [reslicer.release(view) for view in slices])
    move(tool, np.eye(4), "MISSING")
    assert [reslicer.status(view).state for view in slices] == ["off"] * 3
