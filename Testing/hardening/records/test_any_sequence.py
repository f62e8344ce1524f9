"""Whatever is done in whatever order, undo gives back the original, carries an edit along, or refuses."""

import numpy as np
import pytest

from support.edits import EDITS
from support.hardenables import EVERY_KIND, bits, in_world
from support.records import hidden_nodes, through_file
from support.transformTrees import RIGID, STRETCH, add_transform, grid
from TrackedResliceLib import HardenError, dropUndo, harden, unharden
from TrackedResliceLib.hardening import canUnharden

KINDS = ("surface", "scalars", "points", "segment label maps", "segment surfaces")
ENDINGS = {"surface": "vtp", "scalars": "nrrd", "points": "mrk.json", "segment label maps": "seg.nrrd"}


def content(node):
    """What no linear move changes."""
    return bits(node)[-1] if node.IsA("vtkMRMLVolumeNode") else len(in_world(node))


class History:
    """One node, and what it was before and after each hardening that can still be undone."""

    def __init__(self, scene, kind, random):
        self.kind, self.random, self.steps = kind, random, []
        places = {"Rigid": RIGID, "Stretch": STRETCH, "Warp": grid(count=5, spacing=100)}
        self.places = [add_transform(scene, transform, name=name).GetName() for name, transform in places.items()]
        self.node = EVERY_KIND[kind](scene, scene.GetFirstNodeByName(self.pick(self.places)))
        self.node.SetName(kind)

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def harden(self):
        before = bits(self.node)
        name = self.pick([name for name in (None, *self.places) if name != before[0]])
        harden(self.node, to=name and self.node.GetScene().GetFirstNodeByName(name), resample=True)
        self.steps.append((before, in_world(self.node), content(self.node), "Warp" in (name, before[0])))

    def edit(self):
        self.pick(EDITS[self.kind][: 1 if self.kind.startswith("segment") else None])(self.node)

    def undo(self):
        if not self.steps:
            assert not canUnharden(self.node)
            return
        original, hardened_place, hardened_content, was_warped = self.steps[-1]
        now, place, held = bits(self.node), in_world(self.node), content(self.node)
        is_same = (held, place.shape) == (hardened_content, hardened_place.shape)
        is_edited = not (is_same and np.allclose(place, hardened_place, rtol=0, atol=1e-4))
        try:
            unharden(self.node)
        except HardenError:
            assert (was_warped, is_edited, bits(self.node)) == (True, True, now)
            unharden(self.node, discardEdits=True)
            assert bits(self.node) == original
        else:
            if not is_edited:
                assert bits(self.node) == original
            else:
                assert content(self.node) == held
                np.testing.assert_allclose(in_world(self.node), place, atol=1e-3)
        self.steps.pop()

    def drop(self):
        now = bits(self.node)
        dropUndo(self.node)
        assert bits(self.node) == now
        self.steps.clear()


@pytest.mark.parametrize("seed", range(15))
def test_no_sequence_of_hardening_editing_saving_and_undoing_loses_anything_silently(scene, reopen, tmp_path, seed):
    history = History(scene, KINDS[seed % len(KINDS)], np.random.default_rng(seed))

    def save():
        if history.kind in ENDINGS:
            through_file(history.node, tmp_path / f"node.{ENDINGS[history.kind]}")

    def open_again():
        history.node = reopen(history.node.GetScene()).GetFirstNodeByName(history.kind)

    actions = [*[history.harden] * 4, *[history.edit] * 3, *[history.undo] * 3, save, open_again]
    history.harden()
    for _ in range(10):
        history.pick([*actions, *actions, history.drop])()
    while history.steps:
        history.undo()
    assert hidden_nodes(history.node.GetScene()) == []
