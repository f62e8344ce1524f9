"""A view's origin, where it is not the tip. The anchor is the point of the patient that stays in the middle."""

from .matrices import Axes
from .vectors import Vector, moved

# Of the way from the middle of the screen to its edge.
_FREE_SHARE = 0.7
# Further off the plane, a trembling plane would swing the picture about the anchor.
_DEEPEST_ANCHOR_MM = 10.0

Screen = tuple[Vector, Vector]
"""A view's pan and its size, in mm along its right and up."""


def centred(anchor: Vector, focus: Vector, tip: Vector, axes: Axes, screen: Screen | None) -> tuple[Vector, Vector]:
    """The next anchor, and the origin: the anchor on the plane through `focus`.

    Given a screen, both slide just enough to keep the focus, and then the tip, clear of the edges.
    """
    (x, y, z), (right, up, (nx, ny, nz)) = anchor, axes
    depth = (focus[0] - x) * nx + (focus[1] - y) * ny + (focus[2] - z) * nz
    if screen is not None:
        (panX, panY, _), (width, height, _) = screen
        (rx, ry, rz), (ux, uy, uz) = right, up
        freeX, freeY = _FREE_SHARE / 2 * width, _FREE_SHARE / 2 * height
        for px, py, pz in (focus, tip):
            px, py, pz = px - x, py - y, pz - z
            across, high = px * rx + py * ry + pz * rz - panX, px * ux + py * uy + pz * uz - panY
            if not -freeX <= across <= freeX:
                x, y, z = anchor = moved(anchor, right, across - freeX if across > 0 else across + freeX)
            if not -freeY <= high <= freeY:
                x, y, z = anchor = moved(anchor, up, high - freeY if high > 0 else high + freeY)
    origin = (x + depth * nx, y + depth * ny, z + depth * nz)
    return anchor if screen is None or -_DEEPEST_ANCHOR_MM <= depth <= _DEEPEST_ANCHOR_MM else origin, origin
