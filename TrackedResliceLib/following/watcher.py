"""Notes which views each change of a link concerns."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import slicer
import vtk

from ..mrml.observers import Observers
from ..tracking.ledger import PRIORITY, Ledger
from ..tracking.link import Link
from .follower import Follower


class Watcher:
    def __init__(self, scene: slicer.vtkMRMLScene, clock: Callable[[], float], onChange: Callable[[], None]) -> None:
        self.dirty: dict[Follower, None] = {}
        """The views that await an update, in order."""
        self.ledger = Ledger(scene, clock, onChange)
        self._onChange = onChange
        self._followers: list[Follower] = []
        self._dependents: dict[Link, dict[Follower, None]] = {}
        self._markups: dict[slicer.vtkMRMLMarkupsNode, Observers] = {}

    def watch(self, followers: Iterable[Follower]) -> None:
        """Observe what `followers` depend on. A node that stays keeps its history."""
        self._followers = list(followers)
        self.ledger.assign({health: nodes for view in self._followers for health, nodes in view.chains().items()})
        self._dependents = {}
        for follower in self._followers:
            for link in follower.health.links:
                self._dependents.setdefault(link, {})[follower] = None
        self.dirty = {follower: None for follower in self.dirty if follower in self._followers}
        markups = {link.node for link in self._dependents if link.node.IsA("vtkMRMLMarkupsNode")}
        for node in set(self._markups) - markups:
            self._markups.pop(node).clear()
        for node in markups - set(self._markups):
            self._observeMarkups(node)

    def collect(self, now: float, isThorough: bool = False) -> None:
        """Bring `dirty` up to date."""
        ledger = self.ledger
        for link in ledger.settle(now, isThorough):
            self.dirty.update(self._dependents.get(link, ()))
        if ledger.hasNewShape:
            self.watch(self._followers)
            self.dirty.update(dict.fromkeys(self._followers))
            ledger.settle(now)

    def dependents(self, node: slicer.vtkMRMLNode) -> list[Follower]:
        link = self.ledger.links.get(node)
        return list(self._dependents.get(link, ())) if link else []

    def _observeMarkups(self, node: slicer.vtkMRMLMarkupsNode) -> None:
        observers = self._markups[node] = Observers()
        # A curve's type or a plane's normal changes the pose, and no point.
        observers.add(node, vtk.vtkCommand.ModifiedEvent, lambda *_: self._onEdit(node), PRIORITY + 1)
        observers.add(node, node.PointStartInteractionEvent, lambda *_: self._onDrag(node, True))
        observers.add(node, node.PointEndInteractionEvent, lambda *_: self._onDrag(node, False))

    def _onEdit(self, node: slicer.vtkMRMLMarkupsNode) -> None:
        self.dirty.update(dict.fromkeys(self.dependents(node)))

    def _onDrag(self, node: slicer.vtkMRMLMarkupsNode, isDragging: bool) -> None:
        layoutName = node.GetAttribute("Markups.MovingInSliceView")
        for follower in self.dependents(node):
            follower.isUnderTheMouse = isDragging and follower.sliceNode.GetLayoutName() == layoutName
        self._onEdit(node)
        self._onChange()
