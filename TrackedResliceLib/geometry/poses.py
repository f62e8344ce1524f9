"""A driver's pose, from a matrix or from points."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..errors import PoseError
from .matrices import Matrix, applyToPoint, applyToVector, axesOf, originOf
from .vectors import Vector, across, cross, difference, dot, moved, negated, unit

_SHORTEST_LINE = 1e-6

# The tool's forward axis: its column, its sign, and the column of the next axis, which gives the roll.
TOOL_AXES = {"+Z": (2, 1, 0), "-Z": (2, -1, 0), "+X": (0, 1, 1), "-X": (0, -1, 1), "+Y": (1, 1, 2), "-Y": (1, -1, 2)}


class Pose(NamedTuple):
    """A tip and unit vectors at right angles."""

    tip: Vector
    forward: Vector
    roll: Vector | None = None
    imageUp: Vector | None = None
    """Against a tracked image's J axis, which may lie either way round."""

    def advanced(self, distance: float) -> "Pose":
        return Pose(moved(self.tip, self.forward, distance), *self[1:])

    def transformed(self, rigid: Matrix) -> "Pose":
        return Pose(
            applyToPoint(rigid, self.tip),
            applyToVector(rigid, self.forward),
            self.roll and applyToVector(rigid, self.roll),
            self.imageUp and applyToVector(rigid, self.imageUp),
        )


def toolPose(toolToWorld: Matrix, toolAxis: str) -> Pose:
    column, sign, nextColumn = TOOL_AXES[toolAxis]
    m = toolToWorld
    forward = unit((sign * m[column], sign * m[column + 4], sign * m[column + 8]))
    return Pose((m[3], m[7], m[11]), forward, across((m[nextColumn], m[nextColumn + 4], m[nextColumn + 8]), forward))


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
    if math.dist(entry, target) < _SHORTEST_LINE:
        raise PoseError("it has no length")
    return Pose(target, unit(difference(target, entry)))


def contactsPose(contacts: Sequence[Vector]) -> Pose:
    """The first contact on the least-squares line, pointing away from the others."""
    points = np.array(contacts)
    centre = points.mean(axis=0)
    _, spreads, directions = np.linalg.svd(points - centre, full_matrices=False)
    if spreads[0] < _SHORTEST_LINE:
        raise PoseError("it has no length")
    reach = (points - centre) @ directions[0]
    # A first contact in the very middle cannot tell the ends apart; the last one then does.
    sign = math.copysign(1.0, reach[0] if abs(reach[0]) > _SHORTEST_LINE else -reach[-1])
    return Pose(tuple((centre + reach[0] * directions[0]).tolist()), tuple((sign * directions[0]).tolist()))


def curvePose(points: Sequence[Vector], offset: float) -> Pose:
    """The pose `offset` mm on from the polyline's end. Beyond either end it goes straight on."""
    segments = [(start, end) for start, end in pairwise(points) if math.dist(start, end) >= _SHORTEST_LINE]
    if not segments:
        raise PoseError("it has no length")
    index = len(segments) - 1
    while index > 0 and -offset > math.dist(*segments[index]):
        offset += math.dist(*segments[index])
        index -= 1
    pose = linePose(*segments[index])
    # The tangent turns gradually between the middles of two segments, so that the view does not jerk at each corner.
    length = math.dist(*segments[index])
    pastMiddle = offset + length / 2
    neighbour = index + (1 if pastMiddle > 0 else -1)
    forward = pose.forward
    if 0 <= neighbour < len(segments):
        other = linePose(*segments[neighbour]).forward
        if dot(forward, other) > 0:
            share = abs(pastMiddle) / ((length + math.dist(*segments[neighbour])) / 2)
            forward = unit(moved(forward, difference(other, forward), share))
    return Pose(pose.advanced(offset).tip, forward)
