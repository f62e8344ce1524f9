"""Undoing the last hardening of each node."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import slicer

from .comparing import alike
from .coordinateChange import Move
from .guards import Nodes, nodeList, requireOwnData
from .kinds import kindOf
from .records.recordNodes import Record, readRecord, recordNodesOf, watchRecords
from .report import Edited, HardenReport, Refusal, Remarks, label, refusing, reportOf
from .transaction import Change, commit


def unharden(nodes: Nodes) -> HardenReport:
    """Undo the last hardening of one node or several: each gets back its former parent and its exact data.

    Edits made since are carried back. Where that cannot be done, `HardenError` is raised and no node has changed.
    """
    remarks = [Remarks(node) for node in nodeList(nodes)]
    changes = []
    for each in remarks:
        with refusing("unharden", each.node):
            changes.append(_prepare(each))
    for change in changes:
        with refusing("unharden", change.node):
            _requireNoLoop(change, {other.node: other.parent for other in changes})
    commit(changes, "unharden")
    for change in changes:
        watchRecords(change.node.GetScene())
    return reportOf([change.node for change in changes if change.before is not None], remarks)


def _prepare(remarks: Remarks) -> Change:
    node, kind = remarks.node, kindOf(remarks.node)
    holders = recordNodesOf(node)
    if not holders:
        raise Refusal("it has no hardening on record. Only harden() with reversible=True keeps one.")
    record = readRecord(holders[-1])
    if record.facts["data"] is None:
        remarks.note("nothing to undo, because its last hardening left it where it was.")
        return Change(node, kind, None, None, node.GetParentTransformNode(), spentRecord=holders[-1])
    requireOwnData(node)
    _requireParents(node, record)
    move = None if record.facts["matrix"] is None else Move.linear(np.array(record.facts["matrix"]))
    current = kind.capture(node)
    try:
        restored = kind.restored(current, record.facts["data"], record.kept, move, remarks)
    except Edited as part:
        raise Refusal(
            f"it was edited ({part}) after a non-linear transform was hardened into it, and the edits would be lost. "
            f"Take them back first, or keep them by hardening it to {label(record.formerParent)}."
        ) from None
    _warnIfItMoves(record, remarks)
    return Change(node, kind, current, restored, record.formerParent, spentRecord=holders[-1])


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


def _warnIfItMoves(record: Record, remarks: Remarks) -> None:
    then = record.facts.get("warp") or [record.facts["matrix"]]
    with suppress(Refusal):
        now = Move.between(record.formerParent, record.newParent).signature()
        if len(now) != len(then) or not all(alike(*parts, 1e-4) for parts in zip(now, then, strict=True)):
            remarks.warn("it moves in the world, because the transforms above it have changed since it was hardened.")
