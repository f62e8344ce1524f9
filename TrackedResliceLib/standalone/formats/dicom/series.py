"""Finds the one stack of DICOM images that the user means."""

import itertools
from pathlib import Path

import numpy as np

from ....files.text.reporting import Note, counted, fault, listed
from .images import Image, Unusable, isDicom, readImages

MOST_FILES = 50_000
_FEWEST_SLICES = 4  # A smaller stack beside a larger one is a scout view.


def chooseStack(path: Path, note: Note) -> list[Image]:
    """Parallel images of one size and one series: that of the file given, or the only real one in the folder."""
    if path.is_dir():
        images, unusable = _scan(path, "**/*")
        if not images:
            if unusable:
                raise fault(unusable[0].path, unusable[0].cause)
            raise fault(path, "this folder has no DICOM images; for another format, give the file itself")
        stacks = _stacks(images)
        chosen = _onlyVolume(path, stacks)
    else:
        given = readImages(path)
        if isinstance(given, Unusable):
            raise fault(path, given.cause)
        if not given:
            raise fault(path, "this DICOM file holds no image; give the folder of the series")
        images, unusable = _scan(path.parent, "*")
        stacks = _stacks(images)
        chosen = next(stack for stack in stacks if any(image.identifier == given[0].identifier for image in stack))
    for file in unusable:
        if file.series == chosen[0].series:
            note(f"{file.path.name} belongs to the series and was left out, because {file.cause}.")
    if others := [_describe(stack) for stack in stacks if stack is not chosen]:
        note(f"The DICOM folder holds several series: {_describe(chosen)} was used, and not {listed(others)}.")
    return chosen


def _scan(folder: Path, pattern: str) -> tuple[list[Image], list[Unusable]]:
    files = sorted(itertools.islice(folder.glob(pattern), MOST_FILES + 1))
    if len(files) > MOST_FILES:
        raise fault(folder, f"it has more than the limit of {MOST_FILES:,} files; give the folder of one series")
    images: dict[tuple[object, ...], Image] = {}
    unusable: list[Unusable] = []
    for found in map(readImages, filter(isDicom, files)):
        if isinstance(found, Unusable):
            unusable.append(found)
            continue
        for image in found:  # A second copy of a file adds nothing.
            images.setdefault((image.series, image.identifier, image.timeOrder, *image.position), image)
    return list(images.values()), unusable


def _stacks(images: list[Image]) -> list[list[Image]]:
    """Largest first."""
    bySeries: dict[tuple[str, tuple[int, int]], list[list[Image]]] = {}
    for image in images:
        stacks = bySeries.setdefault((image.series, image.shape), [])
        # Alike when the far corner of the image would move by less than 0.1 mm.
        tolerance = 0.1 / max(image.shape)
        stack = next((stack for stack in stacks if np.abs(stack[0].steps - image.steps).max() < tolerance), None)
        if stack is None:
            stacks.append([image])
        else:
            stack.append(image)
    return sorted(itertools.chain.from_iterable(bySeries.values()), key=len, reverse=True)


def _onlyVolume(folder: Path, stacks: list[list[Image]]) -> list[Image]:
    volumes = [stack for stack in stacks if len(stack) >= _FEWEST_SLICES] or stacks
    if len(volumes) == 1:
        return volumes[0]
    choices = listed((f"{stack[0].path.relative_to(folder)} for {_describe(stack)}" for stack in volumes), 20)
    several = "several series" if len({stack[0].series for stack in volumes}) > 1 else "slices that are not all alike"
    raise fault(folder, f"it holds {several}. Give one file of the stack that you want, instead: {choices}")


def _describe(stack: list[Image]) -> str:
    return f"{stack[0].seriesName} ({counted(len(stack), 'image')})"
