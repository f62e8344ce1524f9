"""Translates the settings of SlicerIGT's Volume Reslice Driver into ours."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple

import slicer

from ..errors import PoseError
from ..geometry.matrices import axesOf, product
from ..geometry.vectors import cross, dot
from ..geometry.views import VIEWS
from ..mrml.placement import ijkToNode, toWorld
from .drivers import Reading, kindOf

_PREFIX = "VolumeResliceDriver."
_PEER_CLASSES = ("vtkMRMLTransformNode", "vtkMRMLScalarVolumeNode", "vtkMRMLMarkupsLineNode", "vtkMRMLMarkupsPlaneNode")


class _Mode(NamedTuple):
    """The peer's picture is ours turned by `start + sense * its rotation`, and mirrored or not."""

    view: str
    start: float
    sense: int
    mirrored: bool


_MODES = {
    1: _Mode("axial", 0, -1, False),
    2: _Mode("sagittal", 0, -1, False),
    3: _Mode("coronal", 0, 1, False),
    4: _Mode("inline90", 0, 1, False),
    5: _Mode("inline", 0, 1, False),
    6: _Mode("perpendicular", 180, -1, True),
}


def _wholeNumber(sliceNode: slicer.vtkMRMLSliceNode, name: str) -> int:
    """As the peer reads it: the leading digits, or 0."""
    digits = re.match(r"\s*[-+]?\d{1,9}", sliceNode.GetAttribute(_PREFIX + name) or "")
    return int(digits[0]) if digits else 0


def driverOf(sliceNode: slicer.vtkMRMLSliceNode) -> slicer.vtkMRMLNode | None:
    """The node with which the peer moves this view, if it does."""
    driverId = sliceNode.GetAttribute(_PREFIX + "Driver")
    driver = sliceNode.GetScene().GetNodeByID(driverId) if driverId else None
    if driver is None or _wholeNumber(sliceNode, "Mode") not in _MODES or not any(map(driver.IsA, _PEER_CLASSES)):
        return None
    return driver


def dismissPeer(sliceNode: slicer.vtkMRMLSliceNode) -> None:
    sliceNode.RemoveAttribute(_PREFIX + "Driver")


def recallPeer(sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode) -> None:
    sliceNode.SetAttribute(_PREFIX + "Driver", driver.GetID())


def settingsFor(sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode) -> dict[str, Any]:
    view, start, sense, mirrored = _MODES[_wholeNumber(sliceNode, "Mode")]
    settings: dict[str, Any] = {"view": view, "allowNonRigid": not _hasPose(driver, False) and _hasPose(driver, True)}
    if VIEWS[view].fixedToTool is None:
        settings["convention"] = "radiological"
    elif kindOf(driver).hasRoll:
        settings["rule"] = "tool"
    else:
        return settings  # The peer gives a line an arbitrary roll, which its rotation and flip were there to undo.

    rotation = start + sense * _wholeNumber(sliceNode, "Rotation")
    if _wholeNumber(sliceNode, "Flip") % 2:
        rotation, mirrored = rotation + 180, not mirrored
    if driver.IsA("vtkMRMLVolumeNode") and _hasPose(driver, True):
        i, j, k = axesOf(product(toWorld(driver.GetParentTransformNode(), True), ijkToNode(driver)))
        # The peer stays on the first slice, and takes J where we take K x I, which differ in a left-handed image.
        settings["tipOffset"] = (1 - driver.GetImageData().GetDimensions()[2]) / 2 * math.hypot(*k)
        if view == "inline90" and dot(cross(i, j), k) < 0:
            rotation, mirrored = -rotation, not mirrored
    return {**settings, "rotation": (rotation + 180) % 360 - 180, "flip": mirrored}


def _hasPose(driver: slicer.vtkMRMLNode, allowNonRigid: bool) -> bool:
    try:
        kindOf(driver).pose(Reading(driver, allowNonRigid=allowNonRigid))
    except PoseError:
        return False
    return True
