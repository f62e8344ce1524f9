"""The views and the settings with which `navigate` starts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import slicer

from ..errors import SettingsError
from ..geometry.matrices import axesOf, product
from ..mrml.contacts import isSurface
from ..mrml.nodes import layersOf
from ..mrml.notes import readNotes, writeNotes
from ..mrml.placement import ijkToNode, toWorld
from ..mrml.slices import setHeight
from ..mrml.tools import remembered

MAIN_LAYOUT_NAMES = ("Red", "Yellow", "Green")

_OF_A_TOOL = {"steady": True, "timeout": "auto", "centering": "inView"}
_OF_AN_IMAGE = {"view": "perpendicular", "rule": "tool", "timeout": "auto"}
_MARGIN_OF_AN_IMAGE = 1.05
_BORROWED = "TrackedReslice.borrowed"


def mainViews(scene: slicer.vtkMRMLScene) -> list[slicer.vtkMRMLSliceNode]:
    views = [scene.GetSingletonNode(name, "vtkMRMLSliceNode") for name in MAIN_LAYOUT_NAMES]
    if None in views:
        raise SettingsError(f"the scene needs the slice views {', '.join(MAIN_LAYOUT_NAMES)}")
    return views


def startingSettings(driver: slicer.vtkMRMLNode) -> list[dict[str, Any]]:
    """For each view that the driver gets, in turn."""
    if driver.IsA("vtkMRMLVolumeNode"):
        return [dict(_OF_AN_IMAGE)]
    isOnePoint = driver.IsA("vtkMRMLMarkupsFiducialNode") and (
        driver.GetNumberOfDefinedControlPoints() == 1 or isSurface(driver)
    )
    views = ("axial", "sagittal", "coronal") if isOnePoint else ("inline", "inline90", "perpendicular")
    shape = {"toolAxis": tool.toolAxis, "tipOffset": tool.tipOffset} if (tool := remembered(driver)) else {}
    return [{"view": view, **_OF_A_TOOL, **shape} for view in views]


def frame(sliceNodes: Sequence[slicer.vtkMRMLSliceNode], driver: slicer.vtkMRMLNode, setsZoom: bool = True) -> None:
    """Give views that have just begun to follow one zoom and no pan, or show a tracked image whole."""
    for view in sliceNodes:
        view.SetSliceOrigin(0, 0, 0)
    if driver.IsA("vtkMRMLVolumeNode"):
        _show(sliceNodes[0], driver)
        if setsZoom and (height := _heightToHold(sliceNodes[0], driver)):
            setHeight(sliceNodes[0], height)
    elif setsZoom:
        rows = {view: max(view.GetDimensions()[1], 1) for view in sliceNodes}
        mmPerPixel = max(view.GetFieldOfView()[1] / count for view, count in rows.items())
        for view, count in rows.items():
            setHeight(view, mmPerPixel * count)


def _show(sliceNode: slicer.vtkMRMLSliceNode, image: slicer.vtkMRMLVolumeNode) -> None:
    """Over the scan, if the view shows one, so that the scan is still there when following ends."""
    layers = layersOf(sliceNode)
    if layers is None or image.GetID() in (layers.GetBackgroundVolumeID(), layers.GetForegroundVolumeID()):
        return
    if not layers.GetBackgroundVolumeID():
        writeNotes(layers, _BORROWED, {"layer": "background"})
        layers.SetBackgroundVolumeID(image.GetID())
    elif not layers.GetForegroundVolumeID():
        writeNotes(layers, _BORROWED, {"layer": "foreground", "opacity": repr(layers.GetForegroundOpacity())})
        layers.SetForegroundVolumeID(image.GetID())
        layers.SetForegroundOpacity(1.0)


def returnLayer(sliceNode: slicer.vtkMRMLSliceNode, image: slicer.vtkMRMLNode | None) -> None:
    """Empty the layer that `frame` has put `image` into, unless the user has filled it otherwise since."""
    layers = layersOf(sliceNode)
    if layers is None or not (notes := readNotes(layers, _BORROWED)):
        return
    layers.RemoveNodeReferenceIDs(_BORROWED)
    ours = (None, image and image.GetID())
    if notes.get("layer") == "background" and layers.GetBackgroundVolumeID() in ours:
        layers.SetBackgroundVolumeID(None)
    elif notes.get("layer") == "foreground" and layers.GetForegroundVolumeID() in ours:
        layers.SetForegroundVolumeID(None)
        with suppress(KeyError, ValueError):  # A scene file can hold anything.
            layers.SetForegroundOpacity(float(notes["opacity"]))


def _heightToHold(sliceNode: slicer.vtkMRMLSliceNode, image: slicer.vtkMRMLVolumeNode) -> float | None:
    if image.GetImageData() is None:
        return None
    i, j, _ = axesOf(product(toWorld(image.GetParentTransformNode(), allowNonRigid=True), ijkToNode(image)))
    (across, down, _), (columns, rows, _) = image.GetImageData().GetDimensions(), sliceNode.GetDimensions()
    height = max(down * math.hypot(*j), across * math.hypot(*i) * max(rows, 1) / max(columns, 1))
    return _MARGIN_OF_AN_IMAGE * height if 0 < height < math.inf else None
