"""Points the camera of the first 3D view at a slice."""

from __future__ import annotations

import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.following.camera import Mount
from TrackedResliceLib.following.reslicer import monitorOf

from .section import Section, showText


class CameraSection(Section):
    def setUp(self) -> None:
        ui = self.ui
        self.setUpSelector(ui.cameraSliceSelector, ["vtkMRMLSliceNode"])
        self.on(ui.cameraSliceSelector, "nodeActivated(vtkMRMLNode*)", lambda node: self._mount())
        for field in (ui.cameraDistanceField, ui.cameraZoomField):
            self.on(field, "valueChanged(double)", lambda value: self._mount())

    def read(self) -> tuple[bool, Mount | None]:
        camera = self._camera()
        return camera is not None, monitorOf(self.controls.reslicer).cameras.get(camera)

    def show(self, state: tuple[bool, Mount | None]) -> None:
        ui, (hasCamera, mount) = self.ui, state
        ui.cameraSliceSelector.enabled = hasCamera
        ui.cameraSliceSelector.setCurrentNode(mount and mount.sliceNode)
        for widget in (ui.cameraDistanceLabel, ui.cameraDistanceField, ui.cameraZoomLabel, ui.cameraZoomField):
            widget.visible = mount is not None
        if mount is not None:
            ui.cameraDistanceField.value, ui.cameraZoomField.value = mount.distance, mount.zoom
        locked = _("The camera looks straight at this slice, so the mouse cannot turn it. Select Free to turn it.")
        showText(ui.cameraNote, locked if mount else "")

    def _camera(self) -> slicer.vtkMRMLCameraNode | None:
        mounted = next(iter(monitorOf(self.controls.reslicer).cameras), None)
        return mounted or self.controls.scene.GetSingletonNode("1", "vtkMRMLCameraNode")

    def _mount(self) -> None:
        ui, reslicer = self.ui, self.controls.reslicer
        if sliceNode := ui.cameraSliceSelector.currentNode():
            reslicer.followCamera(self._camera(), sliceNode, ui.cameraDistanceField.value, ui.cameraZoomField.value)
        else:
            reslicer.release(self._camera())
