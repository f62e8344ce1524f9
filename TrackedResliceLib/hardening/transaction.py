"""Applying prepared changes to several nodes: all of them or none."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import slicer

from .kinds.kind import Kind
from .records.recordNodes import Record, addRecord, recordNodesOf, removeRecords
from .records.shelves import Shelves
from .report import Refusal, label, refusing


@dataclass(frozen=True)
class Change:
    node: slicer.vtkMRMLTransformableNode
    kind: Kind[Any]
    before: Any
    after: Any
    parent: slicer.vtkMRMLTransformNode | None
    record: Record | None = None
    spentRecord: slicer.vtkMRMLNode | None = None

    @property
    def isTransform(self) -> bool:
        return isinstance(self.node, slicer.vtkMRMLTransformNode)


def commit(changes: Sequence[Change], verb: str) -> None:
    # Transforms change first and speak first, so that the other nodes take their bearings in the finished tree.
    ordered = sorted(changes, key=lambda change: not change.isTransform)
    with ExitStack() as held:
        for change in reversed(ordered):
            held.enter_context(change.kind.held(change.node))
        with ExitStack() as undo:
            for change in ordered:
                undo.callback(_setParent, change.node, change.node.GetParentTransformNode())
            # While some have their new parent and some their old one, the tree could hold a loop.
            for change in ordered:
                if change.isTransform and change.parent is not change.node.GetParentTransformNode():
                    _setParent(change.node, None)
            shelves = Shelves()
            for change in ordered:
                with refusing(verb, change.node):
                    _apply(change, shelves, undo)
            undo.pop_all()
        # Still held: a later event of its parent would make a restored ROI round its centre anew.
        removeRecords(change.spentRecord for change in ordered if change.spentRecord is not None)
    for change in ordered:
        if change.after is not change.before:
            change.kind.settle(change.node, change.after)


def _apply(change: Change, shelves: Shelves, undo: ExitStack) -> None:
    node = change.node
    if change.after is not change.before:
        undo.callback(change.kind.install, node, change.before)
        change.kind.install(node, change.after)
        node.StorableModified()
        node.Modified()
    if change.parent is not node.GetParentTransformNode():
        undo.callback(_setParent, node, None)
        _setParent(node, change.parent)
    if change.record is not None:
        undo.callback(_dropRecords, node, len(recordNodesOf(node)))
        addRecord(node, change.record, shelves)


def _setParent(node: slicer.vtkMRMLTransformableNode, parent: slicer.vtkMRMLTransformNode | None) -> None:
    node.SetAndObserveTransformNodeID(None if parent is None else parent.GetID())
    if node.GetParentTransformNode() is not parent:
        raise Refusal(f"Slicer would not put it under {label(parent)}. Nothing was changed.")


def _dropRecords(node: slicer.vtkMRMLNode, keep: int) -> None:
    removeRecords(recordNodesOf(node)[keep:])
