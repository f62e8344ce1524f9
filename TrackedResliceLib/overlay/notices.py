"""What a view says beside its name when its picture is true, but may be taken for more than it is."""

from __future__ import annotations

import slicer

from ..following.monitor import Snapshot
from ..geometry.vectors import Vector
from ..mrml.nodes import layersOf
from ..mrml.placement import isInside
from ..tracking.states import LOST_STATES, State


def noticesOf(sliceNode: slicer.vtkMRMLSliceNode, view: Snapshot) -> list[str]:
    if view.state in LOST_STATES:
        return []
    notices = []
    if view.state is State.STATIC and view.isPaused:
        notices.append("Paused")
    elif view.state is State.STATIC and view.driver and not view.driver.IsA("vtkMRMLMarkupsNode"):
        notices.append("Not tracked")
    elif view.state is not State.FROZEN:
        notices += [f"Not watched: {node.GetName()}" for node in view.unwatched]
    if view.shot is not None and _isOutsideTheScans(sliceNode, view.driver, view.shot.tip):
        notices.append("Outside the scan")
    return notices


def _isOutsideTheScans(sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode | None, tip: Vector) -> bool:
    layers = layersOf(sliceNode)
    shown = map(layers.GetNodeReference, ("backgroundVolume", "foregroundVolume")) if layers else ()
    # A tracked image is no scan: nearly every point lies outside it.
    scans = [
        volume
        for volume in shown
        if volume not in (None, driver) and volume.GetImageData() and min(volume.GetImageData().GetDimensions()) > 1
    ]
    return bool(scans) and not any(isInside(scan, tip) for scan in scans)
