"""Draws marks as the quadrilaterals of one actor: each actor more costs a software renderer dearly."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import vtk

from .lettering import Lettering, SheetChanged, Typesetter
from .marks import SHADE, Lines, Mark, Patch, Rgba, Ring, Text, lineHeight

_MOST_TRIES = 8
_QUADS_A_STEP = 32

Quads = tuple[bytes, bytes, bytes]
"""Their corners, the corners' places in the texture, and their colours."""

_OPAQUE = array("f", (0.0, 0.0) * 4).tobytes()


def _plain(corners: list[float], colour: Rgba) -> Quads:
    count = len(corners) // 12
    return array("f", corners).tobytes(), _OPAQUE * count, bytes(colour) * 4 * count


def _joined(parts: Iterable[Quads]) -> Quads:
    corners, places, colours = map(b"".join, zip((b"", b"", b""), *parts, strict=True))
    return corners, places, colours


def _ofLines(lines: Lines) -> Quads:
    inner: list[float] = []
    outer: list[float] = []
    grown = 1 + 2 * lines.halo / lines.width
    for (x0, y0), (x1, y1) in lines.segments:
        scale = lines.width / 2 / (math.hypot(x1 - x0, y1 - y0) or 1.0)
        u, v = (y0 - y1) * scale, (x1 - x0) * scale
        inner += (x0 + u, y0 + v, 0.0, x1 + u, y1 + v, 0.0, x1 - u, y1 - v, 0.0, x0 - u, y0 - v, 0.0)
        if lines.halo:
            u, v = u * grown, v * grown
            outer += (x0 + u, y0 + v, 0.0, x1 + u, y1 + v, 0.0, x1 - u, y1 - v, 0.0, x0 - u, y0 - v, 0.0)
    return _joined((_plain(outer, SHADE), _plain(inner, lines.colour)))


def _ofRing(ring: Ring) -> Quads:
    (x, y), (a, b) = ring.centre, ring.radii
    sides = 8 + 2 * round(1.5 * math.sqrt(b))
    turns = [(math.cos(math.tau * index / sides), math.sin(math.tau * index / sides)) for index in range(sides + 1)]
    corners: list[float] = []
    for (c, s), (d, t) in pairwise(turns):
        corners += (x + a * c, y + a * s, 0.0, x + b * c, y + b * s, 0.0)
        corners += (x + b * d, y + b * t, 0.0, x + a * d, y + a * t, 0.0)
    return _plain(corners, ring.colour)


def _rectangle(x: float, y: float, width: float, height: float) -> list[float]:
    return [x, y, 0.0, x + width, y, 0.0, x + width, y + height, 0.0, x, y + height, 0.0]


def _fill(target: vtk.vtkDataArray, values: bytes) -> None:
    target.SetNumberOfValues(len(values) // target.GetDataTypeSize())
    memoryview(target).cast("B")[:] = values
    target.Modified()


class Canvas:
    def __init__(self, otherScripts: Typesetter | None = None) -> None:
        self._lettering = Lettering(otherScripts)
        self._drawn: dict[Mark, Quads] = {}
        self._arrays = (vtk.vtkFloatArray(), vtk.vtkFloatArray(), vtk.vtkUnsignedCharArray())
        for values, components in zip(self._arrays, (3, 2, 4), strict=True):
            values.SetNumberOfComponents(components)
        self._quads: Quads = (b"", b"", b"")
        self._mesh = vtk.vtkPolyData()
        self._mesh.SetPoints(vtk.vtkPoints())
        self._mesh.GetPoints().SetData(self._arrays[0])
        self._mesh.GetPointData().SetTCoords(self._arrays[1])
        self._mesh.GetPointData().SetScalars(self._arrays[2])
        self.actor = vtk.vtkTexturedActor2D()
        self.actor.SetMapper(vtk.vtkPolyDataMapper2D())
        self.actor.GetMapper().SetInputData(self._mesh)
        self.actor.SetTexture(self._lettering.texture)
        self.actor.PickableOff()
        self.actor.VisibilityOff()

    def show(self, marks: Sequence[Mark]) -> None:
        """Later marks cover earlier ones."""
        for _ in range(_MOST_TRIES):
            try:
                known = self._drawn
                self._drawn = {mark: known.get(mark) or self._quadsOf(mark) for mark in marks}
                break
            except SheetChanged:
                self._drawn = {}
        count = sum(len(colours) for _, _, colours in self._drawn.values()) // 16
        self.actor.SetVisibility(count > 0)
        if not count:
            return
        # Padded with empty ones, or each further digit or dash would need new cells.
        padding = _plain([0.0] * 12 * (-count % _QUADS_A_STEP), SHADE)
        old, self._quads = self._quads, _joined((*self._drawn.values(), padding))
        quads = self._quads
        for target, values, before in zip(self._arrays, quads, old, strict=True):
            if values != before:
                _fill(target, values)
        if len(quads[2]) != len(old[2]):
            self._connect(len(quads[2]) // 16)

    def _connect(self, count: int) -> None:
        corners, cells = vtk.vtkTypeInt64Array(), vtk.vtkCellArray()
        _fill(corners, (4 * np.arange(count, dtype=np.int64)[:, None] + (0, 1, 3, 2)).tobytes())
        cells.SetData(4, corners)
        self._mesh.SetStrips(cells)

    def _quadsOf(self, mark: Mark) -> Quads:
        if isinstance(mark, Lines):
            return _ofLines(mark)
        if isinstance(mark, Patch):
            return _plain([part for x, y in mark.corners for part in (x, y, 0.0)], mark.colour)
        return _ofRing(mark) if isinstance(mark, Ring) else self._ofText(mark)

    def _ofText(self, text: Text) -> Quads:
        tiles = self._lettering.tilesOf(text.text, text.size, text.isBold)
        padding, height, (across, up) = text.size // 5, lineHeight(text.size), self._lettering.size
        width = sum(tile.width for tile in tiles) + 2 * padding
        x, y = round(text.at[0] - text.anchor[0] * width), round(text.at[1] - text.anchor[1] * height)
        background = _plain(_rectangle(x, y, width, height), text.background) if text.background else (b"", b"", b"")
        corners: list[float] = []
        places: list[float] = []
        x += padding
        for left, bottom, columns, rows in tiles:
            corners += _rectangle(x, y + (height - rows) // 2, columns, rows)
            u0, v0, u1, v1 = left / across, bottom / up, (left + columns) / across, (bottom + rows) / up
            places += (u0, v0, u1, v0, u1, v1, u0, v1)
            x += columns
        letters = (array("f", corners).tobytes(), array("f", places).tobytes(), bytes(text.colour) * 4 * len(tiles))
        return _joined((background, letters))
