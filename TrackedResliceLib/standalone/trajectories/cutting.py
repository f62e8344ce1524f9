"""Pictures of chosen planes, from Slicer's slice logic."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PIL import Image

from ...files.text.numbers import Array
from ...mrml.slices import setHeight, writePose
from ..pictures import PictureMaker


@dataclass(frozen=True)
class Cut:
    """A square picture, and the matrix that Slicer made it from."""

    picture: Image.Image
    xyToRas: Array

    @property
    def millimetres(self) -> float:
        """The length of a side."""
        return float(np.linalg.norm(self.xyToRas[:3, 0])) * self.picture.width

    @property
    def axes(self) -> Array:
        """Three rows: right, up and normal."""
        axes: Array = (self.xyToRas[:3, :3] / np.linalg.norm(self.xyToRas[:3, :3], axis=0)).T
        return axes

    def locate(self, positions: Array) -> tuple[Array, Array]:
        """Where points are seen, from (0, 0) at the top left to (1, 1), and their distances from the plane in mm."""
        right, up, depth = self.axes @ (positions - self.xyToRas[:3, 3]).T
        halfPixel = 0.5 / self.picture.width
        places = np.column_stack([right / self.millimetres + halfPixel, 1 - up / self.millimetres - halfPixel])
        return places, np.abs(depth)


class Cutter:
    """Its view does not follow a driver, because the overlay's tool would be drawn over the contacts under review."""

    def __init__(self, pictures: PictureMaker, viewName: str) -> None:
        self._pictures = pictures
        self._sliceNode = pictures.addView(viewName)

    def cut(self, sliceToRas: Array, centre: Array, millimetres: float) -> Cut:
        """The plane through `centre` that is turned as `sliceToRas`."""
        pose = sliceToRas.copy()
        pose[:3, 3] = centre
        setHeight(self._sliceNode, millimetres)
        writePose(self._sliceNode, tuple(pose.ravel().tolist()))
        picture = self._pictures.picture(self._sliceNode)
        return Cut(picture, np.reshape(self._sliceNode.GetXYToRAS().GetData(), (4, 4)))
