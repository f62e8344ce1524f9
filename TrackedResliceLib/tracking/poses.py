"""A link's own matrix, and the identity that senders put in the place of a pose that they lack."""

from __future__ import annotations

import math

import slicer
import vtk

from ..geometry.matrices import Matrix, axesOf, originOf
from ..mrml.placement import ijkToNode

# A simulator may step through the identity. It comes from nearer than this.
_FAR_MM = 10.0
_FAR_COSINE = math.cos(math.radians(10))

_scratch = vtk.vtkMatrix4x4()


def ownPose(node: slicer.vtkMRMLNode) -> Matrix | None:
    """None for a warp, and for a node that is neither a transform nor an image."""
    if node.IsA("vtkMRMLVolumeNode"):
        return ijkToNode(node)
    return matrixOf(node.GetTransformToParent()) if node.IsA("vtkMRMLTransformNode") else None


def matrixOf(transform: vtk.vtkAbstractTransform | None) -> Matrix | None:
    if not isinstance(transform, vtk.vtkLinearTransform):
        return None
    transform.GetMatrix(_scratch)
    pose: Matrix = _scratch.GetData()
    return pose


def isFarFromIdentity(pose: Matrix) -> bool:
    isTurned = any(axis[index] < _FAR_COSINE * math.hypot(*axis) for index, axis in enumerate(axesOf(pose)))
    return isTurned or math.hypot(*originOf(pose)) > _FAR_MM


def identityReason(node: slicer.vtkMRMLNode) -> str:
    return f"{node.GetName()} holds an identity in the place of a pose"
