"""A volume's own axis-aligned coordinates, for code that ignores image orientation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import slicer
import vtk

from ..errors import HardenError
from ..mrml.arrays import Array
from .coordinateChange import Move, isSkewed
from .guards import Nodes, Survey, nodeList
from .kinds import kindOf
from .kinds.kind import Job
from .meshes.moving import movedMesh
from .orientation import requireVolume
from .records.shelves import removeNode
from .report import Refusal, Remarks, label, refusing
from .transaction import Change, commit
from .voxels.lattice import Grid, Lattice, hasVoxels
from .voxels.targets import Targets

_VERB = "make a local copy of"


class LocalFrame:
    """Copies of a volume and of other nodes in the coordinates IJK × spacing + origin."""

    def __init__(self, volume: slicer.vtkMRMLVolumeNode) -> None:
        self._originals: list[slicer.vtkMRMLNode] = []
        self._copies: list[slicer.vtkMRMLNode] = []
        self._returned: list[slicer.vtkMRMLNode] = []
        self._remarks = [Remarks(volume)]
        with refusing(_VERB, volume):
            toWorld = Move.between(volume.GetParentTransformNode(), None).matrix
            if toWorld is None:
                raise Refusal("it lies under a non-linear transform. Harden it with resample=True first.")
            if not hasVoxels(volume.GetImageData()):
                raise Refusal("it has no voxels. Give it an image first.")
            inWorld = Lattice.of(volume).moved(toWorld)
        if isSkewed(Grid(inWorld, volume.GetImageData().GetExtent()).edges):
            self._remarks[0].warn("its axes are not at right angles, so local lengths and angles are not true.")
        self._lattice = replace(inWorld, directions=np.eye(3))
        self._toLocal: Array = self._lattice.matrix @ np.linalg.inv(inWorld.matrix)
        self.volume: slicer.vtkMRMLVolumeNode = None
        self.nodes: tuple[slicer.vtkMRMLNode, ...] = ()

    @property
    def worldToLocal(self) -> Array:
        """A 4x4 array. It mirrors if the volume is left-handed, and shears if the volume is sheared."""
        return self._toLocal.copy()

    @property
    def imageData(self) -> vtk.vtkImageData:
        """The voxels of `volume` with its spacing and origin, which a volume node keeps apart from its image."""
        image = vtk.vtkImageData()
        image.ShallowCopy(self.volume.GetImageData())
        image.SetSpacing(self.volume.GetSpacing())
        image.SetOrigin(self.volume.GetOrigin())
        return image

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(sentence for remarks in self._remarks for sentence in remarks.warnings)

    def toWorld(self, result: Any) -> Any:
        """Bring a result back from local coordinates, and return it.

        A node is changed in place, and stays in the scene even if it is one of the copies. A VTK mesh or an array of
        points is returned as a new one.
        """
        localToWorld = Move.linear(self._toLocal).inverse()
        if isinstance(result, slicer.vtkMRMLNode):
            return self._returnNode(result, localToWorld)
        if isinstance(result, (vtk.vtkPolyData, vtk.vtkUnstructuredGrid)):
            with refusing("bring back a mesh to", self._originals[0]):
                return movedMesh(result, localToWorld, self._remarks[0])
        try:
            points = np.array(result, dtype=float)
        except (TypeError, ValueError):
            points = np.zeros(0)
        if points.shape[-1:] != (3,):
            raise HardenError(f"toWorld takes a node, a VTK mesh or points in threes, and not {type(result).__name__}.")
        return localToWorld.points(points)

    def _returnNode(self, node: slicer.vtkMRMLNode, localToWorld: Move) -> slicer.vtkMRMLNode:
        nodeList(node)
        with refusing("bring back", node):
            if node in self._originals or node in self._returned:
                raise Refusal("it is in world coordinates already. Pass a result that was made from the copies.")
            kindOf(node)
            Survey().requireOwnData(node)
            self._move(node, Move.between(node.GetParentTransformNode(), None).then(localToWorld), Remarks(node))
        self._returned.append(node)
        return node

    def _fill(self, volume: slicer.vtkMRMLVolumeNode, nodes: list[slicer.vtkMRMLNode]) -> None:
        self.volume = self._addCopy(volume)
        self._lattice.applyTo(self.volume)  # Exactly the identity, for code that checks.
        self.nodes = tuple(self._addCopy(node) for node in nodes)

    def _addCopy(self, node: slicer.vtkMRMLNode) -> slicer.vtkMRMLNode:
        with refusing(_VERB, node):
            kindOf(node)
            copy = node.NewInstance()
            self._originals.append(node)
            self._copies.append(copy)
            if node.IsA("vtkMRMLDiffusionWeightedVolumeNode"):  # It copies its gradients only with its references.
                copy.Copy(node)
                copy.RemoveNodeReferenceIDs(None)
                node.GetScene().AddNode(copy)
            else:
                node.GetScene().AddNode(copy).CopyContent(node)
            for name in copy.GetAttributeNames():
                if name.endswith("TransformStatus"):
                    copy.RemoveAttribute(name)
            copy.SetName(node.GetScene().GenerateUniqueName(f"{node.GetName()} local"))
            toWorld = Move.between(node.GetParentTransformNode(), None)
            self._move(copy, toWorld.then(Move.linear(self._toLocal)), Remarks(node))
        return copy

    def _move(self, node: slicer.vtkMRMLNode, move: Move, remarks: Remarks) -> None:
        kind = kindOf(node)
        before = kind.capture(node)
        job = Job(move, False, remarks, Targets().enter(kind.grids(before), move))
        commit([Change(node, kind, before, kind.moved(before, job), None)], "move")
        self._remarks.append(remarks)

    def _close(self) -> None:
        for copy in self._copies:
            if copy not in self._returned and copy.GetScene() is not None:
                removeNode(copy)


@contextmanager
def localFrame(volume: slicer.vtkMRMLVolumeNode, nodes: Nodes = ()) -> Iterator[LocalFrame]:
    """Yield axis-aligned copies of a volume and of other nodes. They leave the scene when the block ends."""
    requireVolume(volume)
    others = nodeList(nodes)
    for node in (*nodeList(volume), *others):
        if node.GetScene() is not volume.GetScene():
            raise HardenError(f"{label(node)} is not in the scene of {label(volume)}.")
    frame = LocalFrame(volume)
    try:
        frame._fill(volume, others)
        yield frame
    finally:
        frame._close()
