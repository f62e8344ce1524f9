"""The overlay's texts, stacked in the texture of one actor: each actor more costs a software renderer dearly."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import vtk
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy

Colour = tuple[float, float, float]

_WHITE, _YELLOW, _GREEN = (1.0, 1.0, 1.0), (1.0, 0.85, 0.1), (0.3, 1.0, 0.4)
_AMBER = (1.0, 0.65, 0.3)
_MARGIN = 5
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


class _Label(NamedTuple):
    x: float
    y: float
    """The place as a share of the view's width and height."""
    colour: Colour
    scale: float = 1.0
    background: Colour = (0.0, 0.0, 0.0)
    backgroundOpacity: float = 0.5


# The lower left corner stays free for the names that Slicer's Data Probe writes there.
_LABELS = {
    "left": _Label(0.0, 0.5, _WHITE, 1.2),
    "right": _Label(1.0, 0.5, _WHITE, 1.2),
    "top": _Label(0.5, 1.0, _WHITE, 1.2),
    "bottom": _Label(0.5, 0.0, _WHITE, 1.2),
    "name": _Label(0.0, 1.0, _WHITE),
    "notice": _Label(0.0, 1.0, (0.0, 0.0, 0.0), 1.0, _AMBER, 1.0),
    "distances": _Label(1.0, 0.0, _GREEN),
    "mirrored": _Label(1.0, 1.0, (0.0, 0.0, 0.0), 1.0, _YELLOW, 1.0),
    "banner": _Label(0.5, 0.8, _WHITE, 1.15, (0.75, 0.0, 0.0), 1.0),
}


@lru_cache(maxsize=256)
def _typeset(text: str, label: _Label, size: tuple[int, int]) -> NDArray[np.uint8]:
    """RGBA, from the bottom row up."""
    style = vtk.vtkTextProperty()
    style.SetFontSize(round(label.scale * min(max(min(size) / 28, 11), 30)))
    style.SetColor(label.colour)
    style.SetBold(label.scale > 1.0)
    style.SetBackgroundColor(label.background)
    style.SetBackgroundOpacity(label.backgroundOpacity)
    style.SetJustification(round(2 * label.x))
    columns = max(int(size[0] / (0.62 * style.GetFontSize())), 12)
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, columns, max_lines=4)]
    image, drawn = vtk.vtkImageData(), [0, 0]
    # FreeType by name, or VTK would typeset what stands between dollar signs. A node's name is plain text.
    vtk.vtkTextRenderer().RenderString(style, "\n".join(lines), image, drawn, 72, vtk.vtkTextRenderer.FreeType)
    pixels = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(-1, image.GetDimensions()[0], 4)
    return np.array(pixels[: drawn[1], : drawn[0]])


class Texts:
    def __init__(self) -> None:
        self.actor = vtk.vtkTexturedActor2D()
        self.actor.SetMapper(vtk.vtkPolyDataMapper2D())
        self.actor.SetTexture(vtk.vtkTexture())

    def show(self, texts: Mapping[str, str], size: tuple[int, int]) -> None:
        self.actor.SetVisibility(bool(texts))
        if not texts:
            return
        tiles = [(_LABELS[place], _typeset(text, _LABELS[place], size)) for place, text in texts.items()]
        sheet = np.zeros((sum(len(tile) for _, tile in tiles), max(tile.shape[1] for _, tile in tiles), 4), np.uint8)
        inView, inSheet, cells, row = [], [], vtk.vtkCellArray(), 0
        taken: Counter[tuple[float, float]] = Counter()  # Labels of one place stand below each other.
        for index, (label, tile) in enumerate(tiles):
            height, width, _ = tile.shape
            sheet[row : row + height, :width] = tile
            room = np.subtract(size, (width, height)) - 2 * _MARGIN
            inView.append(
                _MARGIN + np.round(room * (label.x, label.y)) - (0, taken[label[:2]]) + _CORNERS * (width, height)
            )
            taken[label[:2]] += height
            inSheet.append((0, row) + _CORNERS * (width, height))
            cells.InsertNextCell(4, range(4 * index, 4 * index + 4))
            row += height

        mesh, image = vtk.vtkPolyData(), vtk.vtkImageData()
        mesh.SetPoints(vtk.vtkPoints())
        mesh.GetPoints().SetData(numpy_to_vtk(np.pad(np.vstack(inView), ((0, 0), (0, 1))), deep=True))
        mesh.GetPointData().SetTCoords(numpy_to_vtk(np.vstack(inSheet) / sheet.shape[1::-1], deep=True))
        mesh.SetPolys(cells)
        image.SetDimensions(sheet.shape[1], sheet.shape[0], 1)
        image.GetPointData().SetScalars(numpy_to_vtk(sheet.reshape(-1, 4), deep=True))
        self.actor.GetMapper().SetInputData(mesh)
        self.actor.GetTexture().SetInputData(image)
