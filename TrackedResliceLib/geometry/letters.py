"""Anatomical letters for a direction."""

from .vectors import Vector

# About 15° off the axis.
_OBLIQUE = 0.26
_OPPOSITES = str.maketrans("RLAPSI", "LRPAIS")


def lettersFor(direction: Vector) -> str:
    """The letter that a unit vector points to most, and a second one where it is oblique."""
    r, a, s = direction
    first, second, _ = sorted([(-abs(r), 0, "RL"[r < 0]), (-abs(a), 1, "AP"[a < 0]), (-abs(s), 2, "SI"[s < 0])])
    return first[2] + second[2] if -second[0] > _OBLIQUE else first[2]


def opposite(letters: str) -> str:
    return letters.translate(_OPPOSITES)
