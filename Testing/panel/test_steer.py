import numpy as np
import pytest

from support.poses import add_markups, add_transform, assert_close, move, translation
from TrackedResliceLib import SettingsError
from TrackedResliceLib.panel.steer import Steering


@pytest.fixture
def steering(scene, reslicer):
    return Steering(scene, reslicer)


def test_freeze_can_be_ended_while_the_patient_is_lost(steering, reslicer, scene, red, tool):
    patient = add_transform(scene, "Patient")
    reslicer.follow(red, tool, anatomy=patient)
    steering.toggleFreeze()
    move(patient, np.eye(4), "MISSING")
    assert (reslicer.status(red).state, steering.isFrozen) == ("stale", True)
    steering.toggleFreeze()
    move(patient, np.eye(4), "OK")
    assert (reslicer.status(red).state, steering.isFrozen) == ("tracking", False)


def test_marks_are_the_tools_and_gather_in_one_list_until_it_is_deleted(steering, reslicer, scene, slices, tool):
    with pytest.raises(SettingsError, match="no view is following"):
        steering.markTip()
    reslicer.follow(slices[0], add_markups(scene, "Line", [(0, 0, 0), (9, 9, 9)]))
    reslicer.follow(slices[1], tool)
    steering.markTip()
    move(tool, translation((1, 2, 3)))
    steering.markTip()
    tips = scene.GetFirstNodeByClass("vtkMRMLMarkupsFiducialNode")
    assert_close([tips.GetNthControlPointPosition(index) for index in (0, 1)], [(5, 6, 7), (1, 2, 3)])
    scene.RemoveNode(tips)
    steering.markTip()
    assert scene.GetFirstNodeByClass("vtkMRMLMarkupsFiducialNode").GetNumberOfControlPoints() == 1
