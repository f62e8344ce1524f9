"""Taking away what a file brought, without taking anything of the user's along."""

from __future__ import annotations

from collections.abc import Collection

import slicer

from ...mrml.nodes import isInScene, nodesOfClass
from ...mrml.notes import readNotes


def nodesNoted(scene: slicer.vtkMRMLScene, className: str, role: str) -> dict[slicer.vtkMRMLNode, dict[str, str]]:
    """Notes are saved with the scene, so a file's nodes are known after a Reload and in a later session too."""
    return {node: notes for node in nodesOfClass(scene, className) if (notes := readNotes(node, role))}


def usersOf(node: slicer.vtkMRMLNode, ignored: Collection[slicer.vtkMRMLNode] = ()) -> list[slicer.vtkMRMLNode]:
    """Nodes that hang under it or refer to it. What is not saved, such as the tool's model, is nobody's work."""
    return [
        other
        for other in node.GetScene().GetNodes()
        if other is not node
        and other not in ignored
        and other.GetSaveWithScene()
        and other.HasNodeReferenceID(None, node.GetID())
    ]


def remove(scene: slicer.vtkMRMLScene, node: slicer.vtkMRMLNode) -> None:
    """With its display and storage nodes, which only the application's logics would take along."""
    parts = [node]
    if node.IsA("vtkMRMLDisplayableNode"):
        parts += map(node.GetNthDisplayNode, range(node.GetNumberOfDisplayNodes()))
        parts += map(node.GetNthStorageNode, range(node.GetNumberOfStorageNodes()))
    for part in parts:
        if isInScene(scene, part):
            scene.RemoveNode(part)
