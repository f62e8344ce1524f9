"""Looking at the following views without updating them: for the overlay, the panel and the Slicer module."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import slicer

from .aiming import Shot
from .camera import Cameras, Mount
from .drivers import DriverKind
from .settings import Settings
from .status import State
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

    def snapshot(self, sliceNode: slicer.vtkMRMLSliceNode) -> Snapshot | None:
        view = self._views.followers.get(sliceNode)
        if view is None:
            return None
        kind = view.aim.kind if view.aim else None
        return Snapshot(view.driver, kind, view.settings, view.shot, *view.verdict[:2])

    def snapshots(self) -> dict[slicer.vtkMRMLSliceNode, Snapshot]:
        return {sliceNode: snapshot for sliceNode in self._views.followers if (snapshot := self.snapshot(sliceNode))}

    def links(self, sliceNode: slicer.vtkMRMLSliceNode) -> dict[slicer.vtkMRMLNode, bool]:
        """The links of a following view, and whether each is live."""
        view = self._views.followers[sliceNode]
        return {link.node: view.health.isLive(link, view.settings) for link in view.health.links}

    def beforeUpdate(self, listener: Callable[[], None]) -> Callable[[], None]:
        """Call `listener` at the start of each batch and update. Returns the way to stop that."""
        self._views.beforeUpdate.append(listener)
        return lambda: self._views.beforeUpdate.remove(listener)
