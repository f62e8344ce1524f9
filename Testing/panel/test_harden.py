import numpy as np
import pytest

from support.poses import add_markups, add_transform, add_volume
from TrackedResliceLib import HardenError, harden
from TrackedResliceLib.panel.harden import undo, undoable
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


def test_the_codes_are_all_48_and_a_flattened_volume_has_none(scene):
    assert len(set(ORIENTATION_CODES)) == 48
    volume = add_volume(scene, np.zeros((2, 2, 2)), np.diag([-1, -1, 1, 1]))
    assert currentCode(volume) == "LPS"
    volume.SetAndObserveTransformNodeID(add_transform(scene, "Flat", np.diag([1, 1, 0, 1])).GetID())
    assert currentCode(volume) is None
