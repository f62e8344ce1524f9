"""Undoing the last hardening of each node."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np
import slicer

from .comparing import alike
from .coordinateChange import Move, Tree
from .guards import Nodes, Survey, nodeList
from .kinds import kindOf
from .kinds.kind import Facts, Kind, State
from .records.recordNodes import Record, readRecord, recordNodesOf, watchRecords
from .records.shelves import Shelves
from .records.undo import Undo
from .report import Edited, HardenReport, Refusal, Remarks, label, refusing, reportOf
from .transaction import Change, commit


def unharden(nodes: Nodes, discardEdits: bool = False) -> HardenReport:
    """Undo the last hardening of one node or several: each gets back its former parent and its exact data.

    Edits made since are carried back. Where that cannot be done, `HardenError` is raised and no node has changed.
    With `discardEdits` they are thrown away instead.
    """
    remarks = [Remarks(node) for node in nodeList(nodes)]
    changes, survey, shelves = [], Survey(), Shelves()
    for each in remarks:
        with refusing("unharden", each.node):
            changes.append(_prepare(each, survey, shelves, discardEdits))
    parents = {change.node: change.parent for change in changes}
    for change in changes:
        with refusing("unharden", change.node):
            _requireNoLoop(change, parents)
    commit(changes, "unharden")
    for change in changes:
        watchRecords(change.node.GetScene())
    return reportOf([change.node for change in changes if change.before is not None], remarks)


def _prepare(remarks: Remarks, survey: Survey, shelves: Shelves, discardEdits: bool) -> Change:
    node, kind = remarks.node, kindOf(remarks.node)
    holders = recordNodesOf(node)
    if not holders:
        raise Refusal("it has no hardening on record. Only harden() with reversible=True keeps one.")
    record = readRecord(holders[-1], shelves)
    if (data := record.facts["data"]) is None:
        remarks.note("nothing to undo, because its last hardening left it where it was.")
        return Change(node, kind, None, None, node.GetParentTransformNode(), spentRecord=holders[-1])
    survey.requireOwnData(node)
    _requireParents(node, record)
    move = None if record.facts["matrix"] is None else Move.linear(np.array(record.facts["matrix"]))
    current = kind.capture(node)
    undo = Undo(record.kept, move, _unchangedMove(record, survey.tree, remarks), remarks)
    try:
        restored = _original(kind, current, data, undo) if discardEdits else kind.restored(current, data, undo)
    except Edited as part:
        staying = record.formerParent is record.newParent
        keeping = "leaving it as it is" if staying else f"hardening it to {label(record.formerParent)}"
        raise Refusal(
            f"it was edited ({part}) after it was warped or resampled, and the edits would be lost. "
            f"Keep them by {keeping}, or throw them away with discardEdits=True."
        ) from None
    return Change(node, kind, current, restored, record.formerParent, spentRecord=holders[-1])


def _original(kind: Kind[State], current: State, facts: Facts, undo: Undo) -> State:
    # Version 1 can check its originals only against what is unedited.
    if undo.kept.proofs is None and undo.kept.arrays:
        try:
            kind.restored(current, facts, undo)
        except Edited:
            undo.warnUnproven()
    original = kind.original(current, facts, undo)
    undo.remarks.note("what was kept of it is back, without later edits.")
    return original


def _requireParents(node: slicer.vtkMRMLTransformableNode, record: Record) -> None:
    if record.facts["formerParent"] is not None and record.formerParent is None:
        raise Refusal(
            f'its former parent "{record.facts["formerParent"]}" was deleted. '
            "Harden it to another transform instead, or open a scene that was saved before the deletion."
        )
    if node.GetParentTransformNode() is not record.newParent:
        raise Refusal(
            f"it was hardened to {label(record.newParent)}, and has since been moved to "
            f"{label(node.GetParentTransformNode())}. Put it back first."
        )


def _requireNoLoop(change: Change, parents: dict[slicer.vtkMRMLNode, slicer.vtkMRMLTransformNode | None]) -> None:
    ancestor, seen = change.parent, [change.node]
    while ancestor is not None and ancestor not in seen:
        seen.append(ancestor)
        ancestor = parents.get(ancestor, ancestor.GetParentTransformNode())
    if ancestor is change.node:
        raise Refusal(f"its former parent {label(change.parent)} now lies under it. Move that away first.")


def _unchangedMove(record: Record, tree: Tree, remarks: Remarks) -> Move | None:
    then = record.facts.get("warp") or [record.facts["matrix"]]
    with suppress(Refusal):
        move = tree.between(record.formerParent, record.newParent)
        if len(move.steps) == len(then) and all(map(partial(alike, tolerance=1e-4), move.signature(), then)):
            return move
        remarks.warn("it moves in the world, because the transforms above it have changed since it was hardened.")
    return None
