"""Takes in what a user's views show, and gives it back. The ticket is a hidden node, and is saved with the scene."""

from __future__ import annotations

import json
import logging
from collections.abc import Callable, Collection
from typing import Any

import slicer

from ...errors import TrackedResliceError
from ...following import adoption, storage
from ...following.camera import CameraPose
from ...following.navigation import mainViews
from ...following.reslicer import monitorOf
from ...following.settings import NODE_SETTINGS, Settings
from ...mrml.nodes import layersOf, nodesOfClass, referenced
from ...mrml.slices import Framing
from ..follow import Controls, Plan

_KEPT = "TrackedReslice.Kept"
_TICKET_NAME = "TrackedReslice before Try it"
_LAYERS = ("BackgroundVolumeID", "ForegroundVolumeID", "LabelVolumeID")
_LOOKS = ("BoxVisible", "AxisLabelsVisible", "BackgroundColor", "BackgroundColor2")

_log = logging.getLogger("TrackedReslice")


def ticketsIn(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLNode]:
    return [node for node in nodesOfClass(scene, "vtkMRMLScriptedModuleNode") if node.GetName() == _TICKET_NAME]


def _refer(slip: slicer.vtkMRMLNode, /, **nodes: slicer.vtkMRMLNode | None) -> None:
    for role, node in nodes.items():
        if node is not None:
            slip.AddNodeReferenceID(f"{_KEPT}.{role}", node.GetID())


def _all(slip: slicer.vtkMRMLNode, role: str) -> list[slicer.vtkMRMLNode]:
    return referenced(slip, f"{_KEPT}.{role}")


def _one(slip: slicer.vtkMRMLNode, role: str) -> slicer.vtkMRMLNode | None:
    """None if it was deleted meanwhile."""
    return next(iter(_all(slip, role)), None)


class Cloakroom:
    """A ticket refers to a slip for the layout, and to one for each slice view, 3D view and camera."""

    def __init__(self, controls: Controls) -> None:
        self._controls, self._scene, self._reslicer = controls, controls.scene, controls.reslicer
        self._leaving: Collection[slicer.vtkMRMLNode] = ()

    def take(self, chosenTool: slicer.vtkMRMLNode | None) -> slicer.vtkMRMLNode:
        """Afterwards nothing follows, the main views are in sight and empty, and no model or markup shows."""
        scene, plan = self._scene, self._controls.plan()
        sliceViews = dict.fromkeys([*mainViews(scene), *self._controls.followingViews()])
        ticket = self._slip(None, {"tolerance": plan.tolerance})
        ticket.SetName(_TICKET_NAME)
        _refer(ticket, tool=chosenTool, path=plan.path, target=plan.target)
        cameras = list(map(self._takeCamera, nodesOfClass(scene, "vtkMRMLCameraNode")))
        views = [*map(self._takeSliceView, sliceViews), *map(self._take3D, nodesOfClass(scene, "vtkMRMLViewNode"))]
        layouts = map(self._takeLayout, filter(self._hidesAView, nodesOfClass(scene, "vtkMRMLLayoutNode")))
        for slip in (*layouts, *views, *cameras):  # In the order of giving back.
            _refer(ticket, slip=slip)
        for display in filter(_showsData, nodesOfClass(scene, "vtkMRMLDisplayNode")):
            _refer(ticket, hidden=display)
            display.SetVisibility(False)
        return ticket

    def giveBack(
        self, ticket: slicer.vtkMRMLNode, leaving: Collection[slicer.vtkMRMLNode]
    ) -> slicer.vtkMRMLNode | None:
        """What the user has chosen meanwhile stays, unless it is one of the nodes that are `leaving`."""
        self._leaving = leaving
        givers: dict[str, Callable[[slicer.vtkMRMLNode, slicer.vtkMRMLNode, Any], None]] = {
            "vtkMRMLLayoutNode": self._giveLayout,
            "vtkMRMLSliceNode": self._giveSliceView,
            "vtkMRMLViewNode": self._give3D,
            "vtkMRMLCameraNode": self._giveCamera,
        }
        for view in self._controls.followingViews():
            if self._reslicer.driver(view) in (None, *leaving):
                self._reslicer.release(view)
        self._attempt(self._givePlan, ticket, ticket)
        for slip in _all(ticket, "slip"):
            if owner := _one(slip, "owner"):
                self._attempt(next(give for kind, give in givers.items() if owner.IsA(kind)), slip, owner)
            self._scene.RemoveNode(slip)
        for display in _all(ticket, "hidden"):
            display.SetVisibility(True)
        chosenTool = _one(ticket, "tool")
        self._scene.RemoveNode(ticket)
        return chosenTool

    def _attempt(self, give: Callable[..., None], slip: slicer.vtkMRMLNode, owner: slicer.vtkMRMLNode) -> None:
        """One view that cannot be put back must not keep the scan from the others."""
        try:
            give(slip, owner, json.loads(slip.GetAttribute(_KEPT)))
        except (TrackedResliceError, *storage.DAMAGE) as error:
            _log.warning("%s cannot be put back as it was before Try it: %s", owner.GetName(), error)

    def _slip(self, owner: slicer.vtkMRMLNode | None, values: dict[str, Any]) -> slicer.vtkMRMLNode:
        slip = self._scene.AddNewNodeByClass("vtkMRMLScriptedModuleNode", "TrackedReslice kept")
        slip.SetAttribute(_KEPT, json.dumps(values))
        _refer(slip, owner=owner)
        return slip

    def _givePlan(self, ticket: slicer.vtkMRMLNode, owner: slicer.vtkMRMLNode, values: Any) -> None:
        before, now = Plan(_one(ticket, "path"), _one(ticket, "target"), values["tolerance"]), self._controls.plan()
        isOwn = (now.path or now.target) and now.path not in self._leaving and now.target not in self._leaving
        if not isOwn:
            self._controls.replan(**before._asdict())

    def _hidesAView(self, layout: slicer.vtkMRMLLayoutNode) -> bool:
        in3D = any(view.IsViewVisibleInLayout() for view in nodesOfClass(self._scene, "vtkMRMLViewNode"))
        return not (in3D and all(view.IsViewVisibleInLayout() for view in mainViews(self._scene)))

    def _takeLayout(self, layout: slicer.vtkMRMLLayoutNode) -> slicer.vtkMRMLNode:
        slip = self._slip(layout, {"arrangement": layout.GetViewArrangement()})
        for index in range(layout.GetNumberOfMaximizedViewNodes()):
            _refer(slip, maximized=layout.GetMaximizedViewNode(index))
        layout.RemoveAllMaximizedViewNodes()
        layout.SetViewArrangement(layout.SlicerLayoutFourUpView)
        return slip

    def _giveLayout(self, slip: slicer.vtkMRMLNode, layout: slicer.vtkMRMLLayoutNode, values: Any) -> None:
        if layout.GetViewArrangement() == layout.SlicerLayoutFourUpView:
            layout.SetViewArrangement(values["arrangement"])
            for view in _all(slip, "maximized"):
                layout.AddMaximizedViewNode(view)

    def _takeSliceView(self, view: slicer.vtkMRMLSliceNode) -> slicer.vtkMRMLNode:
        slip = self._slip(view, Framing.of(view)._asdict())
        _refer(slip, peerDriver=adoption.driverOf(view))
        driver, settings = self._reslicer.driver(view), self._reslicer.settings(view)
        self._reslicer.release(view)
        if driver and settings:
            storage.writeView(slip, storage.ViewRecord(driver, settings, Framing.of(view), {}))
        if layers := layersOf(view):
            for layer in _LAYERS:
                _refer(slip, **{layer: self._volumeIn(layers, layer)})
                getattr(layers, f"Set{layer}")(None)
        return slip

    def _giveSliceView(self, slip: slicer.vtkMRMLNode, view: slicer.vtkMRMLSliceNode, values: Any) -> None:
        if layers := layersOf(view):
            for layer in _LAYERS:
                if self._volumeIn(layers, layer) in (None, *self._leaving):
                    volume = _one(slip, layer)
                    getattr(layers, f"Set{layer}")(volume.GetID() if volume else None)
        framing = Framing(**{name: tuple(numbers) for name, numbers in values.items()})
        record = storage.readView(slip) if storage.isStored(slip) else storage.ViewRecord(None, Settings(), framing, {})
        driver, settings = self._reslicer.driver(view), self._reslicer.settings(view)
        if driver is None or settings is None:
            driver, settings = record.driver, record.settings
        gone = {name: None for name in NODE_SETTINGS if getattr(settings, name) in self._leaving}
        with self._reslicer.batch():
            self._reslicer.release(view)
            record.before.restore(view)
            if driver is not None:
                self._reslicer.follow(view, driver, **vars(settings) | gone)
                framing.restore(view)
            elif peerDriver := _one(slip, "peerDriver"):
                adoption.recallPeer(view, peerDriver)

    def _volumeIn(self, layers: slicer.vtkMRMLSliceCompositeNode, layer: str) -> slicer.vtkMRMLNode | None:
        return self._scene.GetNodeByID(getattr(layers, f"Get{layer}")() or "")

    def _take3D(self, view: slicer.vtkMRMLViewNode) -> slicer.vtkMRMLNode:
        return self._slip(view, {name: getattr(view, f"Get{name}")() for name in _LOOKS})

    def _give3D(self, slip: slicer.vtkMRMLNode, view: slicer.vtkMRMLViewNode, values: Any) -> None:
        for name in _LOOKS:
            getattr(view, f"Set{name}")(values[name])

    def _takeCamera(self, camera: slicer.vtkMRMLCameraNode) -> slicer.vtkMRMLNode:
        mount = monitorOf(self._reslicer).cameras.get(camera)
        self._reslicer.release(camera)
        slip = self._slip(camera, {"pose": CameraPose.of(camera)._asdict(), "mount": mount and mount[1:3]})
        _refer(slip, slice=mount.sliceNode if mount else None)
        return slip

    def _giveCamera(self, slip: slicer.vtkMRMLNode, camera: slicer.vtkMRMLCameraNode, values: Any) -> None:
        self._reslicer.release(camera)
        CameraPose.fromRecord(values["pose"]).applyTo(camera)
        if view := _one(slip, "slice"):
            self._reslicer.followCamera(camera, view, *values["mount"])


def _showsData(display: slicer.vtkMRMLDisplayNode) -> bool:
    """A volume shows through the layers, and a hidden node, such as a slice's plane, belongs to the application."""
    node = display.GetDisplayableNode() if display.GetVisibility() else None
    return node is not None and not node.GetHideFromEditors() and not display.IsA("vtkMRMLVolumeDisplayNode")
