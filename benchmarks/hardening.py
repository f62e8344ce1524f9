"""Hardening against Slicer's own call, and large jobs against small ones."""

import math
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import slicer
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

from TrackedResliceLib import harden, unharden
from TrackedResliceLib.mrml.arrays import imageOf
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.standalone.workspace import Workspace

from .rig import Row

_POINT_COUNTS = (1_000_000, 5_000_000)
_SMALL, _LARGE = 32, 512


def measure() -> list[Row]:
    """What was measured, the ratio, and its target."""
    with Workspace() as workspace:
        rigid, warp = _addRigid(workspace.scene), _addWarp(workspace.scene, 32)
        rows = []
        for count in _POINT_COUNTS:
            what = f"hardening a model of {count:,} points with its undo record: speed against HardenTransform"
            rows.append((what, 1 / _againstStock(rigid, count), "at least 2.5"))
        what = f"warping a model of {_POINT_COUNTS[0]:,} points with its undo record: time against HardenTransform"
        rows += [(what, _againstStock(warp, _POINT_COUNTS[0]), "at most 3"), *_volumeRows(rigid)]
    for what, count, add in (("small models", 100, _addModels), ("control points", 1000, _addPoints)):
        # The small job runs ten times in a turn, or the best of its short runs would dodge the machine's load.
        run = partial(_hardenAndUndo, _addRigid, add)
        turns = [[np.mean([run(count) for _ in range(10)], axis=0), run(10 * count)] for _ in range(5)]
        few, many = np.min(turns, axis=0)
        for verb, ratio in zip(("hardening", "undoing"), many / few, strict=True):
            rows.append((f"{verb} {10 * count:,} {what} against {count:,}", ratio, "at most 12"))
    turns = [[_hardenAndUndo(partial(_addWarp, side=200), _addModels, size) for size in (1, 10)] for _ in range(3)]
    one, ten = np.min(turns, axis=0).sum(axis=1)
    return [*rows, ("hardening and undoing ten small models under a warp of 200³ against one", ten / one, "at most 2")]


def _addRigid(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLTransformNode:
    pose = vtk.vtkTransform()
    pose.Translate(12, -4, 7)
    pose.RotateWXYZ(37, 1, 2, 3)
    node = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
    node.SetMatrixTransformToParent(pose.GetMatrix())
    return node


def _addWarp(scene: slicer.vtkMRMLScene, side: int) -> slicer.vtkMRMLTransformNode:
    wave = 0.02 * np.sin(np.linspace(0, 6, side))
    field = imageOf(np.stack(np.meshgrid(wave, wave, wave), axis=-1))
    field.SetOrigin(-1, -1, -1)
    field.SetSpacing([2 / side] * 3)
    warp = slicer.vtkOrientedGridTransform()
    warp.SetInterpolationModeToCubic()
    warp.SetDisplacementGridData(field)
    node = scene.AddNewNodeByClass("vtkMRMLGridTransformNode")
    node.SetAndObserveTransformToParent(warp)
    return node


def _addModels(scene: slicer.vtkMRMLScene, count: int) -> list[slicer.vtkMRMLNode]:
    models = [scene.AddNewNodeByClass("vtkMRMLModelNode", "Model") for _ in range(count)]
    for model in models:
        sphere = vtk.vtkSphereSource()
        sphere.Update()
        model.SetAndObserveMesh(sphere.GetOutput())
    return models


def _addPoints(scene: slicer.vtkMRMLScene, count: int) -> list[slicer.vtkMRMLNode]:
    points, node = vtk.vtkPoints(), scene.AddNewNodeByClass("vtkMRMLMarkupsFiducialNode")
    points.SetData(numpy_to_vtk(np.random.default_rng(0).random((count, 3)), deep=True))
    node.SetControlPointPositionsWorld(points)
    return [node]


def _hardenAndUndo(
    addParent: Callable[[slicer.vtkMRMLScene], slicer.vtkMRMLTransformNode],
    addNodes: Callable[[slicer.vtkMRMLScene, int], list[slicer.vtkMRMLNode]],
    count: int,
) -> list[float]:
    """The seconds of each, in a scene of their own."""
    with Workspace() as workspace:
        parent, nodes = addParent(workspace.scene), addNodes(workspace.scene, count)
        for node in nodes:
            node.SetAndObserveTransformNodeID(parent.GetID())
        seconds = [_seconds(action, nodes) for action in (harden, unharden)]
        workspace.scene.Clear()
        return seconds


def _againstStock(parent: slicer.vtkMRMLTransformNode, pointCount: int) -> float:
    """Our time over Slicer's."""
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
    return float(min(ours) / min(stock))


def _volumeRows(parent: slicer.vtkMRMLTransformNode) -> list[Row]:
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
    seconds = _seconds(action, node)
    node.GetScene().RemoveNode(node)
    return seconds


def _seconds(action: Callable[[Any], object], nodes: Any) -> float:
    return timeit.timeit(partial(action, nodes), timer=time.process_time, number=1)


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
    added += sum(1024 * kept.GetMesh().GetActualMemorySize() for kept in nodesOfClass(scene, "vtkMRMLModelNode"))
    scene.RemoveNode(volume)
    return added
