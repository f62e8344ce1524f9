"""A tracked tool under a reference, and ways to measure what following it costs."""

import time
from collections.abc import Callable, Sequence
from statistics import median

import numpy as np
import slicer
import vtk

VIEWS = ("offAxial", "offSagittal", "perpendicular")

Row = tuple[str, float, str]


def poses(count: int, seed: int = 0) -> list[vtk.vtkMatrix4x4]:
    """A tumble of 5° a pose, which is a brisk hand at 60 Hz. Each pose moves every view."""
    random = np.random.default_rng(seed)
    turn, matrices = vtk.vtkTransform(), []
    turn.RotateWXYZ(random.uniform(0, 360), *random.normal(size=3))
    for _ in range(count):
        turn.RotateWXYZ(5, *random.normal((1, 1, 0)))
        transform = vtk.vtkTransform()
        transform.Translate(*random.uniform(-20, 20, 3))
        transform.Concatenate(turn.GetMatrix())
        matrices.append(vtk.vtkMatrix4x4())
        matrices[-1].DeepCopy(transform.GetMatrix())
    return matrices


def addTracker(scene: slicer.vtkMRMLScene) -> tuple[slicer.vtkMRMLTransformNode, slicer.vtkMRMLTransformNode]:
    """The tool and, above it, the reference. Both carry a status, so both are watched."""
    tool, reference = (scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", name) for name in ("Tool", "Reference"))
    tool.SetAndObserveTransformNodeID(reference.GetID())
    for node in (tool, reference):
        node.SetAttribute("TransformStatus", "OK")
    return tool, reference


def addPath(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLMarkupsLineNode:
    path = scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode", "Path")
    for point in ((30, 40, 60), (0, -5, -10)):
        path.AddControlPoint(*point)
    return path


def pythonObservers(subject: vtk.vtkObject) -> int:
    """Tags count up, so a fresh one bounds all that are in use."""
    newest = subject.AddObserver(vtk.vtkCommand.UserEvent, print)
    subject.RemoveObserver(newest)
    return sum(1 for tag in range(newest) if (command := subject.GetCommand(tag)) and command.IsA("vtkPythonCommand"))


def seconds(work: Callable[[], object]) -> float:
    """Of the processor, so that other programs count for little."""
    start = time.process_time()
    work()
    return time.process_time() - start


def medianRatio(pairs: Sequence[tuple[float, float]]) -> float:
    """Each pair was measured back to back, so that a change in the machine's load meets both sides."""
    return median(first / second for first, second in pairs)
