"""Where a tool is against its plan: a path, a target, or both."""

import math
from typing import NamedTuple

from .poses import Pose
from .vectors import Vector, difference, distanceAlong

# Once aligned, a tool stays so up to this many tolerances, or tremor would make the colour flicker.
_HYSTERESIS = 1.5
_LEAST_COSINE = 1e-3


class Guidance(NamedTuple):
    target: Vector
    entry: Vector | None
    """Of a straight path."""
    onPath: Pose | None
    """The tool's tip projected onto the path, with the path's axis."""
    distanceToTarget: float
    distanceToPath: float | None
    angleToPath: float | None
    missAtTarget: float
    tipOffPlan: Vector
    """From the plan to the tip, across the plan."""
    lineOffPlan: Vector
    """From the point to aim at to where the tool's line arrives at that point's depth."""
    tipToTarget: float
    aligned: bool


def guide(
    tool: Pose,
    target: Vector,
    limit: float,
    onPath: Pose | None = None,
    remaining: float = 0.0,
    aimAt: Vector | None = None,
    entry: Vector | None = None,
) -> Guidance:
    """`remaining` is the way along the path to the target. On a curve, the tool is to point at `aimAt` instead."""
    (x, y, z), (fx, fy, fz), (ax, ay, az) = tool.tip, tool.forward, aimAt or target
    ax, ay, az = ax - x, ay - y, az - z
    ahead = ax * fx + ay * fy + az * fz
    besideLine = (ahead * fx - ax, ahead * fy - ay, ahead * fz - az)
    miss, tipToTarget = math.hypot(*besideLine), math.dist(tool.tip, target)
    pointsAtIt = (miss if ahead > 0 else math.hypot(ax, ay, az)) <= limit
    if onPath is None:
        return Guidance(target, None, None, ahead, None, None, miss, besideLine, besideLine, tipToTarget, pointsAtIt)
    px, py, pz = onPath.forward
    cosine, depth = fx * px + fy * py + fz * pz, ax * px + ay * py + az * pz
    leanX, leanY, leanZ = fx - cosine * px, fy - cosine * py, fz - cosine * pz
    # A tool that points across the path, or back, never arrives: its line leaves to the side that it leans to.
    way = depth / cosine if cosine > _LEAST_COSINE else abs(depth) / _LEAST_COSINE
    lineOffPlan = (way * leanX - ax + depth * px, way * leanY - ay + depth * py, way * leanZ - az + depth * pz)
    tipOffPlan = difference(tool.tip, onPath.tip)
    offPath, angle = math.hypot(*tipOffPlan), math.degrees(math.atan2(math.hypot(leanX, leanY, leanZ), cosine))
    aligned = pointsAtIt and offPath <= limit and remaining >= -limit and cosine > 0
    return Guidance(
        target, entry, onPath, remaining, offPath, angle, miss, tipOffPlan, lineOffPlan, tipToTarget, aligned
    )


def guideAlongLine(tool: Pose, entry: Vector, end: Pose, target: Vector, limit: float) -> Guidance:
    onPath = end.advanced(distanceAlong(end.tip, tool.tip, end.forward))
    return guide(tool, target, limit, onPath, distanceAlong(tool.tip, target, end.forward), None, entry)


def limitFor(tolerance: float, wasAligned: bool) -> float:
    return tolerance * _HYSTERESIS if wasAligned else tolerance
