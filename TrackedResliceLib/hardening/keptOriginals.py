"""What a scene keeps for undo: saying so, listing it, and removing it."""

from __future__ import annotations

import slicer

from .guards import Nodes, nodeList
from .records.recordNodes import bytesOf, ownersOfRecords, recordNodesOf, removeRecords
from .records.shelves import Shelves
from .report import HardenReport, Remarks, reportOf, sizeText
from .transaction import Change

IS_KEPT = (
    "is kept in the scene, and goes to whoever gets the scene, even what you erase later. Remove it with dropUndo()."
)


def dropUndo(nodes: Nodes) -> HardenReport:
    """Remove every record and kept original of one node or several, for good. The nodes stay as they are."""
    remarks, shelves = [Remarks(node) for node in nodeList(nodes)], Shelves()
    sizes = {each.node: _bytesKeptOf(each.node, shelves) for each in remarks if recordNodesOf(each.node)}
    for each in remarks:
        if each.node in sizes:
            each.note(
                f"{sizeText(sizes[each.node])} that were kept for undo are gone, but not from files saved earlier."
            )
        else:
            each.note("nothing was kept for undo.")
    removeRecords([holder for node in sizes for holder in recordNodesOf(node)])
    return reportOf(list(sizes), remarks)


def keptForUndo(scene: slicer.vtkMRMLScene) -> dict[slicer.vtkMRMLNode, int]:
    """Each node that has a record, with the bytes that are kept for it."""
    shelves = Shelves()
    return {node: _bytesKeptOf(node, shelves) for node in ownersOfRecords(scene)}


def noteWhatIsKept(changes: list[Change], remarks: list[Remarks]) -> None:
    shelves = Shelves()
    for change, each in zip(changes, remarks, strict=True):
        record = change.record
        if record is not None and record.facts["data"] and (record.kept.arrays or change.kind.hasDataInFacts):
            each.note(f"its original ({sizeText(bytesOf(recordNodesOf(change.node)[-1], shelves))}) {IS_KEPT}")


def _bytesKeptOf(node: slicer.vtkMRMLNode, shelves: Shelves) -> int:
    return sum(bytesOf(holder, shelves) for holder in recordNodesOf(node))
