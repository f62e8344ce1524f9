"""Anatomical letters for a direction."""

from .vectors import Vector

# About 15° off the axis.
_OBLIQUE = 0.26


def lettersFor(direction: Vector) -> str:
    """The letter that a unit vector points to most, and a second one where it is oblique."""
    parts = [(abs(part), pair[part < 0]) for part, pair in zip(direction, ("RL", "AP", "SI"), strict=True)]
    first, second, _ = sorted(parts, key=lambda part: -part[0])
    return first[1] + (second[1] if second[0] > _OBLIQUE else "")
