"""Keeps the following views in step with the scene as nodes and whole scenes come and go."""

from __future__ import annotations

import slicer

from ..mrml.modifying import modifying
from ..mrml.nodes import nodesOfClass
from ..mrml.observers import Observers
from . import storage
from .camera import Cameras
from .follower import Follower
from .navigation import returnLayer
from .viewSet import ViewSet

# Slicer turns its views to their standard planes as a scene starts to close, and must have the last word.
_BEFORE_SLICER = 1000.0


class Lifecycle:
    def __init__(self, scene: slicer.vtkMRMLScene, views: ViewSet, cameras: Cameras) -> None:
        self._scene = scene
        self._views = views
        self._cameras = cameras
        self._observers = observers = Observers()
        observers.addForNode(scene, scene.NodeAboutToBeRemovedEvent, self._onNodeLeaving)
        observers.addForNode(scene, scene.NodeAddedEvent, self._onNodeAdded)
        observers.add(scene, scene.StartCloseEvent, lambda *_: self._releaseAll(), _BEFORE_SLICER)
        for start, end in (
            (scene.StartImportEvent, scene.EndImportEvent),
            (scene.StartRestoreEvent, scene.EndRestoreEvent),
        ):
            observers.add(scene, start, lambda *_: self._startLoading())
            observers.add(scene, end, lambda *_: self._endLoading())
        views.beginBatch()
        self._endLoading()

    def close(self) -> None:
        """The scene keeps what it stores, so that the next Reslicer takes over."""
        self._observers.clear()
        self._cameras.mounts.clear()
        for sliceNode in list(self._views.followers):
            self._drop(sliceNode)

    def releaseView(self, sliceNode: slicer.vtkMRMLSliceNode) -> None:
        if follower := self._views.remove(sliceNode):
            with modifying(sliceNode):
                storage.erase(sliceNode)
                follower.before.restore(sliceNode)
            returnLayer(sliceNode, follower.driver)
            self._views.announceOff(sliceNode)

    def acceptOutsideEdits(self) -> None:
        """Undo or another Reslicer may have rewritten a view's record. The scene has the last word."""
        self._mendTornRecords()
        for sliceNode, follower in list(self._views.followers.items()):
            if storage.fingerprint(sliceNode) != follower.stored:
                if storage.isStored(sliceNode):
                    self._views.put(Follower.load(sliceNode))
                else:
                    self._drop(sliceNode)

    def _mendTornRecords(self) -> None:
        """Following stays as it is when a scene view is restored."""
        for sliceNode, follower in self._views.followers.items():
            if storage.isTorn(sliceNode):
                follower.store()
        for cameraNode in filter(storage.isTorn, self._cameras.mounts):
            self._cameras.store(cameraNode)

    def _drop(self, sliceNode: slicer.vtkMRMLSliceNode) -> None:
        self._views.remove(sliceNode)
        self._views.announceOff(sliceNode)

    def _releaseAll(self) -> None:
        for cameraNode in list(self._cameras.mounts):
            self._cameras.release(cameraNode)
        for sliceNode in list(self._views.followers):
            self.releaseView(sliceNode)

    def _onNodeLeaving(self, node: slicer.vtkMRMLNode) -> None:
        self._cameras.nodeIsLeaving(node)
        if node in self._views.followers:
            self._drop(node)
        else:
            self._views.nodeIsLeaving(node)

    def _onNodeAdded(self, node: slicer.vtkMRMLNode) -> None:
        self._views.nodeArrived(node)
        if node.IsA("vtkMRMLSliceNode") and not self._scene.IsImporting() and not self._scene.IsRestoring():
            self._takeOver(node)

    def _startLoading(self) -> None:
        self._views.beginBatch()
        self._mendTornRecords()
        # Slicer does not copy a reference that differs only in its properties, which would tear an imported record.
        for node in (*self._views.followers, *self._cameras.mounts):
            storage.unseal(node)

    def _endLoading(self) -> None:
        try:
            for sliceNode in nodesOfClass(self._scene, "vtkMRMLSliceNode"):
                self._takeOver(sliceNode)
            for cameraNode in nodesOfClass(self._scene, "vtkMRMLCameraNode"):
                if storage.isStored(cameraNode):
                    self._cameras.load(cameraNode)
                if cameraNode in self._cameras.mounts:
                    self._cameras.store(cameraNode)
        finally:
            self._views.endBatch()

    def _takeOver(self, sliceNode: slicer.vtkMRMLSliceNode) -> None:
        follower = self._views.followers.get(sliceNode)
        if storage.isStored(sliceNode) and (follower is None or storage.fingerprint(sliceNode) != follower.stored):
            self._views.put(follower := Follower.load(sliceNode))
        if follower is not None:
            # An imported scene overwrites the slice nodes. One that follows nothing must not stop navigation.
            follower.store()
            self._views.watcher.dirty[follower] = None
