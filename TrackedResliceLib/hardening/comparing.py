"""Telling an edit from rounding."""

from __future__ import annotations

import zlib
from collections.abc import Callable

import numpy as np
import vtk
from numpy.typing import ArrayLike

from ..mrml.arrays import Array, filledLike, view

_CHUNK = 2**16


def alike(first: ArrayLike, second: ArrayLike, tolerance: float = 1e-9) -> bool:
    """Equal but for the last digits, which Slicer's files do not always bring back."""
    return np.shape(first) == np.shape(second) and np.allclose(first, second, 1e-12, tolerance, equal_nan=True)


def editedRows(current: Array, expected: Array) -> Array:
    """Which rows differ by more than a file's rounding: to 32-bit floats, or as text to as few as six digits."""
    edited = np.asarray((current != expected).any(axis=1))
    isSingle = expected.dtype == np.float32
    current, expected = current[edited].astype(float), expected[edited].astype(float)
    with np.errstate(all="ignore"):
        size = np.abs(np.nan_to_num(expected, posinf=0, neginf=0)).max(axis=1, keepdims=True, initial=0)
        isSingle |= (current.astype(np.float32) == current).all(axis=1, keepdims=True)
        noise = np.where(isSingle, 4 * np.finfo(np.float32).eps, 1e-10) * size
        sixthDigit = np.maximum(10 ** (np.floor(np.log10(np.abs(current))) - 5), 1e-6)
        hasSixDigits = np.abs(current - np.round(current / sixthDigit) * sixthDigit) <= noise
        tolerance = noise + np.where(hasSixDigits, sixthDigit / 2, 0)
        edited[edited] = ~np.isclose(current, expected, 0, tolerance, equal_nan=True).all(axis=1)
    return edited


def withOriginals(carriedBack: vtk.vtkDataArray, original: Array, dataType: int, edited: Array) -> vtk.vtkDataArray:
    """The original values wherever nobody edited the hardened ones. Without any edit, the original type too."""
    if not edited.any():
        return filledLike(carriedBack, original, dataType)
    return filledLike(carriedBack, np.where(edited[:, None], view(carriedBack), original))


def checksum(values: Array) -> int:
    return zlib.crc32(np.ascontiguousarray(values).data)


def checksumAs(values: Array, convert: Callable[[Array], Array]) -> int:
    """That of the converted values, which are never all in memory."""
    flat, result = values.reshape(-1), 0
    for start in range(0, len(flat), _CHUNK):
        result = zlib.crc32(convert(flat[start : start + _CHUNK]).data, result)
    return result
