"""Offscreen pictures of slice views, from Slicer's own slice logic."""

from __future__ import annotations

import ctypes.util
import os
import sys

import numpy as np
import slicer
import vtk
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy

from ..errors import TrackedResliceError
from ..following.reslicer import Reslicer, monitorOf
from ..overlay.sliceOverlay import Overlay
from .workspace import Workspace


def _offscreenWindow() -> vtk.vtkRenderWindow:
    if sys.platform == "linux" and "VTK_DEFAULT_OPENGL_WINDOW" not in os.environ:
        # Left to itself VTK tries X first, and warns where there is no display.
        if ctypes.util.find_library("EGL"):
            os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkEGLRenderWindow"
        elif ctypes.util.find_library("OSMesa"):
            os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkOSOpenGLRenderWindow"
        elif not os.environ.get("DISPLAY"):
            raise TrackedResliceError("pictures need OpenGL: install EGL (Debian, Ubuntu: libegl1 libgl1-mesa-dri)")
    window = vtk.vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    return window


class PictureMaker:
    """Slice views of one volume, each with the overlay. Close it before the workspace, or use it in a `with` block."""

    def __init__(
        self,
        workspace: Workspace,
        volume: slicer.vtkMRMLVolumeNode,
        reslicer: Reslicer,
        size: tuple[int, int] = (320, 320),
    ) -> None:
        self._workspace = workspace
        self._volume = volume
        self._reslicer = reslicer
        self._size = size
        self._views: dict[slicer.vtkMRMLSliceNode, tuple[slicer.vtkMRMLSliceLogic, vtk.vtkActor2D, Overlay]] = {}
        self._window = _offscreenWindow()
        self._window.SetSize(*size)

    def addView(self, name: str) -> slicer.vtkMRMLSliceNode:
        """A new slice node that shows the volume. `name` must be unique in the scene."""
        logic = self._workspace.addSliceLogic(name, self._size)
        logic.GetSliceCompositeNode().SetBackgroundVolumeID(self._volume.GetID())
        picture = vtk.vtkActor2D()
        picture.SetMapper(vtk.vtkImageMapper())
        picture.GetMapper().SetColorWindow(255)
        picture.GetMapper().SetColorLevel(127.5)
        renderer = vtk.vtkRenderer()
        renderer.AddViewProp(picture)
        self._window.AddRenderer(renderer)
        sliceNode = logic.GetSliceNode()
        self._views[sliceNode] = (logic, picture, Overlay(renderer, sliceNode, monitorOf(self._reslicer)))
        return sliceNode

    def overlayOf(self, sliceNode: slicer.vtkMRMLSliceNode) -> Overlay:
        return self._views[sliceNode][2]

    def picture(self, sliceNode: slicer.vtkMRMLSliceNode) -> Image.Image:
        """The view as it is now. The slice node's pixel (x, y) is the picture's (x, height - 1 - y)."""
        logic, picture, overlay = self._views[sliceNode]
        connection = logic.GetImageDataConnection()
        picture.GetMapper().SetInputConnection(connection)
        picture.SetVisibility(connection is not None)
        return self.pictureOf(overlay.renderer)

    def pictureOf(self, renderer: vtk.vtkRenderer) -> Image.Image:
        if not self._window.HasRenderer(renderer):
            self._window.AddRenderer(renderer)
        for other in self._window.GetRenderers():
            other.SetDraw(other is renderer)
        self._window.Render()
        width, height = self._size
        pixels = vtk.vtkUnsignedCharArray()
        self._window.GetPixelData(0, 0, width - 1, height - 1, 0, pixels, 0)
        return Image.fromarray(np.flipud(vtk_to_numpy(pixels).reshape(height, width, 3)).copy())

    def close(self) -> None:
        while self._views:
            self._views.popitem()[1][2].remove()
        self._window.Finalize()

    def __enter__(self) -> PictureMaker:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
