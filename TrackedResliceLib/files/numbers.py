"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .reporting import counted, fault, quoted

Array = NDArray[np.float64]

_PLAIN = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[0-9]{1,3}(?P<group>[ .,'’])[0-9]{3}((?P=group)[0-9]{3})*(?!(?P=group))([.,][0-9]+)?")
_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2013\u2010", "-"))


def parseNumber(text: str) -> float | None:
    """A finite number with a decimal point or a decimal comma, or None."""
    text = unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).strip()
    if not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            return None
        text = text.replace(grouped["group"], "")
    number = float(text.replace(",", "."))
    return number if math.isfinite(number) else None


def requireNumber(text: str, what: str, path: Path, line: int) -> float:
    number = parseNumber(text)
    if number is None:
        raise fault(path, f"{what} is {quoted(text)}, which is not a number", line)
    return number


def requireAffine(values: Sequence[float] | Array, what: str, path: Path, line: int | None = None) -> Array:
    """16 numbers, row by row, as a matrix that can be inverted."""
    if np.size(values) != 16:
        raise fault(path, f"{what} has {counted(np.size(values), 'number')} instead of 16", line)
    matrix = np.array(values, dtype=float).reshape(4, 4)
    if not (np.abs(matrix) < 1e12).all():
        raise fault(path, f"{what} holds numbers that are not finite or far too large", line)
    if not np.allclose(matrix[3], (0, 0, 0, 1), atol=1e-6):
        transposed = np.allclose(matrix[:, 3], (0, 0, 0, 1), atol=1e-6)
        hint = "; it looks transposed: the translation belongs in the last column" if transposed else ""
        raise fault(path, f"the last row of {what} is not 0 0 0 1{hint}", line)
    largest, _, smallest = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    if smallest <= max(1e-9 * largest, 1e-12):
        raise fault(path, f"{what} is singular: it flattens space", line)
    matrix[3] = (0, 0, 0, 1)
    return matrix
