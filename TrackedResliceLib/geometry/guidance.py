"""Where a tool is against a planned path."""

import math
from typing import NamedTuple

from .poses import Pose, linePose
from .vectors import Vector, angleBetween, difference, dot


class Guidance(NamedTuple):
    entry: Vector
    target: Vector
    onPath: Pose
    """The tool's tip projected onto the path, with the path's axis."""
    distanceToTarget: float
    distanceToPath: float
    angleToPath: float


def guide(tool: Pose, entry: Vector, target: Vector) -> Guidance:
    path = linePose(entry, target)
    remaining = dot(difference(target, tool.tip), path.forward)
    onPath = path.advanced(-remaining)
    angle = angleBetween(tool.forward, path.forward)
    return Guidance(entry, target, onPath, remaining, math.dist(tool.tip, onPath.tip), angle)
