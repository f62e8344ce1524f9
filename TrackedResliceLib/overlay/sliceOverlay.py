"""Draws a view's annotations over a renderer whose pixels are the slice node's XY, or its banner over any other."""

from __future__ import annotations

from collections.abc import Callable

import slicer
import vtk

from ..following.monitor import Monitor
from ..mrml.observers import Observers
from .annotations import Annotations, annotate, bannerOf
from .canvas import Canvas
from .layout import marksOf
from .lettering import Typesetter


class Overlay:
    """Empty while the view is not following. It is worked out when the renderer draws, so a pose costs it nothing."""

    def __init__(
        self,
        renderer: vtk.vtkRenderer,
        sliceNode: slicer.vtkMRMLSliceNode,
        monitor: Monitor,
        pixelRatio: Callable[[], float] = lambda: 1.0,
        otherScripts: Typesetter | None = None,
        isBannerOnly: bool = False,
    ) -> None:
        self.renderer = renderer
        self.sliceNode = sliceNode
        self.drawn = Annotations()
        self._monitor, self._pixelRatio, self._isBannerOnly = monitor, pixelRatio, isBannerOnly
        self._screen: object = None
        self._lastSeen = self._source()
        self._canvas = Canvas(otherScripts)
        # A layer of its own: within one, VTK draws 2D actors in the order of their adding, whatever their number.
        self._top = vtk.vtkRenderer()
        self._top.AddViewProp(self._canvas.actor)
        self._top.InteractiveOff()
        self._top.DrawOff()
        self._top.PreserveDepthBufferOn()
        self._top.AutomaticLightCreationOff()
        self._top.SetActiveCamera(vtk.vtkCamera())
        self._window = window = renderer.GetRenderWindow()
        if window is not None:
            window.SetNumberOfLayers(window.GetNumberOfLayers() + 1)
            self._top.SetLayer(window.GetNumberOfLayers() - 1)
            window.AddRenderer(self._top)
        self._observers = Observers()
        self._observers.add(renderer, vtk.vtkCommand.StartEvent, lambda *_: self.update())
        self._observers.add(self._top, vtk.vtkCommand.EndEvent, lambda *_: self._top.DrawOff())

    def remove(self) -> None:
        self._observers.clear()
        window, self._window = self._window, None
        if window is not None:
            window.RemoveRenderer(self._top)
            if window.GetNumberOfLayers() == self._top.GetLayer() + 1:
                window.SetNumberOfLayers(self._top.GetLayer())

    def hasNews(self) -> bool:
        """Whether a render is due. True once for each change: the tool can move or get lost on a plane that stays."""
        seen, self._lastSeen = self._lastSeen, self._source()
        return seen != self._lastSeen

    def update(self) -> None:
        view, screen = self._monitor.snapshot(self.sliceNode), (self.renderer.GetSize(), self._pixelRatio())
        wanted = bannerOf(view) if self._isBannerOnly else annotate(self.sliceNode, view, screen[1])
        if screen != self._screen or wanted != self.drawn:
            self.drawn, self._screen = wanted, screen
            self._canvas.show(marksOf(wanted, *screen))
        self._top.SetDraw(self._canvas.actor.GetVisibility())

    def _source(self) -> object:
        view = self._monitor.snapshot(self.sliceNode)
        return bannerOf(view) if self._isBannerOnly else view
