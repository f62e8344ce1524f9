from itertools import groupby

import numpy as np
import pytest

from support.poses import add_markups, add_transform, add_volume, assert_close, pose_of, rotation, tool_matrix
from TrackedResliceLib.following.adoption import driverOf
from TrackedResliceLib.mrml.nodes import layersOf
from TrackedResliceLib.panel.sources import trial
from TrackedResliceLib.playback.phantom import LESION
from TrackedResliceLib.playback.transport import Transport


@pytest.fixture
def scan(scene, slices):
    volume = add_volume(scene, np.ones((4, 5, 6), np.uint8), np.eye(4), "Scan")
    for view in slices:
        layersOf(view).SetBackgroundVolumeID(volume.GetID())
    layersOf(slices[1]).SetForegroundVolumeID(volume.GetID())
    slices[0].SetFieldOfView(90, 90, 1)
    slices[0].SetSliceOrigin(4, 5, 0)
    slices[1].JumpSliceByCentering(1, 2, 3)
    return volume


def shown(slices):
    return [
        (
            [pose_of(view).round(4).tolist(), np.round([view.GetFieldOfView(), view.GetXYZOrigin()], 4).tolist()],
            [layersOf(view).GetBackgroundVolumeID(), layersOf(view).GetForegroundVolumeID()],
        )
        for view in slices
    ]


def names(scene):
    return sorted(node.GetName() for node in scene.GetNodes() if not node.GetSingletonTag())


def test_the_needle_starts_off_line_is_steered_in_is_lost_once_and_arrives(controls, reslicer, scene, red, clock):
    player = trial.start(controls, "inlinePair")
    story, depths = [], []
    for frame in range(len(player.times)):
        clock.now += 1 / 30
        player.show(frame)
        status = reslicer.status(red)
        story.append((status.state, status.aligned))
        depths.append(status.distanceToTarget)
        assert status.aligned or status.state == "stale" or depths[-1] > 74, "it is steered outside the head"
    steps = [("tracking", False), ("tracking", True), ("stale", False), ("tracking", True)]
    assert [step for step, _ in groupby(story)] == steps
    assert -1.5 < np.diff(depths).min() <= np.diff(depths).max() < 0.01
    assert_close(player.tool.GetTransformToParent().GetPosition(), LESION, 0.2)
    assert scene.GetNodeByID(layersOf(red).GetBackgroundVolumeID()).GetName() == "Phantom"


def test_the_end_gives_everything_back(controls, scene, slices, scan, tool):
    camera = scene.AddNewNodeByClass("vtkMRMLCameraNode")
    camera.SetPosition(10, 20, 300)
    marks, hidden = (add_markups(scene, "Line", [(0, 0, 0), (9, 9, 9)]) for _ in range(2))
    for node in (marks, hidden):
        node.CreateDefaultDisplayNodes()
    hidden.SetDisplayVisibility(False)
    controls.replan(path=marks, tolerance=3)
    slices[2].SetAttribute("VolumeResliceDriver.Driver", tool.GetID())
    slices[2].SetAttribute("VolumeResliceDriver.Mode", "6")
    before = shown(slices), names(scene), controls.plan()
    trial.start(controls, "inlinePair", tool).show(100)
    assert (marks.GetDisplayVisibility(), layersOf(slices[1]).GetForegroundVolumeID()) == (0, None)
    controls.stop()
    assert trial.isAbandoned(controls)
    assert trial.end(controls) is tool
    assert (shown(slices), names(scene), controls.plan()) == before
    assert (marks.GetDisplayVisibility(), hidden.GetDisplayVisibility(), driverOf(slices[2])) == (1, 0, tool)
    assert (camera.GetPosition(), controls.followingViews(), trial.isOn(scene)) == ((10, 20, 300), [], False)


def test_views_that_followed_follow_again_and_can_still_be_released(controls, reslicer, scene, slices, scan, tool):
    camera = scene.AddNewNodeByClass("vtkMRMLCameraNode")
    planning = shown(slices)
    controls.follow(tool, "offAxis", rotation=30, centering="tip", tipOffset=7)
    reslicer.followCamera(camera, slices[2], 300, 2)
    before = shown(slices), list(map(reslicer.settings, slices)), camera.GetPosition()
    trial.start(controls, "inlinePair")
    trial.end(controls)
    assert (shown(slices), list(map(reslicer.settings, slices)), camera.GetPosition()) == before
    assert controls.tool() is tool
    controls.stop()
    assert shown(slices) == planning


def test_the_users_own_tool_ends_the_trial_and_gets_the_users_own_plan(controls, scene, slices, scan, tool):
    plan, before = add_markups(scene, "Line", [(0, 0, 0), (9, 9, 9)]), shown(slices)
    controls.replan(path=plan)
    trial.start(controls, "inlinePair")
    controls.changeTool(controls.plan().path)
    assert not trial.isAbandoned(controls)
    controls.changeTool(tool)
    assert trial.isAbandoned(controls)
    trial.end(controls)
    assert (controls.tool(), controls.plan().path) == (tool, plan)
    assert [controls.reslicer.status(view).state for view in slices] == ["static"] * 3
    controls.stop()
    assert shown(slices) == before


def test_what_was_loaded_made_or_deleted_meanwhile_stays_so(controls, reslicer, scene, slices, red, scan):
    former = add_transform(scene, "Former", tool_matrix((0, 1, 1)))
    controls.follow(former, "inlinePair")
    player = trial.start(controls, "inlinePair")
    later, tips = add_volume(scene, np.ones((2, 2, 2), np.uint8), rotation((0, 0, 1), 5)), reslicer.markTip(red)
    layersOf(red).SetBackgroundVolumeID(later.GetID())
    for node in (former, player.tool):
        scene.RemoveNode(node)
    assert trial.isAbandoned(controls)
    trial.end(controls)
    assert [layersOf(view).GetBackgroundVolumeID() for view in slices] == [later.GetID(), scan.GetID(), scan.GetID()]
    assert (tips.GetScene(), controls.followingViews()) == (scene, [])


def test_a_paused_recording_is_static_and_playing_resumes_where_it_was(controls, reslicer, red, clock):
    transport = Transport(trial.start(controls, "offAxis"), clock)
    transport.seek(3)
    clock.now += 60
    transport.advance()
    assert (transport.seconds, reslicer.status(red).state) == (3, "static")
    transport.play()
    for wait, seconds in ((1, 4), (100, transport.duration), (0.01, 0), (2, 2)):
        clock.now += wait
        transport.advance()
        assert (transport.seconds, reslicer.status(red).state) == (pytest.approx(seconds), "tracking")
