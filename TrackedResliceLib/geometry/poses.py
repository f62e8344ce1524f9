"""A driver's pose, from a matrix or from points."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import PoseError
from .matrices import Matrix, applyToPoint, applyToVector, axesOf, fromAxes, originOf
from .vectors import DIRECTIONS, Vector, across, cross, difference, dot, moved, negated, unit

SHORTEST_LINE = 1e-6
_WIDEST_STRAIGHT_LEAD_MM = 3.0
# A bent lead is still slender, and advances along its line. Several leads together are wide, or zigzag.
_WIDEST_SHARE, _LONGEST_DETOUR = 0.2, 1.3

# The tool's forward axis: its column, its sign, and the column of the next axis, which gives the roll.
TOOL_AXES = {"+Z": (2, 1, 0), "-Z": (2, -1, 0), "+X": (0, 1, 1), "-X": (0, -1, 1), "+Y": (1, 1, 2), "-Y": (1, -1, 2)}


class NotOneLine(PoseError):
    """A point list holds more than one lead."""


class Pose(NamedTuple):
    """A tip and unit vectors at right angles."""

    tip: Vector
    forward: Vector
    roll: Vector | None = None
    imageUp: Vector | None = None
    """Against a tracked image's J axis, which may lie either way round."""
    along: float | None = None
    """On a line, a curve or an electrode: how far the tip is from its first point."""
    hasAxis: bool = True

    def advanced(self, distance: float) -> "Pose":
        return Pose(moved(self.tip, self.forward, distance), *self[1:])

    def transformed(self, rigid: Matrix) -> "Pose":
        return Pose(
            applyToPoint(rigid, self.tip),
            applyToVector(rigid, self.forward),
            self.roll and applyToVector(rigid, self.roll),
            self.imageUp and applyToVector(rigid, self.imageUp),
            *self[4:],
        )


def toolPose(toolToWorld: Matrix, toolAxis: str) -> Pose:
    column, sign, nextColumn = TOOL_AXES[toolAxis]
    x, y, z = toolToWorld[column:12:4]
    scale = sign * math.hypot(x, y, z)
    forward = (x / scale, y / scale, z / scale)
    x, y, z = toolToWorld[nextColumn:12:4]
    return Pose((toolToWorld[3], toolToWorld[7], toolToWorld[11]), forward, across((x, y, z), forward))


def withToolAxis(pose: Pose, old: str, new: str) -> Pose:
    """The pose of the same transform under another tool axis."""
    column, sign, nextColumn = TOOL_AXES[old]
    assert pose.roll is not None
    axis = pose.forward if sign > 0 else negated(pose.forward)
    columns = {column: axis, nextColumn: pose.roll, (column + 2) % 3: cross(axis, pose.roll)}
    return toolPose(fromAxes((columns[0], columns[1], columns[2]), pose.tip), new)


def planePose(planeToWorld: Matrix) -> Pose:
    """Under shear the Z axis leans, so the normal comes from the two axes in the plane."""
    x, y, z = axesOf(planeToWorld)
    normal = unit(cross(x, y))
    return Pose(originOf(planeToWorld), normal if dot(normal, z) > 0 else negated(normal), unit(x))


def imagePose(ijkToWorld: Matrix, centre: Vector) -> Pose:
    i, j, _ = axesOf(ijkToWorld)
    plane = planePose(ijkToWorld)
    return Pose(applyToPoint(ijkToWorld, centre), plane.forward, plane.roll, across(negated(j), unit(i)))


def linePose(entry: Vector, target: Vector) -> Pose:
    if math.dist(entry, target) < SHORTEST_LINE:
        raise PoseError("it has no length")
    return Pose(target, unit(difference(target, entry)), along=math.dist(entry, target))


def contactsPose(contacts: Sequence[Vector]) -> Pose:
    """As `fittedPose`, for points that are one lead."""
    pose = fittedPose(contacts)
    offsets = np.array(contacts) - pose.tip
    reach = offsets @ pose.forward
    width = np.linalg.norm(np.cross(offsets, pose.forward), axis=1).max()
    if width > _WIDEST_STRAIGHT_LEAD_MM:
        way = np.linalg.norm(np.diff(offsets[np.argsort(reach)], axis=0), axis=1).sum()
        if width > _WIDEST_SHARE * np.ptp(reach) or way > _LONGEST_DETOUR * np.ptp(reach):
            raise NotOneLine(f"its points are not one line, but up to {width:.0f} mm off it. Split it into leads")
    return pose


def fittedPose(contacts: Sequence[Vector]) -> Pose:
    """The first contact on the least-squares line, pointing away from the others."""
    if len(contacts) == 1:
        return Pose(contacts[0], DIRECTIONS["S"], hasAxis=False)
    points = np.array(contacts)
    centre = points.mean(axis=0)
    _, spreads, directions = np.linalg.svd(points - centre, full_matrices=False)
    if spreads[0] < SHORTEST_LINE:
        raise PoseError("it has no length")
    reach = (points - centre) @ directions[0]
    # A first contact in the very middle cannot tell the ends apart; the last one then does.
    sign = math.copysign(1.0, reach[0] if abs(reach[0]) > SHORTEST_LINE else -reach[-1])
    return Pose(tuple((centre + reach[0] * directions[0]).tolist()), tuple((sign * directions[0]).tolist()), along=0.0)
