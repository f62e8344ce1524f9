"""3D cameras that look straight at a slice."""

from __future__ import annotations

import logging
import math
from typing import Any, NamedTuple

import slicer

from ..geometry.matrices import axesOf, originOf
from ..geometry.vectors import Vector, cross, moved
from ..mrml.modifying import modifying
from ..mrml.placement import elementsOf
from . import checks, storage
from .viewSet import ViewSet

_VIEW_ANGLE = 30.0  # VTK's and Slicer's default, in degrees

_log = logging.getLogger("TrackedReslice")


class CameraPose(NamedTuple):
    position: Vector
    focalPoint: Vector
    viewUp: Vector
    viewAngle: float
    parallelScale: float

    @classmethod
    def of(cls, node: slicer.vtkMRMLCameraNode) -> CameraPose:
        camera = node.GetCamera()
        vectors = (camera.GetPosition(), camera.GetFocalPoint(), camera.GetViewUp())
        return cls(*vectors, camera.GetViewAngle(), camera.GetParallelScale())

    @classmethod
    def fromRecord(cls, values: dict[str, Any]) -> CameraPose:
        position, focalPoint, viewUp = (checks.point(name, values[name]) for name in cls._fields[:3])
        return cls(position, focalPoint, viewUp, *(checks.positive(name, values[name]) for name in cls._fields[3:]))

    def isNear(self, other: CameraPose) -> bool:
        mine, theirs = ((*pose[0], *pose[1], *pose[2], *pose[3:]) for pose in (self, other))
        return math.dist(mine, theirs) < 1e-9

    def applyTo(self, node: slicer.vtkMRMLCameraNode) -> None:
        with modifying(node):
            camera = node.GetCamera()
            camera.SetPosition(self.position)
            camera.SetFocalPoint(self.focalPoint)
            camera.SetViewUp(self.viewUp)
            camera.SetViewAngle(self.viewAngle)
            camera.SetParallelScale(self.parallelScale)
        node.ResetClippingRange()


class Mount(NamedTuple):
    sliceNode: slicer.vtkMRMLSliceNode
    distance: float
    zoom: float
    before: CameraPose


class Cameras:
    def __init__(self, views: ViewSet) -> None:
        self.mounts: dict[slicer.vtkMRMLCameraNode, Mount] = {}
        self._views = views

    def mount(
        self, node: slicer.vtkMRMLCameraNode, sliceNode: slicer.vtkMRMLSliceNode, distance: float, zoom: float
    ) -> None:
        before = self.mounts[node].before if node in self.mounts else CameraPose.of(node)
        self._put(node, Mount(sliceNode, distance, zoom, before))
        self.store(node)

    def store(self, node: slicer.vtkMRMLCameraNode) -> None:
        mount = self.mounts[node]
        values = {"distance": mount.distance, "zoom": mount.zoom, "before": mount.before._asdict()}
        storage.write(node, values, {"slice": [mount.sliceNode]})

    def load(self, node: slicer.vtkMRMLCameraNode) -> None:
        try:
            values, nodes = storage.read(node)
            distance, zoom = (checks.positive(name, values[name]) for name in ("distance", "zoom"))
            sliceNode = checks.sliceNode("slice", nodes["slice"][0])
            self._put(node, Mount(sliceNode, distance, zoom, CameraPose.fromRecord(values["before"])))
        except storage.DAMAGE as error:
            _log.warning("%s does not follow its slice: the saved settings cannot be read: %s", node.GetName(), error)

    def release(self, node: slicer.vtkMRMLCameraNode) -> None:
        if mount := self.mounts.pop(node, None):
            storage.erase(node)
            mount.before.applyTo(node)

    def nodeIsLeaving(self, node: slicer.vtkMRMLNode) -> None:
        self.mounts.pop(node, None)
        for cameraNode in [cameraNode for cameraNode, mount in self.mounts.items() if mount.sliceNode is node]:
            self.release(cameraNode)

    def aim(self) -> None:
        for node, mount in list(self.mounts.items()):
            wanted = self._wanted(mount)
            if not wanted.isNear(CameraPose.of(node)):
                wanted.applyTo(node)

    def _put(self, node: slicer.vtkMRMLCameraNode, mount: Mount) -> None:
        self.mounts[node] = mount
        if self.aim not in self._views.afterUpdate:  # Only now, since most scenes have no camera to aim at each pose.
            self._views.afterUpdate.append(self.aim)

    def _wanted(self, mount: Mount) -> CameraPose:
        follower = self._views.followers.get(mount.sliceNode)
        sliceToRAS = follower.held if follower else elementsOf(mount.sliceNode.GetSliceToRAS())
        focalPoint = follower.shot.focus.tip if follower and follower.shot else originOf(sliceToRAS)
        right, up, _ = axesOf(sliceToRAS)
        # Not along the slice's normal: in a left-handed frame that is the back, and shows the mirror image.
        position = moved(focalPoint, cross(right, up), mount.distance)
        slope = math.tan(math.radians(_VIEW_ANGLE / 2)) / mount.zoom
        viewAngle = min(2 * math.degrees(math.atan(slope)), 179.0)
        return CameraPose(position, focalPoint, up, viewAngle, slope * mount.distance)
