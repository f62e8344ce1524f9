"""A generated head, like a T1 image, with a bright lesion and a skin marker on the patient's left only."""

from __future__ import annotations

from typing import Any

import numpy as np
import slicer
from numpy.typing import NDArray

from ..geometry.vectors import Vector
from ..mrml.arrays import imageOf

LESION: Vector = (-28.0, 4.0, 16.0)
SKIN_MARKER: Vector = (-76.0, 10.0, 16.0)

_SPACING = 1.25
_CORNER = (-90.0, -110.0, -100.0)
_DIMENSIONS = (145, 185, 161)


def _voxels() -> NDArray[np.uint8]:
    s, a, r = np.meshgrid(
        *(np.float32(_CORNER[axis] + _SPACING * np.arange(_DIMENSIONS[axis])) for axis in (2, 1, 0)),
        indexing="ij",
        sparse=True,
    )
    image = np.zeros(_DIMENSIONS[::-1], np.float32)

    def depth(centre: Vector, radii: Vector, across: Any = r) -> Any:
        """Roughly the distance in mm below the surface of an ellipsoid."""
        squares = [((axis - centre[i]) / radii[i]) ** 2 for i, axis in enumerate((across, a, s))]
        return (1 - np.sqrt(squares[0] + squares[1] + squares[2])) * min(radii)

    def paint(inside: Any, grey: Any) -> None:
        image[...] += np.clip(inside / _SPACING + 0.5, 0, 1) * (grey - image)

    bothSides = np.abs(r)
    head, brain = depth((0, 0, 10), (75, 95, 80)), depth((0, 0, 18), (63, 83, 60))
    paint(depth((0, -15, -85), (48, 50, 75)), 95)  # neck
    paint(depth((0, 42, -48), (52, 46, 48)), 110)  # face
    paint(depth((0, 92, -32), (11, 20, 22)), 120)  # nose
    paint(depth((73, -8, -18), (8, 13, 22), bothSides), 120)  # ears
    paint(head, 165)  # scalp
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
    paint(depth((31, 68, -20), (17, 17, 17), bothSides), 190)
    paint(depth((31, 72, -20), (12, 12, 12), bothSides), 35)  # eyes
    paint(depth((0, 52, -60), (20, 28, 6)), 5)  # mouth
    paint(depth(LESION, (11, 12, 10)), 250)
    paint(depth(LESION, (6, 7, 5)), 200)
    paint(depth(SKIN_MARKER, (5, 9, 9)), 255)
    return image.round().astype(np.uint8)


def addPhantom(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLScalarVolumeNode:
    volume = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode", scene.GenerateUniqueName("Phantom"))
    volume.SetSpacing(_SPACING, _SPACING, _SPACING)
    volume.SetOrigin(_CORNER)
    volume.SetAndObserveImageData(imageOf(_voxels()[..., None]))
    volume.CreateDefaultDisplayNodes()
    volume.GetDisplayNode().AutoWindowLevelOff()
    volume.GetDisplayNode().SetWindowLevelMinMax(0, 255)
    return volume
