"""Pieces of text as white pictures in one texture. Digits are pieces of their own, so a new number costs no upload."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import vtk
from numpy.typing import NDArray

from ..mrml.arrays import imageOf, valuesOf

Typesetter = Callable[[str, int, bool], NDArray[np.uint8]]
"""From a text, its size in pixels and whether it is bold, to its opacity from the bottom row up."""

_WIDTH, _FIRST_HEIGHT, _LARGEST_HEIGHT = 2048, 64, 2048
_PIECE = re.compile(r"[0-9.]|[^0-9.]+")
_BEYOND_VTKS_FONT = re.compile("[^\x20-\xff]")


@lru_cache(maxsize=512)
def _withVtksFont(text: str, size: int, isBold: bool) -> NDArray[np.uint8]:
    """As wide as the pen moves. A letter that the font lacks becomes a question mark, where it would vanish."""
    style = vtk.vtkTextProperty()
    style.SetFontSize(size)
    style.SetBold(isBold)

    def render(string: str) -> NDArray[np.uint8]:
        image, drawn = vtk.vtkImageData(), [0, 0]
        # FreeType by name, or VTK would typeset what stands between dollar signs. A node's name is plain text.
        vtk.vtkTextRenderer().RenderString(style, string, image, drawn, 72, vtk.vtkTextRenderer.FreeType)
        return np.array(valuesOf(image)[0, : drawn[1], : drawn[0], 3])

    # Between bars, or the spaces at its ends and the gaps beside its letters would be cut off.
    bars = render("|  |").shape[1]
    return render(f"| {_BEYOND_VTKS_FONT.sub('?', text)} |")[:, bars // 2 : bars // 2 - bars]


class Tile(NamedTuple):
    left: int
    bottom: int
    width: int
    height: int


class SheetChanged(Exception):
    """The texture has grown or was emptied, so every place in it has to be asked for again."""


class Lettering:
    """The pixel at (0, 0) is opaque, for all that is no text."""

    _image: vtk.vtkImageData
    _shelf: tuple[int, int, int]
    """Where the next tile goes, and the top of its row."""

    def __init__(self, otherScripts: Typesetter | None = None) -> None:
        self.texture = vtk.vtkTexture()
        self._otherScripts = otherScripts
        self._clear(_FIRST_HEIGHT)

    def tilesOf(self, text: str, size: int, isBold: bool) -> list[Tile]:
        if self._otherScripts and _BEYOND_VTKS_FONT.search(text):
            return [self._tile(self._otherScripts, text, size, isBold)]
        return [self._tile(_withVtksFont, piece, size, isBold) for piece in _PIECE.findall(text)]

    def _tile(self, typeset: Typesetter, text: str, size: int, isBold: bool) -> Tile:
        piece = (text, size, isBold)
        if piece not in self._tiles:
            ink = typeset(*piece)[: _FIRST_HEIGHT * 4, : _WIDTH - 2]
            height, width = ink.shape
            left, bottom, top = self._shelf
            if left + width > _WIDTH:
                left, bottom = 0, top
            if bottom + height > self.size[1]:
                self._clear(min(2 * self.size[1], _LARGEST_HEIGHT))
                raise SheetChanged
            valuesOf(self._image)[0, bottom : bottom + height, left : left + width, 3] = ink
            self._image.Modified()
            self._shelf = (left + width, bottom, max(top, bottom + height))
            self._tiles[piece] = Tile(left, bottom, width, height)
        return self._tiles[piece]

    def _clear(self, height: int) -> None:
        self.size = (_WIDTH, height)
        self._tiles: dict[object, Tile] = {}
        self._shelf = (2, 0, 2)
        self._image = imageOf(np.full((1, height, _WIDTH, 4), 255, np.uint8))
        self.texture.SetInputData(self._image)
