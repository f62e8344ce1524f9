"""Whatever is done in whatever order, undo gives back the original, carries an edit along, or refuses."""

import numpy as np
import pytest

from support.edits import EDITS
from support.hardenables import EVERY_KIND, bits, in_world
from support.records import hidden_nodes, through_file
from support.transformTrees import RIGID, STRETCH, add_transform, grid
from TrackedResliceLib import HardenError, dropUndo, harden, unharden
from TrackedResliceLib.hardening import canUnharden

KINDS = ("surface", "tetrahedra", "scalars", "points", "segment label maps", "segment surfaces")
ENDINGS = {"surface": "vtp", "scalars": "nrrd", "points": "mrk.json", "segment label maps": "seg.nrrd"}


def content(node):
    """What no linear move changes."""
    return bits(node)[-1] if node.IsA("vtkMRMLVolumeNode") else len(in_world(node))


class History:
    """One node, and what it was before and after each hardening that can still be undone."""

    def __init__(self, node, kind):
        self.node, self.kind, self.steps = node, kind, []
        node.SetName(kind)

    def note_hardening(self, before, was_resampled):
        has_voxels = self.kind in ("scalars", "segment label maps")
        now = bits(self.node)
        is_one_way = ("Warp" in (before[0], now[0]) and before[0] != now[0]) or (was_resampled and has_voxels)
        has_moved = before[0] != now[0] or is_one_way
        self.steps.append((before, in_world(self.node), content(self.node), is_one_way) if has_moved else None)

    def edit(self, pick):
        edits = EDITS[self.kind]
        if self.kind.startswith("segment"):  # The others need a segment to work on.
            edits = edits[: 3 if self.node.GetSegmentation().GetNumberOfSegments() > 1 else 1]
        pick([edits[0], pick(edits)])(self.node)  # A change in place is the hardest to notice.

    def undo(self):
        if not self.steps:
            assert not canUnharden(self.node)
            return
        now, place, held = bits(self.node), in_world(self.node), content(self.node)
        if (step := self.steps.pop()) is None:
            assert (unharden(self.node).nodes, bits(self.node)) == ((), now)
            return
        original, hardened_place, hardened_content, is_one_way = step
        is_same = (held, place.shape) == (hardened_content, hardened_place.shape)
        is_edited = not (is_same and np.allclose(place, hardened_place, rtol=0, atol=1e-4))
        try:
            unharden(self.node)
        except HardenError:
            assert (is_one_way, is_edited, bits(self.node)) == (True, True, now)
            unharden(self.node, discardEdits=True)
            assert bits(self.node) == original
        else:
            if not is_edited:
                assert bits(self.node) == original
            else:
                assert content(self.node) == held
                np.testing.assert_allclose(in_world(self.node), place, atol=1e-3)

    def drop(self):
        now = bits(self.node)
        dropUndo(self.node)
        assert bits(self.node) == now
        self.steps.clear()


@pytest.mark.parametrize("seed", range(24))
def test_no_sequence_of_hardening_editing_saving_and_undoing_loses_anything_silently(scene, reopen, tmp_path, seed):
    """Of two nodes, whose originals share a file when they are hardened together."""
    random = np.random.default_rng(seed)

    def pick(choices):
        return choices[random.integers(len(choices))]

    transforms = {"Rigid": RIGID, "Stretch": STRETCH, "Warp": grid(count=5, spacing=100)}
    places = [add_transform(scene, transform, name=name) for name, transform in transforms.items()]
    kinds = np.roll(KINDS, seed)[[0, random.integers(1, len(KINDS))]].tolist()
    histories = [History(EVERY_KIND[kind](scene, pick(places)), kind) for kind in kinds]

    def harden_some():
        some = pick([histories, histories, histories[:1], histories[1:]])
        before, chosen = [bits(each.node) for each in some], pick([None, None, None, "RAS"])
        name = pick([name for name in (None, *transforms) if name != before[0][0]])
        to = name and some[0].node.GetScene().GetFirstNodeByName(name)
        harden([each.node for each in some], to, resample=True, grid=chosen)
        for each, state in zip(some, before, strict=True):
            each.note_hardening(state, chosen is not None)

    def edit():
        pick(histories).edit(pick)

    def undo():
        pick(histories).undo()

    def save():
        if (history := pick(histories)).kind in ENDINGS:
            through_file(history.node, tmp_path / f"node.{ENDINGS[history.kind]}")

    def open_again():
        other = reopen(histories[0].node.GetScene(), is_bundle=pick([True, False]))
        for each in histories:
            each.node = other.GetFirstNodeByName(each.kind)

    actions = [*[harden_some] * 3, *[edit] * 3, *[undo] * 3, save, open_again, open_again]
    harden_some()
    for _ in range(12):
        pick([*actions, *actions, pick(histories).drop])()
    for each in histories:
        while each.steps:
            each.undo()
    assert hidden_nodes(histories[0].node.GetScene()) == []
