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
_COMMA_AND_THREE_DIGITS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_NO_VALUE = {"", "n/a", "na", "nan", "#n/a", "null", "none", "-"}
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


def isNoValue(text: str) -> bool:
    return text.lower() in _NO_VALUE


class DecimalMarks:
    """Refuses "1,234" in a file that has decimal points too, where it may be 1.234 or 1234."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._hasDecimalPoints = False
        self._doubtful: tuple[int, str] | None = None

    def check(self, texts: Sequence[str], line: int) -> None:
        for text in texts:
            self._hasDecimalPoints |= text.rfind(".") > text.rfind(",")
            if not self._doubtful and _COMMA_AND_THREE_DIGITS.fullmatch(text):
                self._doubtful = line, text
        if self._hasDecimalPoints and self._doubtful:
            line, text = self._doubtful
            cause = f"{quoted(text)} is ambiguous, since other numbers have a decimal point; write it without the comma"
            raise fault(self._path, cause, line)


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
