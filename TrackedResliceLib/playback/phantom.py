"""A generated head, like a T1 image, with a bright lesion and a skin marker on the patient's left only."""

from __future__ import annotations

from typing import Any

import numpy as np
import slicer
import vtk
from numpy.typing import NDArray

from ..geometry.vectors import Vector
from ..mrml.arrays import imageOf

LESION: Vector = (-28.0, 4.0, 16.0)
SKIN_MARKER: Vector = (-76.0, 10.0, 16.0)

_SPACING = 1.25
_CORNER = (-90.0, -110.0, -100.0)
_DIMENSIONS = (145, 185, 161)
_LESION_RADII = (11, 12, 10)
# The centre and the radii of each part that reaches the skin. All are mirrored in the midline.
_NECK = ((0, -15, -85), (48, 50, 75))
_FACE = ((0, 42, -48), (52, 46, 48))
_NOSE = ((0, 92, -32), (11, 20, 22))
_EAR = ((73, -8, -18), (8, 13, 22))
_ORBIT = ((31, 68, -20), (17, 17, 17))
_SCALP = ((0, 0, 10), (75, 95, 80))
_SURFACE_STEP = 3
_BLEND_MM = 3.0


def _grid(step: int) -> tuple[Any, Any, Any]:
    """R, A and S of every `step`th voxel."""
    s, a, r = np.meshgrid(
        *(np.float32(_CORNER[axis] + _SPACING * np.arange(0, _DIMENSIONS[axis], step)) for axis in (2, 1, 0)),
        indexing="ij",
        sparse=True,
    )
    return r, a, s


def _depth(grid: tuple[Any, Any, Any], centre: Vector, radii: Vector) -> Any:
    """Roughly the distance in mm below the surface of an ellipsoid."""
    squares = [((axis - centre[i]) / radii[i]) ** 2 for i, axis in enumerate(grid)]
    return (1 - np.sqrt(squares[0] + squares[1] + squares[2])) * min(radii)


def _voxels() -> NDArray[np.uint8]:
    r, a, s = _grid(1)
    image = np.zeros(_DIMENSIONS[::-1], np.float32)

    def depth(centre: Vector, radii: Vector, across: Any = r) -> Any:
        return _depth((across, a, s), centre, radii)

    def paint(inside: Any, grey: Any) -> None:
        image[...] += np.clip(inside / _SPACING + 0.5, 0, 1) * (grey - image)

    bothSides = np.abs(r)
    head, brain = depth(*_SCALP), depth((0, 0, 18), (63, 83, 60))
    for part, grey in ((_NECK, 95), (_FACE, 110), (_NOSE, 120), (_EAR, 120), (_SCALP, 165)):
        paint(depth(*part, bothSides), grey)
    paint(head - 5, 95)
    paint(brain + 7, 25)  # skull
    paint(brain + 1, 45)
    folds = (
        np.sin(r / 4.1 + 2 * np.sin(a / 9)) + np.sin(a / 4.7 + 2 * np.sin(s / 8)) + np.sin(s / 4.3 + 2 * np.sin(r / 10))
    )
    paint(brain - 1.5 + folds * 0.8, 105)  # cortex
    paint(brain - 9 + folds * 3.5, 150)  # white matter
    fissure = np.minimum(np.minimum(1 - bothSides, brain), -depth((0, 0, 12), (40, 42, 24)))
    paint(fissure, np.clip(85 + 30 * folds, 45, 110))
    paint(depth((0, -46, -34), (44, 29, 22)), 45)
    paint(depth((0, -46, -34), (42, 27, 20)), 120 + 18 * np.sin(s * 1.1 + a / 3))  # cerebellum
    paint(depth((0, -12, -55), (11, 12, 58)), 145)  # brain stem
    paint(depth((9, 2, 20), (6, 30, 9), bothSides), 30)  # ventricles
    paint(depth(*_ORBIT, bothSides), 190)
    paint(depth((31, 72, -20), (12, 12, 12), bothSides), 35)  # eyes
    paint(depth((0, 52, -60), (20, 28, 6)), 5)  # mouth
    paint(depth(LESION, _LESION_RADII), 250)
    paint(depth(LESION, (6, 7, 5)), 200)
    paint(depth(SKIN_MARKER, (5, 9, 9)), 255)
    return image.round().astype(np.uint8)


def _surfaceOf(depths: Any) -> vtk.vtkPolyData:
    image = imageOf(np.asarray(depths, np.float32)[..., None])
    image.SetSpacing([_SPACING * _SURFACE_STEP] * 3)
    image.SetOrigin(_CORNER)
    contour = vtk.vtkFlyingEdges3D()
    contour.SetInputData(image)
    contour.SetValue(0, 0.0)
    contour.ComputeScalarsOff()
    contour.Update()
    return contour.GetOutput()


def skinSurface() -> vtk.vtkPolyData:
    r, a, s = _grid(_SURFACE_STEP)
    depths = [_depth((np.abs(r), a, s), *part) for part in (_NECK, _FACE, _NOSE, _EAR, _ORBIT, _SCALP)]
    return _surfaceOf(np.logaddexp.reduce(np.divide(depths, _BLEND_MM)))


def lesionSurface() -> vtk.vtkPolyData:
    return _surfaceOf(_depth(_grid(_SURFACE_STEP), LESION, _LESION_RADII))


def addPhantom(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLScalarVolumeNode:
    volume = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode", scene.GenerateUniqueName("Phantom"))
    volume.SetSpacing(_SPACING, _SPACING, _SPACING)
    volume.SetOrigin(_CORNER)
    volume.SetAndObserveImageData(imageOf(_voxels()[..., None]))
    volume.CreateDefaultDisplayNodes()
    volume.GetDisplayNode().AutoWindowLevelOff()
    volume.GetDisplayNode().SetWindowLevelMinMax(0, 255)
    return volume
