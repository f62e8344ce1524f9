"""Observes the nodes that views depend on, and notes which views each change concerns."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import slicer
import vtk

from ..mrml.observers import Observers
from ..tracking.links import Link
from .follower import Follower
from .settings import LINK_CLASSES

# Ahead of Slicer's own observers, one of which may render: the slice must have moved before the tool's model does.
_PRIORITY = 100.0


def _eventsOf(node: slicer.vtkMRMLTransformableNode) -> set[int]:
    events = {vtk.vtkCommand.ModifiedEvent, node.TransformModifiedEvent}
    if node.IsA("vtkMRMLVolumeNode"):
        events.add(node.ImageDataModifiedEvent)
    elif node.IsA("vtkMRMLMarkupsNode"):
        events |= {node.PointModifiedEvent, node.PointAddedEvent, node.PointRemovedEvent}
        events |= {node.PointPositionDefinedEvent, node.PointPositionUndefinedEvent}
    return events


class _Watched:
    def __init__(self, node: slicer.vtkMRMLTransformableNode, now: float) -> None:
        self.node = node
        self.parent = node.GetParentTransformNode()
        self.link = Link(node, now) if any(map(node.IsA, LINK_CLASSES)) else None
        self.followers: dict[Follower, None] = {}
        self.observers = Observers()


class Watcher:
    def __init__(self, clock: Callable[[], float], onChange: Callable[[], None]) -> None:
        self.dirty: dict[Follower, None] = {}
        """The views that await an update, in order."""
        self._clock = clock
        self._onChange = onChange
        self._followers: list[Follower] = []
        self._watched: dict[slicer.vtkMRMLNode, _Watched] = {}

    def watch(self, followers: Iterable[Follower]) -> None:
        """Observe exactly what `followers` depend on. A node that stays keeps its history."""
        self._followers = list(followers)
        previous, self._watched = dict(self._watched), {}
        for follower in self._followers:
            follower.health.links = []
            for node in dict.fromkeys(follower.nodes()):
                if node not in self._watched:
                    watched = self._watched[node] = previous.pop(node) if node in previous else self._observe(node)
                    watched.followers = {}
                    watched.parent = node.GetParentTransformNode()
                watched = self._watched[node]
                watched.followers[follower] = None
                if watched.link is not None:
                    follower.health.links.append(watched.link)
        for watched in previous.values():
            watched.observers.clear()
        self.dirty = {follower: None for follower in self.dirty if follower in self._followers}

    def scan(self, now: float) -> None:
        for watched in self._watched.values():
            self._look(watched, now)

    def scanUnannounced(self, now: float) -> None:
        """A node inside a modify block may have changed, or been flagged, and not have said so yet."""
        for node, watched in self._watched.items():
            if node.GetDisableModifiedEvent():
                self._look(watched, now)

    def dependents(self, node: slicer.vtkMRMLNode) -> list[Follower]:
        return list(self._watched[node].followers) if node in self._watched else []

    def isLive(self, node: slicer.vtkMRMLNode) -> bool:
        link = self._watched[node].link if node in self._watched else None
        return link is not None and any(view.health.isLive(link, view.settings) for view in self.dependents(node))

    def _look(self, watched: _Watched, now: float) -> None:
        if watched.link is not None and watched.link.refresh(now):
            self.dirty.update(watched.followers)
        if watched.node.GetParentTransformNode() is not watched.parent:
            self.dirty.update(watched.followers)
            watched.parent = watched.node.GetParentTransformNode()
            self.watch(self._followers)

    def _observe(self, node: slicer.vtkMRMLTransformableNode) -> _Watched:
        watched = _Watched(node, self._clock())

        def onEvent(caller: vtk.vtkObject, event: str) -> None:
            if watched.link is None:
                self.dirty.update(watched.followers)
            self._look(watched, self._clock())
            self._onChange()

        for event in _eventsOf(node):
            watched.observers.add(node, event, onEvent, _PRIORITY)
        if node.IsA("vtkMRMLMarkupsNode"):
            watched.observers.add(node, node.PointStartInteractionEvent, lambda *_: self._onDrag(watched, True))
            watched.observers.add(node, node.PointEndInteractionEvent, lambda *_: self._onDrag(watched, False))
        return watched

    def _onDrag(self, watched: _Watched, isDragging: bool) -> None:
        layoutName = watched.node.GetAttribute("Markups.MovingInSliceView")
        for follower in watched.followers:
            follower.isUnderTheMouse = isDragging and follower.sliceNode.GetLayoutName() == layoutName
        self.dirty.update(watched.followers)
        self._onChange()
