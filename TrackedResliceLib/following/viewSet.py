"""All following views of a scene: when they are updated, and who hears of it."""

from __future__ import annotations

import logging
from collections.abc import Callable, Collection, Iterable
from typing import Any

import slicer

from ..geometry.views import VIEWS
from ..tracking.states import State
from .follower import Follower, Looks
from .status import Status
from .watcher import Watcher

Subscriber = Callable[[slicer.vtkMRMLSliceNode, Status], None]

# An observer may move a driver in answer to an update. What is left after so many rounds waits for the next poll.
_MOST_ROUNDS = 8

_log = logging.getLogger("TrackedReslice")


def tell(listeners: Iterable[Callable[..., None]], *news: Any) -> None:
    for listener in list(listeners):
        try:
            listener(*news)
        except Exception:
            _log.exception("A subscriber failed")


class ViewSet:
    def __init__(self, scene: slicer.vtkMRMLScene, clock: Callable[[], float]) -> None:
        self.followers: dict[slicer.vtkMRMLSliceNode, Follower] = {}
        self.subscribers: list[Subscriber] = []
        self.beforeUpdate: list[Callable[[], None]] = []
        """Called at the start of a batch or an update: until its end, the views may lag behind their drivers."""
        self.afterUpdate: list[Callable[[], None]] = []
        """Called when any view's pose, health or settings may have changed."""
        self.watcher = Watcher(scene, clock, self.flush)
        self._clock = clock
        self._announced: dict[slicer.vtkMRMLSliceNode, State] = {}
        self._loggedReasons: set[str] = set()
        self._leaving: set[slicer.vtkMRMLNode] = set()
        self._batchDepth = 0
        self._isUpdating = False

    def put(self, follower: Follower) -> None:
        """Add a view, or replace the one on the same slice node."""
        if self.followers.pop(follower.sliceNode, None):
            self.watcher.watch(self.followers.values())  # Lets go of the history that only the old view kept.
        self._shareAxisChoice(follower)
        self.followers[follower.sliceNode] = follower
        self._refresh([follower])

    def reconfigured(self, follower: Follower) -> None:
        self._shareAxisChoice(follower)
        self._refresh([follower])

    def straighten(self, followers: Iterable[Follower]) -> None:
        for follower in followers:
            follower.straighten()
        self._refresh(self.followers.values())  # Those that share a choice of axis with them turn too.

    def remove(self, sliceNode: slicer.vtkMRMLSliceNode) -> Follower | None:
        """The view is left alone from here on. Call `announceOff` once it is in its final state."""
        follower = self.followers.pop(sliceNode, None)
        self.watcher.watch(self.followers.values())
        return follower

    def announceOff(self, sliceNode: slicer.vtkMRMLSliceNode) -> None:
        tell(self.afterUpdate)
        if sliceNode not in self.followers and self._announced.pop(sliceNode, None) is not None:
            self._announce(sliceNode, Status())

    def nodeIsLeaving(self, node: slicer.vtkMRMLNode) -> None:
        dependents = self.watcher.dependents(node)
        # A node in `notLive` need not be watched.
        dependents += [view for view in self.followers.values() if node in view.settings.notLive]
        if dependents:
            self._leaving.add(node)
            for follower in dependents:
                follower.forget(node)
            self._refresh(dependents)

    def dismiss(self, node: slicer.vtkMRMLNode) -> None:
        self.watcher.ledger.links[node].dismiss()
        self._refresh(self.watcher.dependents(node))

    def nodeArrived(self, node: slicer.vtkMRMLNode) -> None:
        self._leaving.discard(node)

    def beginBatch(self) -> None:
        self._batchDepth += 1
        if self.beforeUpdate:
            tell(self.beforeUpdate)

    def endBatch(self) -> None:
        if self._batchDepth:
            self._batchDepth -= 1
        self.flush()

    @property
    def isBusy(self) -> bool:
        return self._batchDepth > 0 or self._isUpdating

    def catchUp(self) -> None:
        """Bring every view up to date with its nodes and the clock, even inside a batch."""
        if self._isUpdating:
            return
        now = self._clock()
        self._isUpdating = True  # Examining a link may change its node, which must not start an update.
        try:
            self.watcher.collect(now, isThorough=True)
        finally:
            self._isUpdating = False
        self._leaving = {node for node in self._leaving if self.watcher.dependents(node)}
        self.watcher.dirty.update({view: None for view in self.followers.values() if view.isOutOfDate(now)})
        self._updateDirty()

    def flush(self) -> None:
        if not self._batchDepth and not self._isUpdating:
            self._updateDirty()

    def _refresh(self, followers: Collection[Follower]) -> None:
        for follower in followers:
            self._shareLookout(follower)
        self.watcher.watch(self.followers.values())
        self.watcher.dirty.update(dict.fromkeys(followers))
        self.flush()

    def _updateDirty(self) -> None:
        watcher = self.watcher
        self._isUpdating = True
        try:
            for _ in range(_MOST_ROUNDS):
                now = self._clock()
                watcher.collect(now)
                if watcher.dirty:
                    if self.beforeUpdate:
                        tell(self.beforeUpdate)
                    dirty, watcher.dirty = watcher.dirty, {}
                    self._update(dirty, now)
                if not watcher.dirty and not watcher.ledger.touched:
                    break
        finally:
            self._isUpdating = False

    def _update(self, dirty: Iterable[Follower], now: float) -> None:
        looks: Looks = {}
        followers, misplaced, changes = self.followers, [], []
        for follower in dirty:
            # While Slicer takes a link apart, the chain passes through poses that nobody meant.
            if self._leaving and not self._leaving.isdisjoint(follower.nodes()):
                continue
            if followers.get(follower.sliceNode) is follower:
                if follower.update(now, looks):
                    misplaced.append(follower)
                if follower.verdict[0] is not self._announced.get(follower.sliceNode):
                    changes.append(follower)
        # All the arithmetic first: it takes half as long again when Slicer's slice logic runs in between.
        for follower in misplaced:
            if followers.get(follower.sliceNode) is follower:
                follower.write()
        if self.afterUpdate:
            tell(self.afterUpdate)
        for follower in changes:
            if followers.get(follower.sliceNode) is follower:
                self._announced[follower.sliceNode] = follower.verdict[0]
                self._announce(follower.sliceNode, follower.status())

    def _announce(self, sliceNode: slicer.vtkMRMLSliceNode, status: Status) -> None:
        # As information, or Slicer's error icon would turn red for a tool that was only put down.
        if not status.reason:
            _log.info("%s view: %s", sliceNode.GetName(), status.state)
        elif status.reason not in self._loggedReasons:
            _log.info("%s: %s", status.state, status.reason)
        self._loggedReasons.add(status.reason)
        self._loggedReasons &= {view.verdict[1] for view in self.followers.values()}
        tell(self.subscribers, sliceNode, status)

    def _shareLookout(self, newcomer: Follower) -> None:
        key = newcomer.lookout.key
        for view in () if newcomer.missing else self.followers.values():
            if view is not newcomer and not view.missing and view.lookout.key == key:
                newcomer.lookout = view.lookout
                break

    def _shareAxisChoice(self, newcomer: Follower) -> None:
        """Views that hang on one axis take one decision, or the two inline planes could coincide."""
        aim = newcomer.aim
        if not VIEWS[newcomer.settings.view].sharesAxisChoice:
            return
        peers = [
            view.aim
            for view in self.followers.values()
            if view is not newcomer and VIEWS[view.settings.view].sharesAxisChoice and view.axisKey == newcomer.axisKey
        ]
        if peers:
            choice = aim.turning.history.acrossAxis = peers[0].turning.history.acrossAxis
            choice.hysteresis = max(member.options.hysteresis for member in (aim, *peers))


class Batch:
    def __init__(self, views: ViewSet) -> None:
        self._views = views

    def __enter__(self) -> None:
        self._views.beginBatch()

    def __exit__(self, *exception: object) -> None:
        self._views.endBatch()
