"""Undo records, as hidden nodes of the scene. Their format is described in docs/scenes.md and must stay readable."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import slicer
import vtk

from ...mrml.arrays import view
from ...mrml.modifying import modifying
from ...mrml.nodes import nodesOfClass
from ..report import Refusal, label
from .originals import Kept, Proof
from .shelves import Shelves, addHidden, takeOff

VERSION = 2
_ATTRIBUTE, _PROOFS = "TrackedReslice.Hardening", "TrackedReslice.Originals"
_RECORDS = "TrackedReslice.hardening"
_OWNER, _FORMER_PARENT, _NEW_PARENT, _ORIGINALS = "owner", "formerParent", "newParent", "originals"


@dataclass(frozen=True)
class Record:
    facts: dict[str, Any]
    kept: Kept
    formerParent: slicer.vtkMRMLTransformNode | None
    newParent: slicer.vtkMRMLTransformNode | None


def canUnharden(node: slicer.vtkMRMLNode | None) -> bool:
    """Whether the node has a hardening on record. `unharden` may still refuse, and then says why."""
    return node is not None and bool(recordNodesOf(node))


def recordNodesOf(node: slicer.vtkMRMLNode) -> list[slicer.vtkMRMLNode]:
    """Oldest first. A clone inherits its model's references, but does not own those records."""
    if node.GetScene() is None:
        return []
    holders = [node.GetNthNodeReference(_RECORDS, index) for index in range(node.GetNumberOfNodeReferences(_RECORDS))]
    return [holder for holder in holders if holder is not None and holder.GetNodeReferenceID(_OWNER) == node.GetID()]


def addRecord(node: slicer.vtkMRMLNode, record: Record, shelves: Shelves) -> None:
    text = json.dumps({"version": VERSION, **record.facts})
    watchRecords(node.GetScene())
    holder = addHidden(slicer.vtkMRMLScriptedModuleNode(), node, "hardening")
    with modifying(holder):
        holder.SetAttribute(_ATTRIBUTE, text)
        holder.SetAttribute(_PROOFS, json.dumps(record.kept.proofs))
        for role, other in ((_OWNER, node), (_FORMER_PARENT, record.formerParent), (_NEW_PARENT, record.newParent)):
            if other is not None:
                holder.SetNodeReferenceID(role, other.GetID())
        node.AddNodeReferenceID(_RECORDS, holder.GetID())
        if record.kept.arrays:
            holder.SetNodeReferenceID(_ORIGINALS, shelves.put(record.kept.arrays, node).GetID())


def readRecord(holder: slicer.vtkMRMLNode, shelves: Shelves) -> Record:
    try:
        facts = json.loads(holder.GetAttribute(_ATTRIBUTE))
        version = facts["version"]
    except (TypeError, ValueError, KeyError):
        raise Refusal(f"its record {label(holder)} is damaged. Open a saved copy of the scene.") from None
    if version not in (1, VERSION):
        raise Refusal(f"its record has format {version}, and this version reads {VERSION}. Update TrackedReslice.")
    kept = Kept(shelves.arraysOn(holder.GetNodeReference(_ORIGINALS)), None if version == 1 else _proofsOf(holder))
    return Record(facts, kept, holder.GetNodeReference(_FORMER_PARENT), holder.GetNodeReference(_NEW_PARENT))


def bytesOf(holder: slicer.vtkMRMLNode, shelves: Shelves) -> int:
    """The size of a record with its originals, before any compression."""
    arrays = shelves.arraysOn(holder.GetNodeReference(_ORIGINALS))
    own = (arrays[name] for name in _namesOf(holder, shelves) if name in arrays)
    return len(holder.GetAttribute(_ATTRIBUTE) or "") + sum(view(array).nbytes for array in own)


def removeRecords(holders: Iterable[slicer.vtkMRMLNode]) -> None:
    shelves, names = Shelves(), dict[slicer.vtkMRMLModelNode, set[str]]()
    for holder in holders:
        if (shelf := holder.GetNodeReference(_ORIGINALS)) is not None:
            names.setdefault(shelf, set()).update(_namesOf(holder, shelves))
        holder.GetScene().RemoveNode(holder)
    for shelf, unused in names.items():
        takeOff(shelf, unused)


def ownersOfRecords(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLNode]:
    owners = (holder.GetNodeReference(_OWNER) for holder in _holdersIn(scene))
    return list(dict.fromkeys(owner for owner in owners if owner is not None))


def watchRecords(scene: slicer.vtkMRMLScene) -> None:
    """From now on, deleting a node deletes its records. Those of nodes deleted earlier go at once."""
    if getattr(scene, "hardeningRecordsAreWatched", False):
        return
    scene.hardeningRecordsAreWatched = True
    scene.AddObserver(scene.NodeAboutToBeRemovedEvent, _onNodeAboutToBeRemoved)
    scene.AddObserver(scene.EndImportEvent, _removeOrphans)
    _removeOrphans(scene)


@vtk.calldata_type(vtk.VTK_OBJECT)  # type: ignore[untyped-decorator]
def _onNodeAboutToBeRemoved(scene: slicer.vtkMRMLScene | None, event: str, node: slicer.vtkMRMLNode) -> None:
    # A scene that is being destroyed arrives as None.
    if scene is not None and not scene.IsClosing():
        removeRecords(recordNodesOf(node))


def _removeOrphans(scene: slicer.vtkMRMLScene, event: str = "") -> None:
    if not scene.IsImporting():
        removeRecords([holder for holder in _holdersIn(scene) if holder.GetNodeReference(_OWNER) is None])


def _holdersIn(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLNode]:
    return [node for node in nodesOfClass(scene, "vtkMRMLScriptedModuleNode") if node.GetAttribute(_ATTRIBUTE)]


def _proofsOf(holder: slicer.vtkMRMLNode) -> dict[str, Proof]:
    try:
        return dict(json.loads(holder.GetAttribute(_PROOFS)))
    except (TypeError, ValueError):
        return {}


def _namesOf(holder: slicer.vtkMRMLNode, shelves: Shelves) -> Iterable[str]:
    """Of the record's arrays. In version 1 it has a shelf to itself."""
    return _proofsOf(holder) if holder.GetAttribute(_PROOFS) else shelves.arraysOn(holder.GetNodeReference(_ORIGINALS))
