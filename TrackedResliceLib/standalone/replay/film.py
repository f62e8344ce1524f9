"""The animation and the contact sheet of a replay."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ...files.text.numbers import Array
from .palette import Palette

_EVEN_STILLS = 100
# A dropout can be shorter than the gap between two stills, so each change of state gets one of its own, up to here.
_MOST_CHANGE_STILLS = 40
_LONGEST_SECONDS = 20.0
_SHORTEST_WARNING_MS = 400
_SHEET_COLUMNS, _SHEET_ROWS = 2, 4
_CAPTION_HEIGHT, _GAP = 24, 4
_BACKDROP = (48, 48, 48)


class _Still(NamedTuple):
    time: float
    image: Image.Image
    isLost: bool
    isChange: bool


class Film:
    def __init__(self, times: Array) -> None:
        self._times = times - times[0]
        self._speed = max(float(self._times[-1]) / _LONGEST_SECONDS, 1.0)
        self._even = set(np.linspace(0, len(times) - 1, _EVEN_STILLS).round().astype(int).tolist())
        self._changesLeft = _MOST_CHANGE_STILLS
        self._stills: list[_Still] = []
        self._font = ImageFont.load_default(14)

    def wants(self, frame: int, isLost: bool) -> bool:
        return frame in self._even or (self._changesLeft > 0 and isLost != self._stills[-1].isLost)

    def add(self, frame: int, pictures: list[Image.Image], state: str, isLost: bool) -> None:
        self._changesLeft -= frame not in self._even
        image = tiled(pictures, len(pictures), _GAP, _CAPTION_HEIGHT)
        caption = f"Frame {frame}    {self._times[frame]:.2f} s    {state}"
        ImageDraw.Draw(image).text((6, image.height - _CAPTION_HEIGHT + 3), caption, "white", self._font)
        isChange = isLost and not (self._stills and self._stills[-1].isLost)
        self._stills.append(_Still(float(self._times[frame]), image, isLost, isChange))

    def writeAnimation(self, path: Path) -> None:
        gaps = np.diff([still.time for still in self._stills], append=self._times[-1]) * 1000 / self._speed
        durations = [
            max(round(gap), _SHORTEST_WARNING_MS if still.isChange else 20)
            for gap, still in zip(gaps, self._stills, strict=True)
        ]
        images = [self._withSpeed(still.image) for still in self._stills]
        first, *rest = map(Palette(images).apply, images)
        first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)

    def writeContactSheet(self, path: Path) -> None:
        count = min(_SHEET_COLUMNS * _SHEET_ROWS, len(self._stills))
        chosen = np.linspace(0, len(self._stills) - 1, count).round().astype(int).tolist()
        losses = [index for index, still in enumerate(self._stills) if still.isLost]
        if losses and not set(losses) & set(chosen):
            chosen[int(np.argmin(np.abs(np.subtract(chosen, losses[0]))))] = losses[0]
        tiled([self._stills[index].image for index in chosen], _SHEET_COLUMNS, 4 * _GAP, 0).save(path)

    def _withSpeed(self, image: Image.Image) -> Image.Image:
        if self._speed > 1.05:
            image = image.copy()
            corner = (image.width - 6, image.height - _CAPTION_HEIGHT + 3)
            ImageDraw.Draw(image).text(corner, f"{self._speed:.1f}x speed", "white", self._font, anchor="ra")
        return image


def tiled(images: list[Image.Image], columns: int, gap: int, footer: int) -> Image.Image:
    columns = min(columns, len(images))
    width, height = images[0].width + gap, images[0].height + gap
    sheet = Image.new("RGB", (columns * width - gap, -(-len(images) // columns) * height - gap + footer), _BACKDROP)
    for index, image in enumerate(images):
        sheet.paste(image, (index % columns * width, index // columns * height))
    return sheet
