"""A DICOM series as a volume, placed by each slice's own tags.

Slicer's bare reader stacks slices evenly and at right angles, which misplaces a tilted or uneven series.
"""

import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....files.text.numbers import Array
from ....files.text.reporting import ONLY_THE_FIRST, Note, fault
from ..voxels import Voxels, checkSize
from .images import Image, readPixels
from .series import chooseStack

_LPS_TO_RAS = np.diag([-1.0, -1.0, 1.0, 1.0])
_SAME_PLACE = 0.01
_TOLERANCE = 0.1  # Scanners round positions to a tenth of a millimetre at worst.


def readDicom(path: Path, note: Note) -> Voxels:
    images = chooseStack(path, note)
    normal = np.cross(*images[0].steps)
    normal /= np.linalg.norm(normal)
    images = _oneAtEachPlace(path, images, normal, note)
    positions = np.array([image.position for image in images])
    heights = (positions - positions[0]) @ normal
    if len(images) == 1:
        note(f"{images[0].seriesName.capitalize()} has only one slice.")
        step, evenHeights = normal * abs(images[0].thickness), heights
    else:
        rise = _stackDirection(images, positions, heights, note)
        evenHeights = _evenHeights(images, heights, note)
        step = rise * evenHeights[1]
    checkSize(path, [*images[0].shape, len(evenHeights)])
    values = _stack(images)
    if len(evenHeights) != len(heights):
        values = _interpolate(values, heights, evenHeights)
    ijkToLps = np.eye(4)
    ijkToLps[:3] = np.column_stack([*images[0].steps, step, positions[0]])
    return Voxels(values[..., np.newaxis], _LPS_TO_RAS @ ijkToLps)


def _oneAtEachPlace(path: Path, images: list[Image], normal: Array, note: Note) -> list[Image]:
    places: list[list[Image]] = []
    for image in sorted(images, key=lambda image: float(image.position @ normal)):
        if places and (image.position - places[-1][0].position) @ normal < _SAME_PLACE:
            places[-1].append(image)
        else:
            places.append([image])
    crowded = max(places, key=len)
    if any(len(place) != len(crowded) for place in places):
        raise fault(
            path,
            f"{images[0].seriesName} has {len(crowded)} images at some positions ({crowded[0].path.name} and "
            f"{crowded[1].path.name}) and fewer at others: it is incomplete, or its acquisitions overlap",
        )
    if len(crowded) > 1:
        note(f"The DICOM series has {len(crowded)} time points or echoes at each position; {ONLY_THE_FIRST}")
    return [min(place, key=lambda image: image.timeOrder) for place in places]


def _stackDirection(images: list[Image], positions: Array, heights: Array, note: Note) -> Array:
    """The move of a slice's corner for each millimetre along the normal. With a gantry tilt it is oblique."""
    rise: Array = (positions[-1] - positions[0]) / heights[-1]
    strays = np.linalg.norm(positions - positions[0] - np.outer(heights, rise), axis=1)
    if strays.max() > 2 * _TOLERANCE:
        cause = f"this slice lies {strays.max():.1f} mm to the side of the others, so they do not form one volume"
        raise fault(images[strays.argmax()].path, cause)
    tilt = math.degrees(math.acos(min(1.0, 1 / float(np.linalg.norm(rise)))))
    if tilt > 0.2:
        note(f"The DICOM series has a gantry tilt of {tilt:.1f} degrees; each slice was placed where its tags put it.")
    return rise


def _evenHeights(images: list[Image], heights: Array, note: Note) -> Array:
    even = np.linspace(0, heights[-1], len(heights))
    if np.abs(even - heights).max() <= min(_TOLERANCE, even[1] / 4):
        return even
    gaps = np.diff(heights)
    beside = np.maximum(np.append(gaps[1:], 0), np.insert(gaps[:-1], 0, 0))
    for index in np.flatnonzero((gaps > 10) & (gaps > 1.5 * beside)):
        cause = f"slices are missing: the next one, {images[index + 1].path.name}, is {gaps[index]:.1f} mm away"
        raise fault(images[index].path, cause)
    finest = max(gaps.min(), heights[-1] / (8 * len(gaps)))
    even = np.linspace(0, heights[-1], max(round(heights[-1] / finest), len(heights)) + 1)
    note(
        f"The DICOM slices are unevenly spaced or some are missing ({gaps.min():.2f} to {gaps.max():.2f} mm apart); "
        f"they were interpolated to an even {even[1]:.2f} mm."
    )
    return even


def _stack(images: list[Image]) -> NDArray[Any]:
    """As 16-bit integers, or as floats from the first slice on that those cannot hold."""
    values: NDArray[Any] = np.zeros((len(images), *images[0].shape), np.int16)
    byFile = sorted(range(len(images)), key=lambda index: images[index].path)
    for _, group in itertools.groupby(byFile, key=lambda index: images[index].path):
        indices = list(group)
        for index, pixels in zip(indices, readPixels([images[index] for index in indices]), strict=True):
            if values.dtype == np.int16 and not np.array_equal(pixels, np.clip(np.rint(pixels), -32768, 32767)):
                values = values.astype(np.float32)
            values[index] = pixels
    return values


def _interpolate(values: NDArray[Any], heights: Array, evenHeights: Array) -> NDArray[Any]:
    even = np.empty((len(evenHeights), *values.shape[1:]), values.dtype)
    for index, place in enumerate(np.interp(evenHeights, heights, np.arange(len(heights)))):
        below = min(int(place), len(heights) - 2)
        blend = (below + 1 - place) * values[below] + (place - below) * values[below + 1]
        even[index] = np.rint(blend) if values.dtype.kind == "i" else blend
    return even
