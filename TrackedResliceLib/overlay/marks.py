"""The things that a canvas can draw, in pixels from the lower left corner, and their colours."""

from typing import NamedTuple

Pixel = tuple[float, float]
Segment = tuple[Pixel, Pixel]
Rgba = tuple[int, int, int, int]

WHITE, BLACK, GREY = (255, 255, 255, 255), (0, 0, 0, 255), (170, 170, 170, 255)
SHADE = (0, 0, 0, 130)
"""Behind a light line or text, to keep it visible on bone."""
TOOL, TOOL_OFF_PLANE, TIP, PLAN = (255, 217, 25, 255), (255, 195, 25, 255), (50, 230, 255, 255), (235, 130, 255, 255)
ALIGNED = (60, 230, 90, 255)
"""Green means this, and nothing else."""
CAUTION, ALARM, FROZEN = (255, 166, 77, 255), (191, 0, 0, 255), (20, 90, 220, 255)


class Lines(NamedTuple):
    segments: tuple[Segment, ...]
    width: float
    colour: Rgba
    halo: float = 0.0


class Ring(NamedTuple):
    centre: Pixel
    radii: tuple[float, float]
    """The inner one is 0 for a disc."""
    colour: Rgba


class Patch(NamedTuple):
    corners: tuple[Pixel, Pixel, Pixel, Pixel]
    colour: Rgba


class Text(NamedTuple):
    """One line."""

    text: str
    at: Pixel
    anchor: Pixel
    """The point of its box that lies there, as shares of the box."""
    size: int
    colour: Rgba = WHITE
    background: Rgba | None = SHADE
    isBold: bool = False


Mark = Lines | Ring | Patch | Text


def box(left: float, bottom: float, right: float, top: float, colour: Rgba) -> Patch:
    return Patch(((left, bottom), (right, bottom), (right, top), (left, top)), colour)


def lineHeight(size: int) -> int:
    return round(1.25 * size)
