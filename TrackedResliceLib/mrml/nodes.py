"""Finding nodes in a scene."""

from __future__ import annotations

from collections.abc import Iterator

import slicer
import vtk


def _taken(collection: vtk.vtkCollection) -> list[slicer.vtkMRMLNode]:
    """The scene hands over a new collection, and Python does not know that. It would keep its nodes for ever."""
    if collection.GetReferenceCount() > 1:
        collection.UnRegister(None)
    return list(collection)


def nodesOfClass(scene: slicer.vtkMRMLScene, className: str) -> list[slicer.vtkMRMLNode]:
    return _taken(scene.GetNodesByClass(className))


def isInScene(scene: slicer.vtkMRMLScene, node: slicer.vtkMRMLNode | None) -> bool:
    """A deleted node keeps its ID, which a later node may be given."""
    return node is not None and bool(node.GetID()) and scene.GetNodeByID(node.GetID()) is node


def chainOf(node: slicer.vtkMRMLTransformableNode | None) -> Iterator[slicer.vtkMRMLTransformableNode]:
    """The node and its ancestors, nearest first."""
    while node is not None:
        yield node
        node = node.GetParentTransformNode()


def nodesNamed(scene: slicer.vtkMRMLScene, name: str | None) -> list[slicer.vtkMRMLNode]:
    return _taken(scene.GetNodesByName(name)) if name else []


def referenced(node: slicer.vtkMRMLNode, role: str) -> list[slicer.vtkMRMLNode]:
    scene = node.GetScene()
    ids = (node.GetNthNodeReferenceID(role, index) for index in range(node.GetNumberOfNodeReferences(role)))
    return [found for nodeId in ids if nodeId and scene and (found := scene.GetNodeByID(nodeId)) is not None]


def layersOf(sliceNode: slicer.vtkMRMLSliceNode) -> slicer.vtkMRMLSliceCompositeNode | None:
    scene, layoutName = sliceNode.GetScene(), sliceNode.GetLayoutName()
    return scene.GetSingletonNode(layoutName, "vtkMRMLSliceCompositeNode") if scene and layoutName else None
