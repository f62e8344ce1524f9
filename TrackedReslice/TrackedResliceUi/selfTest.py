"""The checks behind Slicer's "Test" button."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from unittest import TestCase

import numpy as np
import slicer

from TrackedResliceLib import Reslicer, harden, unharden

_NEEDLE_TO_WORLD = np.array([[1, 0, 0, 10], [0, -0.8, -0.6, 20], [0, 0.6, -0.8, 30], [0, 0, 0, 1]])


@contextmanager
def _sceneOfItsOwn() -> Iterator[slicer.vtkMRMLScene]:
    scene = slicer.vtkMRMLScene()
    slicer.mrmlScene.CopyRegisteredNodesToScene(scene)
    try:
        yield scene
    finally:
        scene.Clear(True)


def checkFollowing(test: TestCase) -> None:
    with _sceneOfItsOwn() as scene, closing(Reslicer(scene)) as reslicer:
        needle, view = map(scene.AddNewNodeByClass, ("vtkMRMLLinearTransformNode", "vtkMRMLSliceNode"))
        reslicer.follow(view, needle, view="offAxial", convention="radiological")
        slicer.util.updateTransformMatrixFromArray(needle, _NEEDLE_TO_WORLD)
        test.assertEqual(reslicer.status(view).state, "static")
        needle.SetAttribute("TransformStatus", "MISSING")
        slicer.util.updateTransformMatrixFromArray(needle, np.eye(4))
        test.assertEqual(reslicer.status(view).state, "stale")
        right, up, _, origin = slicer.util.arrayFromVTKMatrix(view.GetSliceToRAS())[:3].T
        np.testing.assert_allclose([right, up, origin], [(-1, 0, 0), (0, 0.6, 0.8), (10, 20, 30)], atol=1e-9)


def checkHardening(test: TestCase) -> None:
    with _sceneOfItsOwn() as scene:
        transform, points = map(scene.AddNewNodeByClass, ("vtkMRMLLinearTransformNode", "vtkMRMLMarkupsFiducialNode"))
        slicer.util.updateTransformMatrixFromArray(transform, _NEEDLE_TO_WORLD)
        points.AddControlPoint(0.1, 0, 10)
        points.SetAndObserveTransformNodeID(transform.GetID())
        harden(points)
        np.testing.assert_allclose(points.GetNthControlPointPosition(0), (10.1, 14, 22), atol=1e-9)
        unharden(points)
        test.assertIs(points.GetParentTransformNode(), transform)
        test.assertEqual(tuple(points.GetNthControlPointPosition(0)), (0.1, 0, 10))
