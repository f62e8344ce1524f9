"""Gives the widget of each following view its overlay, and switches its scrolling off meanwhile."""

from __future__ import annotations

from collections.abc import Callable

import qt
import slicer
import vtk

from TrackedResliceLib.following.monitor import Monitor
from TrackedResliceLib.mrml.observers import Observers

from .connections import Connections
from .overlays import overlayOn

_SCROLLING = slicer.vtkMRMLSliceViewInteractorStyle.BrowseSlice


class _FollowingWidget:
    def __init__(self, widget: slicer.qMRMLSliceWidget, monitor: Monitor, beforeDrawing: Callable[[], None]) -> None:
        self.view = widget.sliceView()
        self.overlay = overlayOn(self.view, widget.mrmlSliceNode(), monitor)
        # Or a narrow view would change its size whenever the offset in its bar gains a letter or a digit.
        self._bar = widget.sliceController()
        self._barPolicy = self._bar.sizePolicy
        self._bar.setSizePolicy(qt.QSizePolicy.Ignored, self._barPolicy.verticalPolicy())
        sliders = (self._bar.sliceOffsetSlider(), widget.sliceVerticalController())
        # Only what was on is switched on again: a custom application may have its own reasons.
        self._sliders = [slider for slider in sliders if slider.enabled]
        # Not through the interactor style, whose SetActionEnabled also switches window/level off.
        self._actions = self.view.displayableManagerByClassName("vtkMRMLCrosshairDisplayableManager")
        self._scrolling = self._actions.GetActionsEnabled() & _SCROLLING
        self._setScrolling(False)
        self._observers = Observers()
        self._observers.add(self.view.renderWindow(), vtk.vtkCommand.StartEvent, lambda *_: beforeDrawing())

    def restore(self) -> None:
        self._observers.clear()
        self.overlay.remove()
        if self.view:  # False once Qt has destroyed it.
            self._setScrolling(True)
            self._bar.sizePolicy = self._barPolicy

    def _setScrolling(self, isOn: bool) -> None:
        for slider in self._sliders:
            slider.enabled = isOn
        others = self._actions.GetActionsEnabled() & ~_SCROLLING
        self._actions.SetActionsEnabled(others | self._scrolling if isOn else others)
        self.view.scheduleRender()


class SliceViews:
    def __init__(self, monitor: Monitor, beforeDrawing: Callable[[], None]) -> None:
        self._monitor = monitor
        self._beforeDrawing = beforeDrawing
        self._widgets: dict[slicer.vtkMRMLSliceNode, _FollowingWidget] = {}
        self._layout: slicer.qSlicerLayoutManager | None = None
        self._connections = Connections()

    def update(self) -> None:
        for sliceNode, following in list(self._widgets.items()):
            if sliceNode not in self._monitor.sliceNodes or not following.view:
                self._widgets.pop(sliceNode).restore()
        for sliceNode in self._monitor.sliceNodes:
            if sliceNode not in self._widgets and (widget := self._widgetOf(sliceNode)):
                self._widgets[sliceNode] = _FollowingWidget(widget, self._monitor, self._beforeDrawing)

    def renderNews(self) -> None:
        for following in self._widgets.values():
            if following.overlay.hasNews():
                following.view.scheduleRender()

    def close(self) -> None:
        self._connections.clear()
        while self._widgets:
            self._widgets.popitem()[1].restore()

    def _widgetOf(self, sliceNode: slicer.vtkMRMLSliceNode) -> slicer.qMRMLSliceWidget | None:
        if not self._layout:
            self._layout = slicer.app.layoutManager()
            if not self._layout:
                return None
            self._connections.add(self._layout, "layoutChanged(int)", lambda layout: self.update())
        return self._layout.viewWidget(sliceNode)
