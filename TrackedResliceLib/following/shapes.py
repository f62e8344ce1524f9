"""The overlay's lines and veil, as quadrilaterals of one actor: each actor more costs a software renderer dearly."""

from __future__ import annotations

import math

import numpy as np
import vtk
from vtkmodules.util.numpy_support import numpy_to_vtk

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


def _corners(segment: Segment, width: float) -> tuple[float, ...]:
    (x0, y0), (x1, y1) = segment
    scale = width / 2 / (math.dist(*segment) or 1.0)
    u, v = (y0 - y1) * scale, (x1 - x0) * scale
    return (x0 + u, y0 + v, 0, x1 + u, y1 + v, 0, x1 - u, y1 - v, 0, x0 - u, y0 - v, 0)


class Shapes:
    def __init__(self) -> None:
        self._mesh = vtk.vtkPolyData()
        self._mesh.SetPoints(vtk.vtkPoints())
        self.actor = vtk.vtkActor2D()
        self.actor.SetMapper(vtk.vtkPolyDataMapper2D())
        self.actor.GetMapper().SetInputData(self._mesh)

    def show(self, annotations: Annotations, size: tuple[int, int]) -> None:
        quads: list[tuple[tuple[float, ...], Rgba]] = []
        if annotations.veil:
            quads.append((_corners(((0, size[1] / 2), (size[0], size[1] / 2)), size[1]), _VEILS[annotations.veil]))
        for kind, (colour, width) in _STROKES.items():
            segments = annotations.lines.get(kind, [])
            quads += [(_corners(segment, width + 2), _HALO) for segment in segments]
            quads += [(_corners(segment, width), colour) for segment in segments]
        self.actor.SetVisibility(bool(quads))
        if not quads:
            return
        corners, colours = zip(*quads, strict=True)
        self._mesh.GetPoints().SetData(numpy_to_vtk(np.array(corners, np.float32).reshape(-1, 3), deep=True))
        self._mesh.GetPointData().SetScalars(numpy_to_vtk(np.array(colours, np.uint8).repeat(4, axis=0), deep=True))
        if self._mesh.GetNumberOfPolys() != len(quads):
            cells = vtk.vtkCellArray()
            cells.SetData(4, numpy_to_vtk(np.arange(4 * len(quads), dtype=np.int64), deep=True))
            self._mesh.SetPolys(cells)
