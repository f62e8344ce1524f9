"""The tool in the 3D view: a needle under its transform, for as long as a view follows it."""

from __future__ import annotations

import slicer
import vtk

from ..following.monitor import Monitor
from ..geometry.matrices import IDENTITY
from ..geometry.poses import toolPose
from ..mrml.nodes import isInScene
from ..mrml.tools import remembered
from ..tracking.states import LOST_STATES, State

_SHAFT_MM, _RADIUS_MM, _POINT_MM = 150.0, 1.5, 6.0
_YELLOW = (1.0, 0.85, 0.1)


def needle(toolAxis: str, tipOffset: float) -> vtk.vtkPolyData:
    """In the tool's frame. It comes to a point at the offset tip, and reaches back past the origin."""
    line, radii = vtk.vtkLineSource(), vtk.vtkDoubleArray()
    line.SetPoints(vtk.vtkPoints())
    stations = ((min(tipOffset, 0.0) - _SHAFT_MM, _RADIUS_MM), (tipOffset - _POINT_MM, _RADIUS_MM), (tipOffset, 0.0))
    for along, radius in stations:
        line.GetPoints().InsertNextPoint(toolPose(IDENTITY, toolAxis).advanced(along).tip)
        radii.InsertNextValue(radius)
    line.Update()
    line.GetOutput().GetPointData().SetScalars(radii)
    tube = vtk.vtkTubeFilter()
    tube.SetInputData(line.GetOutput())
    tube.SetVaryRadiusToVaryRadiusByAbsoluteScalar()
    tube.SetNumberOfSides(16)
    tube.CappingOn()
    tube.Update()
    return tube.GetOutput()


def addToolModel(tool: slicer.vtkMRMLTransformNode, toolAxis: str, tipOffset: float) -> slicer.vtkMRMLModelNode:
    """Not saved and not listed, since it only shows the tool's settings."""
    model, display = slicer.vtkMRMLModelNode(), slicer.vtkMRMLModelDisplayNode()
    model.SetName(f"{tool.GetName()} model")
    display.SetColor(_YELLOW)
    display.SetAmbient(0.5)  # Or it is dark when it points at the camera.
    display.SetAttribute("SceneView", "SceneView")  # Slicer's scene views then leave it out, and never bring it back.
    for node in (display, model):
        node.SetSaveWithScene(False)
        node.SetHideFromEditors(True)
        node.SetSelectable(False)  # Or a point that is placed in 3D would land on it.
        tool.GetScene().AddNode(node)
    model.SetAndObserveMesh(needle(toolAxis, tipOffset))
    model.SetAndObserveTransformNodeID(tool.GetID())
    model.SetAndObserveDisplayNodeID(display.GetID())
    return model


class ToolModels:
    """One for each followed tool that asks for it. A lost tool's is hidden, since its transform may hold anything."""

    def __init__(self, scene: slicer.vtkMRMLScene, monitor: Monitor) -> None:
        self._scene = scene
        self._monitor = monitor
        self._models: dict[tuple[slicer.vtkMRMLTransformNode, str, float], slicer.vtkMRMLModelNode] = {}

    def update(self) -> None:
        views = list(self._monitor.snapshots().values())
        firsts = {view.driver: view.settings for view in reversed(views)}
        wanted = {
            (node, settings.toolAxis, settings.tipOffset)
            for node, settings in firsts.items()
            if (tool := remembered(node)) and tool.showModel
        }
        for shape, model in list(self._models.items()):
            if shape not in wanted or not isInScene(self._scene, model):
                self._remove(self._models.pop(shape))
        for shape in wanted - set(self._models):
            self._models[shape] = addToolModel(*shape)
        # A frozen view does not watch its tool, so it cannot vouch for it.
        trusted = {view.driver for view in views if view.state is not State.FROZEN}
        trusted -= {view.driver for view in views if view.state in LOST_STATES}
        for (tool, *_), model in self._models.items():
            model.SetDisplayVisibility(tool in trusted)

    def close(self) -> None:
        while self._models:
            self._remove(self._models.popitem()[1])

    def _remove(self, model: slicer.vtkMRMLModelNode) -> None:
        for node in (model.GetDisplayNode(), model):
            if isInScene(self._scene, node):
                self._scene.RemoveNode(node)
