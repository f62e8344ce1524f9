"""The hidden models that hold the originals. The nodes of one call share one, since each costs the whole scene time."""

from __future__ import annotations

import uuid
from collections.abc import Collection, Mapping

import slicer
import vtk


class Shelves:
    """For the length of one call."""

    def __init__(self) -> None:
        self._new: dict[tuple[slicer.vtkMRMLScene, bool], tuple[slicer.vtkMRMLModelNode, vtk.vtkFieldData]] = {}
        self._read: dict[slicer.vtkMRMLModelNode, dict[str, vtk.vtkDataArray]] = {}

    def put(self, arrays: Mapping[str, vtk.vtkDataArray], owner: slicer.vtkMRMLNode) -> slicer.vtkMRMLModelNode:
        key = owner.GetScene(), bool(owner.GetSaveWithScene())
        if key not in self._new:
            shelf = _addShelf(owner)
            self._new[key] = shelf, shelf.GetMesh().GetFieldData()
        shelf, data = self._new[key]
        for name, array in arrays.items():
            data.AddArray(array)  # Still without a name, which VTK would compare with every other.
            array.SetName(name)
        return shelf

    def arraysOn(self, shelf: slicer.vtkMRMLModelNode | None) -> dict[str, vtk.vtkDataArray]:
        if shelf not in self._read:
            data = _dataOf(shelf)
            arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
            self._read[shelf] = {array.GetName(): array for array in arrays if array is not None}
        return self._read[shelf]


def takeOff(shelf: slicer.vtkMRMLModelNode, names: Collection[str]) -> None:
    """An empty shelf leaves the scene."""
    data = _dataOf(shelf)
    for index in reversed(range(data.GetNumberOfArrays())):
        if data.GetArrayName(index) in names:
            data.RemoveArray(index)
    shelf.StorableModified()
    if not data.GetNumberOfArrays():
        removeNode(shelf)


def addHidden(hidden: slicer.vtkMRMLNode, owner: slicer.vtkMRMLNode, purpose: str) -> slicer.vtkMRMLNode:
    hidden.SetName(f"TrackedReslice {purpose}")
    hidden.SetHideFromEditors(True)
    hidden.SetSaveWithScene(owner.GetSaveWithScene())
    return owner.GetScene().AddNode(hidden)


def removeNode(node: slicer.vtkMRMLDisplayableNode) -> None:
    """Remove a node with its display and storage nodes, which only the application would remove by itself."""
    scene = node.GetScene()
    helpers = [node.GetNthDisplayNode(index) for index in range(node.GetNumberOfDisplayNodes())]
    helpers += [node.GetNthStorageNode(index) for index in range(node.GetNumberOfStorageNodes())]
    for each in (node, *helpers):
        if each is not None and each.GetScene() is not None:
            scene.RemoveNode(each)


def _dataOf(shelf: slicer.vtkMRMLModelNode | None) -> vtk.vtkFieldData:
    mesh = None if shelf is None else shelf.GetMesh()
    return vtk.vtkFieldData() if mesh is None else mesh.GetFieldData()


def _addShelf(owner: slicer.vtkMRMLNode) -> slicer.vtkMRMLModelNode:
    """Field data in a .vtp file is the one thing that Slicer saves and loads without converting it."""
    mesh, points = vtk.vtkPolyData(), vtk.vtkPoints()
    points.InsertNextPoint(0, 0, 0)  # A mesh without points is not written.
    mesh.SetPoints(points)
    storage = slicer.vtkMRMLModelStorageNode()
    storage.SetCoordinateSystem(storage.CoordinateSystemRAS)
    storage.SetDefaultWriteFileExtension("vtp")
    storage.SetUseCompression(True)  # Without it the file is text, with fewer digits.
    # Slicer chooses the folder and keeps this name, so no scene ever opens the originals of another.
    storage.SetFileName(f"originals-{uuid.uuid4().hex}.vtp")
    shelf = addHidden(slicer.vtkMRMLModelNode(), owner, "originals")
    shelf.SetAndObserveMesh(mesh)
    shelf.SetAndObserveStorageNodeID(addHidden(storage, owner, "originals file").GetID())
    return shelf
