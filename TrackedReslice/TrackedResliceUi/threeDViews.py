"""Gives each 3D view whose camera follows a slice the banner of that slice."""

from __future__ import annotations

import slicer

from TrackedResliceLib.following.monitor import Monitor
from TrackedResliceLib.overlay.sliceOverlay import Overlay

from .overlays import overlayOn


class ThreeDViews:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._banners: dict[slicer.vtkMRMLCameraNode, tuple[slicer.qMRMLThreeDView, Overlay]] = {}

    def update(self) -> None:
        mounts = self._monitor.cameras
        for camera, (view, overlay) in list(self._banners.items()):
            if not view or camera not in mounts or mounts[camera].sliceNode is not overlay.sliceNode:
                self._remove(camera)
            elif overlay.hasNews():
                view.scheduleRender()
        for camera, mount in mounts.items():
            if camera not in self._banners and (view := _viewOf(camera)):
                self._banners[camera] = view, overlayOn(view, mount.sliceNode, self._monitor, isBannerOnly=True)
                view.scheduleRender()

    def close(self) -> None:
        for camera in list(self._banners):
            self._remove(camera)

    def _remove(self, camera: slicer.vtkMRMLCameraNode) -> None:
        view, overlay = self._banners.pop(camera)
        overlay.remove()
        if view:  # False once Qt has destroyed it.
            view.scheduleRender()


def _viewOf(camera: slicer.vtkMRMLCameraNode) -> slicer.qMRMLThreeDView | None:
    layout = slicer.app.layoutManager()
    viewNode = slicer.mrmlScene.GetSingletonNode(camera.GetLayoutName() or "", "vtkMRMLViewNode")
    widget = layout.viewWidget(viewNode) if layout and viewNode else None
    return widget.threeDView() if widget else None
