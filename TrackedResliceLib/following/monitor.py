"""What the overlay, the panel and the Slicer module may know of the following views, and tell them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import slicer

from ..geometry.matrices import axesOf
from ..geometry.vectors import Vector
from ..tracking.link import Link
from ..tracking.states import State
from .aiming.aim import Shot
from .camera import Cameras, Mount
from .drivers import DriverKind
from .follower import Follower
from .settings import Settings
from .viewSet import ViewSet


class Snapshot(NamedTuple):
    """All that there is to draw of one view."""

    driver: slicer.vtkMRMLNode | None
    kind: DriverKind | None
    settings: Settings
    shot: Shot | None
    """The last good pose."""
    state: State
    reason: str
    isPaused: bool
    unwatched: list[slicer.vtkMRMLNode]
    """The links whose alarm the user has turned off."""
    bullsEyeAxes: tuple[Vector, Vector] | None
    """The right and the up of the perpendicular picture, if this view is to have the bull's-eye."""


class Monitor:
    def __init__(self, views: ViewSet, cameras: Cameras) -> None:
        self._views = views
        self._cameras = cameras

    @property
    def sliceNodes(self) -> list[slicer.vtkMRMLSliceNode]:
        return list(self._views.followers)

    @property
    def cameras(self) -> Mapping[slicer.vtkMRMLCameraNode, Mount]:
        return self._cameras.mounts

    @property
    def isBusy(self) -> bool:
        """In a batch or an update, where the views may lag behind their drivers."""
        return self._views.isBusy

    @property
    def isFrozen(self) -> bool:
        """Also while a lost patient or plan holds the frozen view."""
        return any(view.isFrozen for view in self._views.followers.values())

    def snapshot(self, sliceNode: slicer.vtkMRMLSliceNode) -> Snapshot | None:
        view = self._views.followers.get(sliceNode)
        if view is None:
            return None
        state, reason, _ = view.verdict
        return Snapshot(
            view.driver,
            view.lookout.kind,
            view.settings,
            view.shot,
            state,
            reason,
            view.health.isPaused,
            view.health.unwatched(),
            self._bullsEyeAxes(view),
        )

    def snapshots(self) -> dict[slicer.vtkMRMLSliceNode, Snapshot]:
        return {sliceNode: snapshot for sliceNode in self._views.followers if (snapshot := self.snapshot(sliceNode))}

    def links(self, sliceNode: slicer.vtkMRMLSliceNode) -> dict[slicer.vtkMRMLNode, bool]:
        """The links of a following view, and whether each is live."""
        view = self._views.followers[sliceNode]
        return {link.node: view.health.isLive(link) for link in view.health.links}

    def link(self, node: slicer.vtkMRMLNode | None) -> Link | None:
        return self._views.watcher.ledger.links.get(node)

    def dismiss(self, node: slicer.vtkMRMLNode) -> None:
        """Take a link that has stopped for no tracker, until it streams again."""
        self._views.dismiss(node)

    def setAtHand(self, nodes: Collection[slicer.vtkMRMLNode]) -> None:
        """Name the transforms whose sliders a person has."""
        for node, link in self._views.watcher.ledger.links.items():
            link.isAtHand = node in nodes

    @property
    def hasNews(self) -> bool:
        """Something awaits an update."""
        watcher = self._views.watcher
        return bool(watcher.dirty or watcher.ledger.touched)

    @property
    def isAnyViewMisplaced(self) -> bool:
        return any(map(Follower.isMisplaced, self._views.followers.values()))

    def beforeUpdate(self, listener: Callable[[], None]) -> Callable[[], None]:
        """Call `listener` at the start of each batch and update. Returns the way to stop that."""
        self._views.beforeUpdate.append(listener)
        return lambda: self._views.beforeUpdate.remove(listener)

    def _bullsEyeAxes(self, view: Follower) -> tuple[Vector, Vector] | None:
        if (shot := view.shot) is None or view.sight is None or shot.guidance is None:
            return None
        if view.settings.view == "perpendicular":
            return axesOf(shot.sliceToRAS)[:2]
        plan, isInSight = (
            (view.driver, view.settings.path, view.settings.target),
            view.sliceNode.IsViewVisibleInLayout(),
        )
        for other in self._views.followers.values():
            settings = other.settings
            hasIt = settings.view == "perpendicular" and "guidance" in settings.overlay
            if (
                hasIt
                and (other.driver, settings.path, settings.target) == plan
                and (other.sliceNode.IsViewVisibleInLayout() or not isInSight)
            ):
                return None
        return view.aim.acrossAxes(view.sight)
