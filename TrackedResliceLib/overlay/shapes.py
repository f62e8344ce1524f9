"""The overlay's lines and veil, as quadrilaterals of one actor: each actor more costs a software renderer dearly."""

from __future__ import annotations

import math
from array import array

import vtk

from .annotations import Annotations, Segment

Rgba = tuple[int, int, int, int]

# Colour and width in pixels, in the order of drawing.
_STROKES: dict[str, tuple[Rgba, float]] = {
    "path": ((70, 255, 100, 255), 1.5),
    "shadow": ((255, 217, 25, 150), 1.0),
    "tool": ((255, 217, 25, 255), 3.0),
    "extension": ((50, 230, 255, 255), 1.5),
}
_HALO: Rgba = (0, 0, 0, 130)  # Keeps a light line visible on bone.
_VEILS: dict[str, Rgba] = {"dim": (0, 0, 0, 165), "hide": (0, 0, 0, 255)}


def _corners(segments: list[Segment], width: float) -> list[float]:
    corners: list[float] = []
    for (x0, y0), (x1, y1) in segments:
        scale = width / 2 / (math.hypot(x1 - x0, y1 - y0) or 1.0)
        u, v = (y0 - y1) * scale, (x1 - x0) * scale
        corners += (x0 + u, y0 + v, 0.0, x1 + u, y1 + v, 0.0, x1 - u, y1 - v, 0.0, x0 - u, y0 - v, 0.0)
    return corners


def _fill(target: vtk.vtkDataArray, values: array[float] | bytes) -> None:
    target.SetNumberOfValues(len(values))
    memoryview(target).cast("B")[:] = memoryview(values).cast("B")
    target.Modified()


class Shapes:
    def __init__(self) -> None:
        self._corners, self._colours = vtk.vtkFloatArray(), vtk.vtkUnsignedCharArray()
        self._corners.SetNumberOfComponents(3)
        self._colours.SetNumberOfComponents(4)
        self._lastColours = b""
        self._mesh = vtk.vtkPolyData()
        self._mesh.SetPoints(vtk.vtkPoints())
        self._mesh.GetPoints().SetData(self._corners)
        self._mesh.GetPointData().SetScalars(self._colours)
        self.actor = vtk.vtkActor2D()
        self.actor.SetMapper(vtk.vtkPolyDataMapper2D())
        self.actor.GetMapper().SetInputData(self._mesh)

    def show(self, annotations: Annotations, size: tuple[int, int]) -> None:
        layers: list[tuple[list[Segment], float, Rgba]] = []
        if annotations.veil:
            layers.append(([((0, size[1] / 2), (size[0], size[1] / 2))], size[1], _VEILS[annotations.veil]))
        for kind, (colour, width) in _STROKES.items():
            if segments := annotations.lines.get(kind):
                layers += [(segments, width + 2, _HALO), (segments, width, colour)]
        self.actor.SetVisibility(bool(layers))
        if not layers:
            return
        corners = array("f")
        for segments, width, _ in layers:
            corners.fromlist(_corners(segments, width))
        _fill(self._corners, corners)
        colours = b"".join(bytes(colour) * 4 * len(segments) for segments, _, colour in layers)
        if colours != self._lastColours:
            self._lastColours = colours
            _fill(self._colours, colours)
            cells = vtk.vtkCellArray()
            for first in range(0, len(colours) // 4, 4):
                cells.InsertNextCell(4, (first, first + 1, first + 3, first + 2))
            self._mesh.SetStrips(cells)
