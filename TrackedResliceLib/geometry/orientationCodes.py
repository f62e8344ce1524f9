"""Three-letter codes for the directions of an image's I, J and K axes."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..errors import SettingsError

# For each axis of RAS, the letters of its positive and its negative end.
_ENDS = ("RL", "AP", "SI")
_SIGNS = {"toward": 1, "from": -1}


def axesOfCode(code: str, naming: str = "toward") -> NDArray[np.float64]:
    """The RAS directions of I, J and K, as the columns of a 3x3 matrix."""
    letters = code.upper() if isinstance(code, str) else ""
    signs = [[(letter == ends[0]) - (letter == ends[1]) for letter in letters] for ends in _ENDS]
    axes = np.array(signs, np.float64)
    if len(letters) != 3 or (np.abs(axes).sum(axis=1) != 1).any():
        raise SettingsError(
            f"{code!r} is not an orientation code. It needs one of R and L, one of A and P, and one of S and I, "
            'in any order, as in "LPS".'
        )
    return axes * _signOf(naming) + 0.0


def codeOfAxes(axes: NDArray[np.float64], naming: str = "toward") -> str:
    """The code nearest to three axes, given as columns in RAS. The least oblique axis chooses its letter first."""
    left, _, right = np.linalg.svd(axes / np.linalg.norm(axes, axis=0))
    units = np.round(left @ right, 9)

    def claim(cell: tuple[int, int]) -> tuple[float, ...]:
        # At exactly 45 degrees the choice must not depend on the order or the signs of the columns.
        row, column = cell
        return (abs(units[row, column]), -row, *(units[:, column] * np.sign(units[row, column])))

    rows, columns, letters = [0, 1, 2], [0, 1, 2], ["", "", ""]
    while rows:
        row, column = max(product(rows, columns), key=claim)
        letters[column] = _ENDS[row][int(units[row, column] * _signOf(naming) < 0)]
        rows.remove(row)
        columns.remove(column)
    return "".join(letters)


def orientationMatrix(fromCode: str, toCode: str, naming: str = "toward") -> NDArray[np.float64]:
    """The 3x3 matrix that takes a vector's components along the axes of `fromCode` to those along `toCode`."""
    return axesOfCode(toCode, naming).T @ axesOfCode(fromCode, naming) + 0.0


def _signOf(naming: str) -> int:
    if not isinstance(naming, str) or naming not in _SIGNS:
        raise SettingsError(f'naming must be "toward" or "from", and not {naming!r}.')
    return _SIGNS[naming]
