"""What Try it and the demo put into a scene: the phantom, its surfaces and the plan, and where to look from."""

from __future__ import annotations

from typing import NamedTuple

import slicer
import vtk

from ..following.camera import CameraPose
from ..geometry.vectors import Vector
from .biopsy import ENTRY
from .phantom import LESION, addPhantom, lesionSurface, skinSurface

VIEW_HEIGHT = 200.0
# From the patient's left, a little in front and above, so that the needle is seen from the side.
CAMERA = CameraPose((-520.0, 290.0, 150.0), (-10.0, 38.0, 8.0), (0.0, 0.0, 1.0), 26.0, 135.0)
BACKDROP: Vector = (0.09, 0.1, 0.14)
PLAN_DIAMETER = 1.6

_SKIN, _LESION, _PLAN = (0.95, 0.85, 0.78), (1.0, 1.0, 1.0), (0.92, 0.51, 1.0)


class Stage(NamedTuple):
    phantom: slicer.vtkMRMLScalarVolumeNode
    skin: slicer.vtkMRMLModelNode
    lesion: slicer.vtkMRMLModelNode
    plan: slicer.vtkMRMLMarkupsLineNode


def addStage(scene: slicer.vtkMRMLScene) -> Stage:
    return Stage(
        addPhantom(scene),
        _addSurface(scene, "Phantom skin", skinSurface(), _SKIN, 0.4),
        _addSurface(scene, "Phantom lesion", lesionSurface(), _LESION, 0.55),
        _addPlan(scene),
    )


def _addSurface(
    scene: slicer.vtkMRMLScene, name: str, mesh: vtk.vtkPolyData, colour: Vector, opacity: float
) -> slicer.vtkMRMLModelNode:
    model = scene.AddNewNodeByClass("vtkMRMLModelNode", name)
    model.SetAndObserveMesh(mesh)
    model.CreateDefaultDisplayNodes()
    display = model.GetDisplayNode()
    display.SetColor(colour)
    display.SetOpacity(opacity)
    display.SetAmbient(0.15)
    display.SetBackfaceCulling(True)
    return model


def _addPlan(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLMarkupsLineNode:
    plan = scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode", "Plan to the lesion")
    plan.CreateDefaultDisplayNodes()
    for name, point in (("Entry", ENTRY), ("Target", LESION)):
        plan.SetNthControlPointLabel(plan.AddControlPoint(*point), name)
    plan.SetLocked(True)
    display = plan.GetDisplayNode()
    display.SetSelectedColor(_PLAN)
    display.SetVisibility2D(False)  # The overlay draws it there.
    display.SetPropertiesLabelVisibility(False)
    display.SetUseGlyphScale(False)
    display.SetGlyphSize(3 * PLAN_DIAMETER)
    display.SetCurveLineSizeMode(display.UseLineDiameter)
    display.SetLineDiameter(PLAN_DIAMETER)
    return plan
