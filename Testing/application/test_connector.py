"""What a user does around a real OpenIGTLink connector."""

import time

import numpy as np
import pytest
import slicer

from support.application import wait, wait_until
from support.poses import add_markups, add_transform, assert_state, rotation, translation
from support.sender import require_class
from TrackedResliceLib import HardenError, Reslicer
from TrackedResliceLib.following.reslicer import monitorOf
from TrackedResliceLib.overlay.notices import noticesOf
from TrackedResliceUi import service

RANDOM = np.random.default_rng(0)


def hand():
    return {"Needle": translation(RANDOM.normal(50, 0.1, 3)) @ rotation(RANDOM.normal(size=3), 0.1)}


@pytest.fixture
def needle(sender):
    sender.stream(0.5, hand)
    return slicer.util.getNode("Needle")


@pytest.fixture
def states(logic):
    heard = []
    unsubscribe = logic.subscribe(lambda view, status: heard.append(status.state))
    yield heard
    unsubscribe()


def test_a_stopped_stream_stays_lost_across_follow_and_reopening(logic, scene, red, sender, needle, tmp_path, states):
    wait(0.7)
    for _ in range(2):
        logic.release(red)
        logic.follow(red, needle, timeout="auto")
        assert_state(logic, red, "stale", "Needle", "silent")
    sender.disconnect()
    assert slicer.util.saveScene(str(tmp_path / "scene.mrb"))
    scene.Clear()
    slicer.util.loadScene(str(tmp_path / "scene.mrb"))
    wait()
    assert_state(logic, red, "stale", "Needle", "not connected")
    assert set(states) == {"stale", "off"}


@pytest.mark.parametrize(("answer", "state"), [(False, "stale"), (True, "static")])
def test_not_a_tracker_asks_first_about_a_connectors_node(ui, logic, red, sender, needle, answer, state, monkeypatch):
    logic.navigate(needle)
    wait_until(lambda: ui.noTrackerButton.enabled)
    # Under --testing Slicer shows no such box.
    monkeypatch.setattr(slicer.util, "confirmYesNoDisplay", lambda question: "Needle" in question and answer)
    ui.noTrackerButton.click()
    assert_state(logic, red, state)
    if answer:
        assert noticesOf(red, monitorOf(service.current().reslicer).snapshot(red)) == ["Not tracked"]
        sender.stream(0.5, hand)
        assert_state(logic, red, "tracking")
        wait_until(lambda: ui.stateLabel.text == "Lost")


def test_a_leftover_flag_clears_under_a_real_sender_without_status(logic, red, sender, needle):
    logic.follow(red, needle, timeout="auto")
    sender.stream(0.2, lambda: {"Needle": np.eye(4)}, "MISSING")
    assert_state(logic, red, "stale", "MISSING")
    sender.disconnect()
    wait(0.7)
    sender.connect()
    sender.stream(0.3, hand, status=None)
    assert_state(logic, red, "tracking")


def test_a_busy_slicer_does_not_take_a_tracker_for_lost(logic, red, sender, needle, states):
    logic.follow(red, needle, timeout="auto")
    for _ in range(5):
        sender.stream(1.3, hand, pause=time.sleep)
        sender.stream(0.23, hand)
    assert states == ["tracking"]
    time.sleep(1.3)
    wait(0.8)
    assert states == ["tracking", "stale"]


def test_an_idle_connector_causes_no_polls(logic, red, sender, tool, monkeypatch):
    logic.follow(red, tool)
    wait()
    polls, pauses, poll = [], [], Reslicer.poll
    monkeypatch.setattr(Reslicer, "poll", lambda self: (polls.append(1), poll(self)))
    slicer.app.connect("renderPaused(bool)", count := lambda isPaused: pauses.append(isPaused))
    start = time.monotonic()
    wait_until(lambda: len(pauses) > 300)
    slicer.app.disconnect("renderPaused(bool)", count)
    assert len(polls) <= 10.5 * (time.monotonic() - start) + 2


def test_the_real_registration_wizard_stops_nothing(logic, scene, red, sender, needle, states):
    require_class("vtkMRMLFiducialRegistrationWizardNode", "the Fiducial Registration Wizard (extension SlicerIGT)")
    registration = add_transform(scene, "Registration")
    needle.SetAndObserveTransformNodeID(registration.GetID())
    source, target = (add_markups(scene, "Fiducial", 50 * np.eye(4, 3)) for _ in range(2))
    wizard = scene.AddNewNodeByClass("vtkMRMLFiducialRegistrationWizardNode")
    wizard.SetAndObserveFromFiducialListNodeId(source.GetID())
    wizard.SetAndObserveToFiducialListNodeId(target.GetID())
    wizard.SetOutputTransformNodeId(registration.GetID())
    sender.stream(0.1, hand)
    logic.follow(red, needle, timeout="auto")
    for nudge in range(8):
        target.SetNthControlPointPosition(3, nudge, 0, 0)
        sender.stream(0.1, hand)
    sender.stream(1.5, hand)
    assert registration.GetMatrixTransformToParent().GetElement(0, 3) > 1
    assert states == ["tracking"]


def test_a_received_transform_cannot_be_hardened_and_its_clone_can(logic, scene, needle):
    needle.SetAndObserveTransformNodeID(add_transform(scene, "Parent", translation((1, 2, 3))).GetID())
    with pytest.raises(HardenError, match='connector "Plus"'):
        logic.harden(needle)
    tree = scene.GetSubjectHierarchyNode()
    cloned = slicer.modules.subjecthierarchy.logic().CloneSubjectHierarchyItem(tree, tree.GetItemByDataNode(needle))
    clone = tree.GetItemDataNode(cloned)
    assert clone.GetAttribute("TransformStatus") == "OK"
    assert logic.harden(clone, to=add_transform(scene, "Other")).nodes == (clone,)
