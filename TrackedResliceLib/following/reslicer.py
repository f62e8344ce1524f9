"""The public face of following."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np
import slicer
from numpy.typing import NDArray

from ..errors import PoseError, SettingsError
from ..geometry.matrices import IDENTITY, fromAxes
from ..geometry.options import History
from ..geometry.orienting import orient
from ..geometry.poses import Pose
from ..geometry.vectors import DIRECTIONS, unit
from ..geometry.views import VIEWS
from ..mrml.modifying import modifying
from ..mrml.nodes import chainOf, nodesOfClass
from ..mrml.slices import Framing, conventionOf, setHeight, writePose
from ..tracking.writers import Writers
from . import adoption, checks, marking, navigation
from .aiming.aim import Aim
from .aiming.lookout import Lookout
from .camera import Cameras
from .drivers import checkDriver
from .follower import Follower
from .lifecycle import Lifecycle
from .monitor import Monitor
from .settings import Settings, changed
from .status import Status
from .storage import ViewRecord
from .viewSet import Batch, Subscriber, ViewSet

_checkCamera = checks.node("a camera node", "vtkMRMLCameraNode")
_checkPointList = checks.node("a point list or None", "vtkMRMLMarkupsFiducialNode")
_checkViews = checks.listOf(checks.sliceNode)
_checkReleasable = checks.node("a slice node or a camera node", "vtkMRMLSliceNode", "vtkMRMLCameraNode")


class Reslicer:
    """Makes the slice views of one scene follow their drivers. Views that the scene stores as following resume."""

    def __init__(self, scene: slicer.vtkMRMLScene, clock: Callable[[], float] = time.monotonic) -> None:
        if not isinstance(scene, slicer.vtkMRMLScene):
            raise checks.refuse("scene", scene, "a vtkMRMLScene")
        self._scene = scene
        self._isClosed = False
        self._views = ViewSet(scene, clock)
        self._cameras = Cameras(self._views)
        self._monitor = Monitor(self._views, self._cameras)
        self._batch = Batch(self._views)
        self._lifecycle = Lifecycle(scene, self._views, self._cameras)

    def follow(self, sliceNode: slicer.vtkMRMLSliceNode, driver: slicer.vtkMRMLNode, **settings: Any) -> None:
        """Make the view follow `driver`, without history. Settings that are not given take their defaults."""
        self._require("sliceNode", sliceNode, checks.sliceNode)
        self._require("driver", driver, checkDriver)
        chosen = changed(Settings(), settings, driver, self._scene)
        previous = self._views.followers.get(sliceNode)
        before = previous.before if previous else Framing.of(sliceNode)
        with self.batch():
            if adoption.driverOf(sliceNode):
                adoption.dismissPeer(sliceNode)  # Two modules on one view would make it flicker.
            if previous and previous.driver is not driver:
                navigation.returnLayer(sliceNode, previous.driver)
            follower = Follower(sliceNode, ViewRecord(driver, chosen, before, {}))
            self._store(follower, settings)
            self._views.put(follower)

    def navigate(
        self, driver: slicer.vtkMRMLNode, sliceNodes: Sequence[slicer.vtkMRMLSliceNode] | None = None, **settings: Any
    ) -> list[slicer.vtkMRMLSliceNode]:
        """Follow `driver` with the views and the settings that suit it best, and return those views."""
        self._require("driver", driver, checkDriver)
        given = navigation.mainViews(self._scene) if sliceNodes is None else _checkViews("sliceNodes", sliceNodes)
        if not 1 <= len(given) <= len(navigation.MAIN_LAYOUT_NAMES):
            raise SettingsError(f"sliceNodes must be one to three slice nodes, not {len(given)}")
        starts = dict(zip(given, navigation.startingSettings(driver), strict=False))
        for sliceNode, start in starts.items():
            self._require("sliceNodes", sliceNode, checks.sliceNode)
            changed(Settings(), start | settings, driver, self._scene)
        with self.batch():
            for sliceNode, start in starts.items():
                self.follow(sliceNode, driver, **start | settings)
            navigation.frame(list(starts), driver, setsZoom=settings.get("fieldOfView") is None)
        return list(starts)

    def configure(self, sliceNode: slicer.vtkMRMLSliceNode, **settings: Any) -> None:
        """Change some settings of a following view, and keep the rest."""
        follower = self._follower(sliceNode)
        chosen = changed(follower.settings, settings, follower.driver, self._scene)
        with self.batch():
            follower.configure(chosen)
            for name in settings:
                follower.missing.pop(name, None)
            self._store(follower, settings)
            self._views.reconfigured(follower)

    def straighten(self, sliceNode: slicer.vtkMRMLSliceNode | None = None) -> None:
        """Choose the picture anew, as without history. None is every following view."""
        self._views.straighten(self._followers(sliceNode))

    def freeze(self, sliceNode: slicer.vtkMRMLSliceNode | None = None) -> None:
        """Keep the tool's pose against the patient, so that it can be put down. Raises a PoseError if it is lost."""
        followers = self._followers(sliceNode)
        self._views.catchUp()
        sights = {view: marking.currentSight(view) for view in followers if not view.isFrozen}
        with self.batch():
            for view, sight in sights.items():
                view.freeze(sight)
                self._views.reconfigured(view)

    def unfreeze(self, sliceNode: slicer.vtkMRMLSliceNode | None = None) -> None:
        with self.batch():
            for view in self._followers(sliceNode):
                view.freeze(None)
                self._views.reconfigured(view)

    def markTip(
        self, sliceNode: slicer.vtkMRMLSliceNode, into: slicer.vtkMRMLMarkupsFiducialNode | None = None
    ) -> slicer.vtkMRMLMarkupsFiducialNode:
        """Add the tip to a point list, or to a new one, and return the list. Raises a PoseError if the view is lost."""
        follower = self._follower(sliceNode)
        if into is not None:
            self._require("into", into, _checkPointList)
        self._views.catchUp()
        return marking.markTip(follower, into)

    def markPath(self, sliceNode: slicer.vtkMRMLSliceNode) -> slicer.vtkMRMLMarkupsLineNode:
        """A new line from the tip to the look-ahead point, or 100 mm ahead. Raises a PoseError if the view is lost."""
        follower = self._follower(sliceNode)
        self._views.catchUp()
        return marking.markPath(follower)

    def release(self, node: slicer.vtkMRMLSliceNode | slicer.vtkMRMLCameraNode) -> None:
        """Give a view or a camera back the pose and zoom that it had before. Does nothing if it is not following."""
        _checkReleasable("node", node)
        self._cameras.release(node)
        self._lifecycle.releaseView(node)

    def settings(self, sliceNode: slicer.vtkMRMLSliceNode) -> Settings | None:
        """None if the view is not following."""
        follower = self._views.followers.get(checks.sliceNode("sliceNode", sliceNode))
        return follower.settings if follower else None

    def driver(self, sliceNode: slicer.vtkMRMLSliceNode) -> slicer.vtkMRMLNode | None:
        """None if the view is not following, or if its driver was deleted."""
        follower = self._views.followers.get(checks.sliceNode("sliceNode", sliceNode))
        return follower.driver if follower else None

    def status(self, sliceNode: slicer.vtkMRMLSliceNode) -> Status:
        """The view's state at this moment. Inside a batch, asking writes the poses noted so far."""
        if checks.sliceNode("sliceNode", sliceNode) in self._views.followers:
            self._views.catchUp()
        follower = self._views.followers.get(sliceNode)
        return follower.status() if follower else Status()

    def subscribe(self, subscriber: Subscriber) -> Callable[[], None]:
        """Call `subscriber(sliceNode, status)` at each change of a view's state. Returns the way to unsubscribe."""
        if not callable(subscriber):
            raise checks.refuse("subscriber", subscriber, "a function of a slice node and a status")
        subscribers = self._views.subscribers
        subscribers.append(subscriber)
        return lambda: subscribers.remove(subscriber) if subscriber in subscribers else None

    def poll(self) -> None:
        """Notice timeouts, and put back views and cameras that something else has moved. Call it often."""
        if self._views.isBusy:
            return
        self._lifecycle.acceptOutsideEdits()
        self._views.catchUp()
        for sliceNode in list(self._views.followers):
            sliceNode.UpdateMatrices()  # Does nothing unless XYToRAS, and so the picture, was left on another plane.
        self._cameras.aim()

    def batch(self) -> AbstractContextManager[None]:
        """Poses are only noted inside the block, and each view is written once at its end. Batches nest."""
        return self._batch

    def close(self) -> None:
        """Remove every observer. The views stay as they are, and the scene keeps their settings."""
        if not self._isClosed:
            self._isClosed = True
            self._lifecycle.close()
            self._views.subscribers.clear()
            self._views.watcher.ledger.close()

    def computeSliceToRAS(self, driver: slicer.vtkMRMLNode, **settings: Any) -> NDArray[np.float64]:
        """The 4x4 matrix that a view would get, without history. Raises a PoseError for a flagged or unusable pose."""
        self._require("driver", driver, checkDriver)
        chosen = changed(Settings(), settings, driver, self._scene)
        writers = Writers(self._scene)
        for leaf in (driver, chosen.path, chosen.target, chosen.anatomy):
            for node in chainOf(leaf):
                if fault := writers.fault(node):
                    raise PoseError(fault)
        # There is no screen to keep the tip on, so it is in the middle.
        chosen = replace(chosen, centering="tip") if chosen.centering == "inView" else chosen
        lookout = Lookout(driver, chosen)
        sight = lookout.look()
        if not sight.tool.hasAxis and VIEWS[chosen.view].needsAxis:
            raise lookout.lacksAxis()
        return np.reshape(Aim(chosen, "radiological").shoot(sight, IDENTITY)[0], (4, 4))

    def orientSlice(
        self, sliceNode: slicer.vtkMRMLSliceNode, normal: Sequence[float], position: Sequence[float]
    ) -> None:
        """Put a view that is not following on a plane, once, turned as rule "snap" would."""
        if checks.sliceNode("sliceNode", sliceNode) in self._views.followers:
            raise SettingsError(f"the view '{sliceNode.GetName()}' is following; release() it first")
        axis = checks.direction("normal", normal)
        pose = Pose(checks.point("position", position), DIRECTIONS[axis] if isinstance(axis, str) else unit(axis))
        axes, _ = orient(pose, Settings(convention=conventionOf(sliceNode)), History(0.0))
        writePose(sliceNode, fromAxes(axes, pose.tip))

    def followCamera(
        self,
        cameraNode: slicer.vtkMRMLCameraNode,
        sliceNode: slicer.vtkMRMLSliceNode,
        distance: float = 500.0,
        zoom: float = 1.0,
    ) -> None:
        """Make a 3D camera look straight at a slice from `distance` mm, so that both show the same picture."""
        self._require("cameraNode", cameraNode, _checkCamera)
        self._require("sliceNode", sliceNode, checks.sliceNode)
        self._cameras.mount(cameraNode, sliceNode, checks.positive("distance", distance), checks.positive("zoom", zoom))
        self._cameras.aim()

    def adoptResliceDriver(self) -> list[slicer.vtkMRMLSliceNode]:
        """Take over the views that SlicerIGT's Volume Reslice Driver drives, and return them."""
        adopted = []
        with self.batch():
            for sliceNode in nodesOfClass(self._scene, "vtkMRMLSliceNode"):
                if driver := adoption.driverOf(sliceNode):
                    self.follow(sliceNode, driver, **adoption.settingsFor(sliceNode, driver))
                    adopted.append(sliceNode)
        return adopted

    def _follower(self, sliceNode: slicer.vtkMRMLSliceNode) -> Follower:
        follower = self._views.followers.get(checks.sliceNode("sliceNode", sliceNode))
        if follower is None:
            raise SettingsError(f"the view '{sliceNode.GetName()}' is not following; call follow() first")
        return follower

    def _followers(self, sliceNode: slicer.vtkMRMLSliceNode | None) -> list[Follower]:
        return list(self._views.followers.values()) if sliceNode is None else [self._follower(sliceNode)]

    def _require(self, name: str, node: slicer.vtkMRMLNode, check: checks.Check) -> None:
        if self._isClosed:
            raise SettingsError("this Reslicer is closed")
        checks.requireInScene(self._scene, name, check(name, node))

    def _store(self, follower: Follower, given: dict[str, Any]) -> None:
        with modifying(follower.sliceNode):
            follower.store()
            if given.get("fieldOfView") is not None:
                setHeight(follower.sliceNode, given["fieldOfView"])


def monitorOf(reslicer: Reslicer) -> Monitor:
    """Not a method, because it is not public."""
    return reslicer._monitor
