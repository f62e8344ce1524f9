"""A view's plane as a volume of its own."""

from __future__ import annotations

from collections.abc import Sequence

import slicer
import vtk

from ..errors import SettingsError
from ..geometry.matrices import applyToPoint, axesOf, fromAxes
from ..geometry.vectors import ORIGIN, cross, moved
from ..mrml.placement import elementsOf
from . import checks

_MOST_PIXELS_A_SIDE = 16384

_checkVolume = checks.node("a scalar, vector or label map volume", "vtkMRMLScalarVolumeNode")
_checkSide = checks.number(
    f"whole numbers from 1 to {_MOST_PIXELS_A_SIDE}",
    lambda side: side == int(side) and 1 <= side <= _MOST_PIXELS_A_SIDE,
)


def extractSlice(
    sliceNode: slicer.vtkMRMLSliceNode,
    volume: slicer.vtkMRMLScalarVolumeNode,
    size: Sequence[int] = (256, 256),
    spacing: Sequence[float] = (1.0, 1.0),
) -> slicer.vtkMRMLScalarVolumeNode:
    """A new one-slice volume in the scene, centred on the slice's origin, with I to the view's right and J up.

    Label maps are sampled at the nearest voxel, all else linearly. Outside `volume` the value is 0.
    """
    checks.sliceNode("sliceNode", sliceNode)
    _checkVolume("volume", volume)
    columns, rows = (int(_checkSide("size", side)) for side in checks.numbers("size", size, 2, "two numbers"))
    width, height = (checks.positive("spacing", step) for step in checks.numbers("spacing", spacing, 2, "two numbers"))
    if volume.GetScene() is None or volume.GetImageData() is None:
        raise SettingsError(f"volume: '{volume.GetName()}' must be in a scene and have an image")
    if volume.IsA("vtkMRMLDiffusionTensorVolumeNode") or volume.IsA("vtkMRMLDiffusionWeightedVolumeNode"):
        raise SettingsError(f"volume: '{volume.GetName()}' holds diffusion data; make a scalar map of it first")

    sliceToRAS = elementsOf(sliceNode.GetSliceToRAS())
    right, up, _ = axesOf(sliceToRAS)
    corner = applyToPoint(sliceToRAS, (-width * (columns - 1) / 2, -height * (rows - 1) / 2, 0.0))
    ijkToWorld = vtk.vtkMatrix4x4()
    ijkToWorld.DeepCopy(fromAxes((moved(ORIGIN, right, width), moved(ORIGIN, up, height), cross(right, up)), corner))

    reslice = vtk.vtkImageReslice()
    reslice.SetInputData(volume.GetImageData())
    reslice.SetResliceTransform(_toVoxels(ijkToWorld, volume))
    reslice.SetOutputOrigin(0, 0, 0)
    reslice.SetOutputSpacing(1, 1, 1)
    reslice.SetOutputExtent(0, columns - 1, 0, rows - 1, 0, 0)
    if not volume.IsA("vtkMRMLLabelMapVolumeNode"):
        reslice.SetInterpolationModeToLinear()
    reslice.Update()
    image = vtk.vtkImageData()
    image.ShallowCopy(reslice.GetOutput())

    scene = volume.GetScene()
    result = scene.AddNewNodeByClass(volume.GetClassName(), scene.GenerateUniqueName(f"{volume.GetName()} slice"))
    result.SetIJKToRASMatrix(ijkToWorld)
    result.SetAndObserveImageData(image)
    result.SetVoxelVectorType(volume.GetVoxelVectorType())
    if display := volume.GetDisplayNode():
        copy = scene.AddNewNodeByClass(display.GetClassName())
        copy.CopyContent(display)
        copy.SetAndObserveColorNodeID(display.GetColorNodeID())
        result.SetAndObserveDisplayNodeID(copy.GetID())
    return result


def _toVoxels(ijkToWorld: vtk.vtkMatrix4x4, volume: slicer.vtkMRMLScalarVolumeNode) -> vtk.vtkGeneralTransform:
    worldToVolume, volumeToVoxels = vtk.vtkGeneralTransform(), vtk.vtkMatrix4x4()
    slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(None, volume.GetParentTransformNode(), worldToVolume)
    volume.GetRASToIJKMatrix(volumeToVoxels)
    chain = vtk.vtkGeneralTransform()
    chain.PostMultiply()
    for step in (ijkToWorld, worldToVolume, volumeToVoxels):
        chain.Concatenate(step)
    return chain
