"""The checks behind Slicer's "Test" button."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest import TestCase

import numpy as np
import slicer

_NEEDLE_TO_WORLD = np.array([[1, 0, 0, 10], [0, -0.8, -0.6, 20], [0, 0.6, -0.8, 30], [0, 0, 0, 1]])


@contextmanager
def _temporaryNodes() -> Iterator[Callable[[str], slicer.vtkMRMLNode]]:
    nodes = []

    def add(className: str) -> slicer.vtkMRMLNode:
        nodes.append(slicer.mrmlScene.AddNewNodeByClass(className, "TrackedResliceSelfTest"))
        return nodes[-1]

    try:
        yield add
    finally:
        for node in reversed(nodes):
            slicer.mrmlScene.RemoveNode(node)


def checkFollowing(test: TestCase, logic: Any) -> None:
    with _temporaryNodes() as add:
        needle, view = add("vtkMRMLLinearTransformNode"), add("vtkMRMLSliceNode")
        logic.follow(view, needle, view="offAxial", convention="radiological")
        slicer.util.updateTransformMatrixFromArray(needle, _NEEDLE_TO_WORLD)
        test.assertEqual(logic.status(view).state, "static")
        needle.SetAttribute("TransformStatus", "MISSING")
        slicer.util.updateTransformMatrixFromArray(needle, np.eye(4))
        test.assertEqual(logic.status(view).state, "stale")
        right, up, _, origin = slicer.util.arrayFromVTKMatrix(view.GetSliceToRAS())[:3].T
        np.testing.assert_allclose([right, up, origin], [(-1, 0, 0), (0, 0.6, 0.8), (10, 20, 30)], atol=1e-9)


def checkHardening(test: TestCase, logic: Any) -> None:
    with _temporaryNodes() as add:
        transform, points = add("vtkMRMLLinearTransformNode"), add("vtkMRMLMarkupsFiducialNode")
        slicer.util.updateTransformMatrixFromArray(transform, _NEEDLE_TO_WORLD)
        points.AddControlPoint(0.1, 0, 10)
        points.SetAndObserveTransformNodeID(transform.GetID())
        logic.harden(points)
        np.testing.assert_allclose(points.GetNthControlPointPosition(0), (10.1, 14, 22), atol=1e-9)
        logic.unharden(points)
        test.assertIs(points.GetParentTransformNode(), transform)
        test.assertEqual(tuple(points.GetNthControlPointPosition(0)), (0.1, 0, 10))
