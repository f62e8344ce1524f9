"""Undo records, as hidden nodes of the scene. Their format is described in docs/scenes.md and must stay readable."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import slicer
import vtk

from ..report import Refusal, label
from .originals import Kept

VERSION = 1
_ATTRIBUTE = "TrackedReslice.Hardening"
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


def addRecord(node: slicer.vtkMRMLNode, record: Record) -> None:
    text = json.dumps({"version": VERSION, **record.facts})
    watchRecords(node.GetScene())
    holder = _addHidden(slicer.vtkMRMLScriptedModuleNode(), node, "hardening")
    holder.SetAttribute(_ATTRIBUTE, text)
    for role, other in ((_OWNER, node), (_FORMER_PARENT, record.formerParent), (_NEW_PARENT, record.newParent)):
        if other is not None:
            holder.SetNodeReferenceID(role, other.GetID())
    node.AddNodeReferenceID(_RECORDS, holder.GetID())
    if record.kept.arrays:
        holder.SetNodeReferenceID(_ORIGINALS, _addOriginals(record.kept, node).GetID())


def readRecord(holder: slicer.vtkMRMLNode) -> Record:
    try:
        facts = json.loads(holder.GetAttribute(_ATTRIBUTE))
        version = facts["version"]
    except (TypeError, ValueError, KeyError):
        raise Refusal(f"its record {label(holder)} is damaged. Open a saved copy of the scene.") from None
    if version != VERSION:
        raise Refusal(f"its record has format {version}, and this version reads {VERSION}. Update TrackedReslice.")
    kept, originals = Kept(), holder.GetNodeReference(_ORIGINALS)
    if originals is not None and originals.GetMesh() is not None:
        data = originals.GetMesh().GetFieldData()
        kept.arrays = {data.GetArrayName(index): data.GetArray(index) for index in range(data.GetNumberOfArrays())}
    return Record(facts, kept, holder.GetNodeReference(_FORMER_PARENT), holder.GetNodeReference(_NEW_PARENT))


def removeRecord(holder: slicer.vtkMRMLNode) -> None:
    originals = holder.GetNodeReference(_ORIGINALS)
    if originals is not None:
        removeNode(originals)
    holder.GetScene().RemoveNode(holder)


def removeNode(node: slicer.vtkMRMLDisplayableNode) -> None:
    """Remove a node with its display and storage nodes, which only the application would remove by itself."""
    scene = node.GetScene()
    helpers = [node.GetNthDisplayNode(index) for index in range(node.GetNumberOfDisplayNodes())]
    helpers += [node.GetNthStorageNode(index) for index in range(node.GetNumberOfStorageNodes())]
    for each in (node, *helpers):
        if each is not None and each.GetScene() is not None:
            scene.RemoveNode(each)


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
        for holder in recordNodesOf(node):
            removeRecord(holder)


def _removeOrphans(scene: slicer.vtkMRMLScene, event: str = "") -> None:
    if scene.IsImporting():
        return
    for holder in list(scene.GetNodesByClass("vtkMRMLScriptedModuleNode")):
        if holder.GetAttribute(_ATTRIBUTE) and holder.GetNodeReference(_OWNER) is None:
            removeRecord(holder)


def _addHidden(hidden: slicer.vtkMRMLNode, owner: slicer.vtkMRMLNode, purpose: str) -> slicer.vtkMRMLNode:
    hidden.SetName(f"TrackedReslice {purpose}")
    hidden.SetHideFromEditors(True)
    hidden.SetSaveWithScene(owner.GetSaveWithScene())
    return owner.GetScene().AddNode(hidden)


def _addOriginals(kept: Kept, owner: slicer.vtkMRMLNode) -> slicer.vtkMRMLModelNode:
    """Field data in a .vtp file is the one thing that Slicer saves and loads without converting it."""
    mesh, points = vtk.vtkPolyData(), vtk.vtkPoints()
    points.InsertNextPoint(0, 0, 0)  # A mesh without points is not written.
    mesh.SetPoints(points)
    for array in kept.arrays.values():
        mesh.GetFieldData().AddArray(array)
    storage = slicer.vtkMRMLModelStorageNode()
    storage.SetCoordinateSystem(storage.CoordinateSystemRAS)
    storage.SetDefaultWriteFileExtension("vtp")
    storage.SetUseCompression(True)  # Without it the file is text, with fewer digits.
    originals = _addHidden(slicer.vtkMRMLModelNode(), owner, "originals")
    originals.SetAndObserveMesh(mesh)
    originals.SetAndObserveStorageNodeID(_addHidden(storage, owner, "originals file").GetID())
    return originals
