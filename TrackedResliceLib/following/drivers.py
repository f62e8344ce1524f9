"""The kinds of node that a view can follow, and the pose of each."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import slicer
import vtk

from ..errors import PoseError
from ..geometry import poses
from ..geometry.matrices import applyToPoint, originOf, product, requireUsable
from ..geometry.poses import Pose
from ..mrml.contacts import currentContact, isSurface
from ..mrml.placement import controlPointsInWorld, definedPoints, elementsOf, ijkToNode, toWorld, usableToWorld
from . import checks
from .aiming.curves import curveOf


class Reading(NamedTuple):
    """All that a pose depends on. Views with equal readings share one."""

    driver: slicer.vtkMRMLNode
    toolAxis: str = "+Z"
    allowNonRigid: bool = False
    alongCurve: float = 0.0
    mayWrap: bool = False


class DriverKind(NamedTuple):
    className: str
    label: str
    pose: Callable[[Reading], Pose]
    hasRoll: bool = False
    isFlat: bool = False
    isCurved: bool = False


def _transform(reading: Reading) -> Pose:
    return poses.toolPose(usableToWorld(reading.driver, reading.allowNonRigid), reading.toolAxis)


def _line(reading: Reading) -> Pose:
    return poses.linePose(*controlPointsInWorld(reading.driver, reading.allowNonRigid)[:2])


def _curve(reading: Reading) -> Pose:
    curve = curveOf(reading.driver, reading.allowNonRigid, reading.mayWrap)
    return curve.poseAt(curve.length + reading.alongCurve)


def _contacts(reading: Reading) -> Pose:
    points = controlPointsInWorld(reading.driver, reading.allowNonRigid, needed=1)
    return poses.contactsPose([points[currentContact(reading.driver)]] if isSurface(reading.driver) else points)


def _plane(reading: Reading) -> Pose:
    plane = reading.driver
    definedPoints(plane, 1 if plane.GetPlaneType() == plane.PlaneTypePointNormal else 3)
    if not plane.GetIsPlaneValid():
        raise PoseError("its points span no plane")
    matrix = vtk.vtkMatrix4x4()
    plane.GetObjectToNodeMatrix(matrix)
    planeToNode = elementsOf(matrix)
    nodeToWorld = usableToWorld(plane.GetParentTransformNode(), reading.allowNonRigid, originOf(planeToNode))
    planeToWorld = product(nodeToWorld, planeToNode)
    requireUsable(planeToWorld, allowNonRigid=True, isImage=True)
    return poses.planePose(planeToWorld)


def _image(reading: Reading) -> Pose:
    volume = reading.driver
    image = volume.GetImageData()
    if image is None or image.GetNumberOfPoints() == 0:
        raise PoseError("it has no image")
    i0, i1, j0, j1, k0, k1 = image.GetExtent()
    centre = ((i0 + i1) / 2, (j0 + j1) / 2, (k0 + k1) / 2)
    ijkToVolume = ijkToNode(volume)
    nodeToWorld = toWorld(volume.GetParentTransformNode(), reading.allowNonRigid, applyToPoint(ijkToVolume, centre))
    requireUsable(nodeToWorld, allowNonRigid=True, isImage=True)
    ijkToWorld = product(nodeToWorld, ijkToVolume)
    requireUsable(ijkToWorld, allowNonRigid=True, isImage=True)  # A sheared calibration leaves a plane a plane.
    return poses.imagePose(ijkToWorld, centre)


DRIVER_KINDS = (
    DriverKind("vtkMRMLTransformNode", "transform", _transform, hasRoll=True),
    DriverKind("vtkMRMLMarkupsLineNode", "line", _line),
    DriverKind("vtkMRMLMarkupsCurveNode", "curve", _curve, isCurved=True),
    DriverKind("vtkMRMLMarkupsFiducialNode", "point list", _contacts),
    DriverKind("vtkMRMLMarkupsPlaneNode", "plane", _plane, hasRoll=True, isFlat=True),
    DriverKind("vtkMRMLVolumeNode", "volume", _image, hasRoll=True, isFlat=True),
)
DRIVER_CLASSES = tuple(kind.className for kind in DRIVER_KINDS)
checkDriver = checks.node("a node of these kinds: " + ", ".join(kind.label for kind in DRIVER_KINDS), *DRIVER_CLASSES)


def kindOf(driver: slicer.vtkMRMLNode) -> DriverKind:
    return next(kind for kind in DRIVER_KINDS if driver.IsA(kind.className))
