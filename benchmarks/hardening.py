"""Hardening a model against Slicer's own call, and hardening a large volume against a small one."""

import math
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import slicer
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from TrackedResliceLib import harden
from TrackedResliceLib.standalone.workspace import Workspace

_POINT_COUNTS = (1_000_000, 5_000_000)
_SMALL, _LARGE = 32, 512


def measure() -> list[tuple[str, float, str]]:
    """What was measured, the ratio, and its target."""
    with Workspace() as workspace:
        parent = workspace.scene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
        pose = vtk.vtkTransform()
        pose.Translate(12, -4, 7)
        pose.RotateWXYZ(37, 1, 2, 3)
        parent.SetMatrixTransformToParent(pose.GetMatrix())
        return [*(_modelRow(parent, count) for count in _POINT_COUNTS), *_volumeRows(parent)]


def _modelRow(parent: slicer.vtkMRMLTransformNode, pointCount: int) -> tuple[str, float, str]:
    sphere = vtk.vtkSphereSource()
    sphere.SetThetaResolution(math.isqrt(pointCount))
    sphere.SetPhiResolution(math.isqrt(pointCount) + 2)
    sphere.Update()

    def seconds(action: Callable[[slicer.vtkMRMLNode], object]) -> float:
        mesh = vtk.vtkPolyData()
        mesh.DeepCopy(sphere.GetOutput())
        model = parent.GetScene().AddNewNodeByClass("vtkMRMLModelNode")
        model.SetAndObserveMesh(mesh)
        return _secondsUnder(parent, model, action)

    # In turns, so that a change in the machine's load meets both.
    stock, ours = zip(*((seconds(lambda node: node.HardenTransform()), seconds(harden)) for _ in range(5)), strict=True)
    what = f"hardening a model of {pointCount:,} points with its undo record: speed against HardenTransform"
    return what, min(stock) / min(ours), "at least 2.5"


def _volumeRows(parent: slicer.vtkMRMLTransformNode) -> list[tuple[str, float, str]]:
    images = [_image(side) for side in (_SMALL, _LARGE)]

    def volumeOf(image: vtk.vtkImageData) -> slicer.vtkMRMLScalarVolumeNode:
        volume = parent.GetScene().AddNewNodeByClass("vtkMRMLScalarVolumeNode")
        volume.SetAndObserveImageData(image)
        return volume

    turns = ([_secondsUnder(parent, volumeOf(image), harden) for image in images] for _ in range(30))
    smallTime, largeTime = (min(times) for times in zip(*turns, strict=True))
    smallBytes, largeBytes = (_addedBytes(parent, volumeOf(image)) for image in images)
    what = f"hardening a volume of {_LARGE}³ voxels against {_SMALL}³"
    return [
        (f"{what}: time", largeTime / smallTime, "at most 1.2"),
        (f"{what}: memory", largeBytes / smallBytes, "at most 1.2"),
    ]


def _image(side: int) -> vtk.vtkImageData:
    image = vtk.vtkImageData()
    image.SetDimensions(side, side, side)
    image.AllocateScalars(vtk.VTK_SHORT, 1)
    image.GetPointData().GetScalars().Fill(1)
    return image


def _secondsUnder(
    parent: slicer.vtkMRMLTransformNode, node: slicer.vtkMRMLNode, action: Callable[[slicer.vtkMRMLNode], object]
) -> float:
    node.SetAndObserveTransformNodeID(parent.GetID())
    start = time.process_time()
    action(node)
    seconds = time.process_time() - start
    node.GetScene().RemoveNode(node)
    return seconds


def _addedBytes(parent: slicer.vtkMRMLTransformNode, volume: slicer.vtkMRMLScalarVolumeNode) -> int:
    """Python's and numpy's peak, and any voxels that VTK holds anew, which tracemalloc cannot see."""
    scene, voxels = parent.GetScene(), vtk_to_numpy(volume.GetImageData().GetPointData().GetScalars())
    volume.SetAndObserveTransformNodeID(parent.GetID())
    tracemalloc.start()
    try:
        harden(volume)
        added = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    hardened = vtk_to_numpy(volume.GetImageData().GetPointData().GetScalars())
    added += 0 if np.shares_memory(hardened, voxels) else hardened.nbytes
    added += sum(1024 * kept.GetMesh().GetActualMemorySize() for kept in scene.GetNodesByClass("vtkMRMLModelNode"))
    scene.RemoveNode(volume)
    return added
