"""A view's origin, where it is not the tip. The anchor is the point of the patient that stays in the middle."""

from typing import NamedTuple

from .matrices import Axes
from .vectors import Vector, difference, dot, moved

# Of the way from the middle of the screen to its edge.
_FREE_SHARE = 0.7
# Further off the plane, a trembling plane would swing the picture about the anchor.
_DEEPEST_ANCHOR_MM = 10.0


class Screen(NamedTuple):
    """In mm, along the view's right and up."""

    pan: tuple[float, ...]
    size: tuple[float, ...]


def onPlane(anchor: Vector, point: Vector, normal: Vector) -> Vector:
    return moved(anchor, normal, dot(difference(point, anchor), normal))


def slidToShow(anchor: Vector, points: tuple[Vector, ...], axes: Axes, screen: Screen) -> Vector:
    """The anchor, moved just enough to keep each point clear of the edges. The plane is through the first."""
    if abs(dot(difference(points[0], anchor), axes[2])) > _DEEPEST_ANCHOR_MM:
        anchor = onPlane(anchor, points[0], axes[2])
    for point in points:
        for axis, pan, size in zip(axes[:2], screen.pan, screen.size, strict=False):
            offset, free = dot(difference(point, anchor), axis) - pan, _FREE_SHARE * size / 2
            if abs(offset) > free:
                anchor = moved(anchor, axis, offset - free if offset > 0 else offset + free)
    return anchor
