"""Try it: the views follow a generated needle along a plan through the phantom, and afterwards all is as before.

The scene holds all there is to know of a trial, so it can be ended after a Reload, and in a scene saved meanwhile.
"""

from __future__ import annotations

import slicer

from ...following.navigation import mainViews
from ...mrml.nodes import layersOf, nodesOfClass, referenced
from ...mrml.slices import setHeight
from ...playback import biopsy, stage
from ...playback.player import Player
from ..follow import Controls, Plan
from .cloakroom import Cloakroom, ticketsIn
from .replacing import remove

_ADDED, _NEEDLE, _PLAN = (f"TrackedReslice.{role}" for role in ("added", "needle", "plan"))


def isOn(scene: slicer.vtkMRMLScene) -> bool:
    return bool(ticketsIn(scene))


def isAbandoned(controls: Controls) -> bool:
    """No view follows the needle or its plan any more, or the needle was deleted."""
    scene = controls.scene
    if not isOn(scene) or scene.IsBatchProcessing():
        return False
    return needleOf(scene) is None or not controls.drivers() & {*_held(scene, _NEEDLE), *_held(scene, _PLAN)}


def needleOf(scene: slicer.vtkMRMLScene) -> slicer.vtkMRMLTransformNode | None:
    return next(reversed(_held(scene, _NEEDLE)), None)


def playerOf(needle: slicer.vtkMRMLTransformNode) -> Player:
    return Player(needle.GetScene(), biopsy.needleRecording(), biopsy.TOOL, nodeFor=lambda *frames: needle)


def start(controls: Controls, viewSet: str, chosenTool: slicer.vtkMRMLNode | None = None) -> Player:
    scene, views = controls.scene, mainViews(controls.scene)
    ticket = Cloakroom(controls).take(chosenTool)
    props = stage.addStage(scene)
    player = playerOf(scene.AddNewNodeByClass("vtkMRMLLinearTransformNode", biopsy.TOOL))
    for node in (*props, player.tool):
        ticket.AddNodeReferenceID(_ADDED, node.GetID())
    ticket.SetNodeReferenceID(_NEEDLE, player.tool.GetID())
    ticket.SetNodeReferenceID(_PLAN, props.plan.GetID())
    for view in views:
        setHeight(view, stage.VIEW_HEIGHT)
        if layers := layersOf(view):
            layers.SetBackgroundVolumeID(props.phantom.GetID())
    _setUp3D(scene)
    controls.replan(**Plan(props.plan)._asdict())
    controls.follow(player.tool, viewSet)
    return player


def end(controls: Controls) -> slicer.vtkMRMLNode | None:
    """Returns the tool that was chosen before."""
    scene, chosenTool = controls.scene, None
    added = _held(scene, _ADDED)
    for ticket in reversed(ticketsIn(scene)):
        chosenTool = Cloakroom(controls).giveBack(ticket, added)
    for node in added:
        remove(scene, node)
    return chosenTool


def _held(scene: slicer.vtkMRMLScene, role: str) -> list[slicer.vtkMRMLNode]:
    return [node for ticket in ticketsIn(scene) for node in referenced(ticket, role)]


def _setUp3D(scene: slicer.vtkMRMLScene) -> None:
    for camera in nodesOfClass(scene, "vtkMRMLCameraNode"):
        stage.CAMERA.applyTo(camera)
    for view in nodesOfClass(scene, "vtkMRMLViewNode"):
        view.SetBoxVisible(False)
        view.SetAxisLabelsVisible(False)
        view.SetBackgroundColor(stage.BACKDROP)
        view.SetBackgroundColor2(stage.BACKDROP)
