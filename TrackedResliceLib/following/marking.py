"""Markups made from where the tool is. They go under the patient's frame, so that they stay on the anatomy."""

from __future__ import annotations

import slicer

from ..errors import PoseError, SettingsError
from ..geometry.vectors import Vector, moved
from ..tracking.states import LOST_STATES
from .aiming.lookout import Sight
from .follower import Follower

_PATH_MM = 100.0


def currentSight(view: Follower) -> Sight:
    state, reason, _ = view.verdict
    if state in LOST_STATES or view.sight is None:
        raise PoseError(f"the view '{view.sliceNode.GetName()}' has no current pose: {reason}")
    return view.sight


def markTip(view: Follower, into: slicer.vtkMRMLMarkupsFiducialNode | None) -> slicer.vtkMRMLMarkupsFiducialNode:
    tip = currentSight(view).tip
    if into is None:
        return _add(view, "vtkMRMLMarkupsFiducialNode", "Tips", [tip])
    if (
        into.GetFixedNumberOfControlPoints()
        or 0 <= into.GetMaximumNumberOfControlPoints() <= into.GetNumberOfControlPoints()
    ):
        raise SettingsError(f"into: '{into.GetName()}' takes no more points")
    into.AddControlPointWorld(*tip)
    return into


def markPath(view: Follower) -> slicer.vtkMRMLMarkupsLineNode:
    sight = currentSight(view)
    if not sight.tool.hasAxis:
        raise PoseError(f"the view '{view.sliceNode.GetName()}' follows one point, which has no direction")
    end = moved(sight.tip, sight.tool.forward, view.settings.lookAhead or _PATH_MM)
    return _add(view, "vtkMRMLMarkupsLineNode", "Path", [sight.tip, end])


def _add(view: Follower, className: str, name: str, inWorld: list[Vector]) -> slicer.vtkMRMLMarkupsNode:
    scene, anatomy = view.sliceNode.GetScene(), view.settings.anatomy
    markups = scene.AddNewNodeByClass(className, scene.GenerateUniqueName(name))
    markups.CreateDefaultDisplayNodes()
    markups.SetAndObserveTransformNodeID(anatomy and anatomy.GetID())
    for point in inWorld:
        markups.AddControlPointWorld(*point)
    return markups
