"""The soak's checks at a size that suits every run. `python3 run.py soak` has the full size."""

import gc

import pytest

from benchmarks.soak import soakPoses, soakScenes
from support.poses import add_transform, translation
from TrackedResliceLib import harden


@pytest.mark.parametrize(("soak", "count"), [(soakPoses, 3000), (soakScenes, 60)])
def test_nothing_drifts_and_nothing_is_left_behind(soak, count):
    findings = [finding for finding in soak(count) if not finding[0].startswith("MB")]  # Other tests share the heap.
    assert findings
    assert [(what, value) for what, value, most in findings if value > most] == []


def test_searching_the_scene_for_twins_and_records_keeps_no_node_alive(scene, reslicer, red, tool, clock):
    bystander = scene.AddNewNodeByClass("vtkMRMLScriptedModuleNode")
    harden(add_transform(scene, "Calibration", parent=add_transform(scene, "Registration", translation((1, 2, 3)))))
    reslicer.follow(red, tool, live=[tool])
    clock.now += 2
    assert reslicer.status(red).state == "stale"
    reslicer.release(red)
    scene.Clear()
    gc.collect()
    assert [node.GetReferenceCount() for node in (tool, bystander)] == [1, 1]
