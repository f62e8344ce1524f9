"""Freeze and Mark, for the panel's buttons and for their keys."""

from __future__ import annotations

import slicer

from ..errors import SettingsError
from ..following.reslicer import Reslicer, monitorOf
from ..mrml.nodes import isInScene
from ..mrml.tools import isTool
from .follow import inLayoutOrder


class Steering:
    def __init__(self, scene: slicer.vtkMRMLScene, reslicer: Reslicer) -> None:
        self._scene = scene
        self._reslicer = reslicer
        self._tips: slicer.vtkMRMLMarkupsFiducialNode | None = None

    @property
    def isFrozen(self) -> bool:
        return monitorOf(self._reslicer).isFrozen

    def toggleFreeze(self) -> None:
        if self.isFrozen:
            self._reslicer.unfreeze()
        else:
            self._reslicer.freeze()

    def markTip(self) -> str:
        """The new point's name. Marks gather in one list for as long as it lies in the patient's frame."""
        view = self._view()
        anatomy, tips = monitorOf(self._reslicer).snapshots()[view].settings.anatomy, self._tips
        isInPlace = tips is not None and isInScene(self._scene, tips) and tips.GetParentTransformNode() is anatomy
        self._tips = self._reslicer.markTip(view, tips if isInPlace else None)
        return str(self._tips.GetNthControlPointLabel(self._tips.GetNumberOfControlPoints() - 1))

    def markPath(self) -> str:
        """The new line's name."""
        return str(self._reslicer.markPath(self._view()).GetName())

    def _view(self) -> slicer.vtkMRMLSliceNode:
        """The first that follows a tool, or else the first."""
        views = monitorOf(self._reslicer).sliceNodes
        if not views:
            raise SettingsError("no view is following, so there is no tip to mark")
        return min(views, key=lambda view: (not isTool(self._reslicer.driver(view)), inLayoutOrder(view)))
