"""The demo in 3D, as the application shows Try it: the head, the plan and the needle."""

from __future__ import annotations

import slicer
import vtk

from ...mrml.placement import definedPoints
from ...overlay.marks import TOOL
from ...panel.toolModel import needle
from ...playback import stage


class Room:
    def __init__(self, props: stage.Stage, tool: slicer.vtkMRMLTransformNode) -> None:
        self._tool = tool
        self._renderer = vtk.vtkRenderer()
        self._renderer.SetBackground(stage.BACKDROP)
        camera = self._renderer.GetActiveCamera()
        camera.SetPosition(stage.CAMERA.position)
        camera.SetFocalPoint(stage.CAMERA.focalPoint)
        camera.SetViewUp(stage.CAMERA.viewUp)
        camera.SetViewAngle(stage.CAMERA.viewAngle)
        for model in (props.skin, props.lesion):
            display = model.GetDisplayNode()
            self._add(model.GetPolyData(), display.GetColor(), display.GetAmbient(), display.GetOpacity())
        self._add(_tube(props.plan), props.plan.GetDisplayNode().GetSelectedColor())
        self._needle = self._add(needle("+Z", 0.0), tuple(part / 255 for part in TOOL[:3]))
        self._needle.SetUserMatrix(vtk.vtkMatrix4x4())

    def renderer(self, isLost: bool) -> vtk.vtkRenderer:
        self._needle.SetVisibility(not isLost)
        self._tool.GetMatrixTransformToWorld(self._needle.GetUserMatrix())
        self._renderer.ResetCameraClippingRange()
        return self._renderer

    def _add(
        self, mesh: vtk.vtkPolyData, colour: tuple[float, ...], ambient: float = 0.5, opacity: float = 1.0
    ) -> vtk.vtkActor:
        actor = vtk.vtkActor()
        actor.SetMapper(vtk.vtkPolyDataMapper())
        actor.GetMapper().SetInputData(mesh)
        actor.GetMapper().ScalarVisibilityOff()
        look = actor.GetProperty()
        look.SetColor(colour)
        look.SetAmbient(ambient)
        look.SetOpacity(opacity)
        look.BackfaceCullingOn()
        self._renderer.AddActor(actor)
        return actor


def _tube(plan: slicer.vtkMRMLMarkupsLineNode) -> vtk.vtkPolyData:
    line, tube = vtk.vtkLineSource(), vtk.vtkTubeFilter()
    entry, target = definedPoints(plan, 2)
    line.SetPoint1(entry)
    line.SetPoint2(target)
    tube.SetInputConnection(line.GetOutputPort())
    tube.SetRadius(stage.PLAN_DIAMETER / 2)
    tube.SetNumberOfSides(12)
    tube.Update()
    return tube.GetOutput()
