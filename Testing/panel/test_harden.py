import numpy as np
import pytest

from support.poses import add_markups, add_transform, add_volume
from support.transformTrees import add_transform as add_warp
from support.transformTrees import grid
from TrackedResliceLib import HardenError, dropUndo, harden
from TrackedResliceLib.panel.harden import KeptList, namingControls, sentencesOf, undo, undoable
from TrackedResliceLib.panel.reorient import ORIENTATION_CODES, currentCode


def test_undo_takes_those_of_the_chosen_nodes_that_were_hardened(scene, tool):
    moved, free = (add_markups(scene, "Fiducial", [(1, 2, 3)]) for _ in range(2))
    moved.SetAndObserveTransformNodeID(tool.GetID())
    harden([moved, free])
    assert undo([moved, free]).nodes == (moved,)
    assert moved.GetParentTransformNode() is tool
    assert undoable([moved, free]) == []
    with pytest.raises(HardenError):
        undo([moved, free])


def test_messages_name_the_controls_and_leave_the_names_of_nodes_alone(scene):
    volume = add_volume(scene, np.zeros((2, 2, 2)), np.eye(4))
    volume.SetName("resample=True")
    volume.SetAndObserveTransformNodeID(add_warp(scene, grid()).GetID())
    with pytest.raises(HardenError, match=r'"resample=True".* with “Allow resampling”'), namingControls():
        harden(volume)
    report = harden(volume, resample=True)
    assert (sentencesOf(report), "dropUndo()" in report.notes[0]) == (list(report.warnings), True)


def test_the_kept_list_follows_the_scene_and_a_long_report_is_cut(scene, tool):
    kept, lists = KeptList(scene), [add_markups(scene, "Fiducial", [(1, 2, 3)] * count) for count in range(1, 11)]
    assert kept.rows() == {}
    harden(lists, to=tool)
    assert sentencesOf(dropUndo(lists[2:]))[6:] == ["2 more notes are not shown."]
    lists[1].SetName("Larger")
    assert list(kept.rows()) == lists[1::-1]
    assert kept.rows()[lists[1]].startswith("Larger: ")


def test_the_codes_are_all_48_and_a_flattened_volume_has_none(scene):
    assert len(set(ORIENTATION_CODES)) == 48
    volume = add_volume(scene, np.zeros((2, 2, 2)), np.diag([-1, -1, 1, 1]))
    assert currentCode(volume) == "LPS"
    volume.SetAndObserveTransformNodeID(add_transform(scene, "Flat", np.diag([1, 1, 0, 1])).GetID())
    assert currentCode(volume) is None
