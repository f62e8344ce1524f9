"""Draws a view's annotations on any renderer whose pixels are the slice node's XY."""

from __future__ import annotations

import slicer
import vtk

from ..following.monitor import Monitor
from ..mrml.observers import Observers
from .annotations import Annotations, annotate
from .shapes import Shapes
from .texts import Texts


class Overlay:
    """Empty while the view is not following. It is worked out when the renderer draws, so a pose costs it nothing."""

    def __init__(self, renderer: vtk.vtkRenderer, sliceNode: slicer.vtkMRMLSliceNode, monitor: Monitor) -> None:
        self.renderer = renderer
        self.sliceNode = sliceNode
        self._monitor = monitor
        self.drawn = Annotations()
        self._size = (0, 0)
        self._lastSeen = self._monitor.snapshot(self.sliceNode)
        self._shapes, self._texts = Shapes(), Texts()
        self._actors = [self._shapes.actor, self._texts.actor]
        for actor in self._actors:
            actor.SetLayerNumber(10)  # Over what Slicer adds later, such as segmentations.
            actor.VisibilityOff()
            actor.PickableOff()
            renderer.AddViewProp(actor)
        self._observers = Observers()
        self._observers.add(renderer, vtk.vtkCommand.StartEvent, lambda *_: self.update())

    def remove(self) -> None:
        self._observers.clear()
        for actor in self._actors:
            self.renderer.RemoveViewProp(actor)

    def hasNews(self) -> bool:
        """Whether a render is due. True once for each change: the tool can move or get lost on a plane that stays."""
        seen, self._lastSeen = self._lastSeen, self._monitor.snapshot(self.sliceNode)
        return seen != self._lastSeen

    def update(self) -> None:
        wanted = annotate(self.sliceNode, self._monitor.snapshot(self.sliceNode))
        size = self.renderer.GetSize()
        drawn = self.drawn if size == self._size else None
        self.drawn, self._size = wanted, size
        if drawn is None or wanted.texts != drawn.texts:
            self._texts.show(wanted.texts, size)
        if drawn is None or (wanted.lines, wanted.veil) != (drawn.lines, drawn.veil):
            self._shapes.show(wanted, size)
