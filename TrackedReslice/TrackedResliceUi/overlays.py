"""The overlay of one of Slicer's views, with what only Qt knows: the screen's scaling, and fonts for every script."""

from __future__ import annotations

from typing import Any

import numpy as np
import qt
import slicer
import vtk
from numpy.typing import NDArray

from TrackedResliceLib.following.monitor import Monitor
from TrackedResliceLib.mrml.arrays import valuesOf
from TrackedResliceLib.overlay.sliceOverlay import Overlay


def overlayOn(view: qt.QWidget, sliceNode: slicer.vtkMRMLSliceNode, monitor: Monitor, **options: Any) -> Overlay:
    renderer = view.renderWindow().GetRenderers().GetFirstRenderer()
    return Overlay(renderer, sliceNode, monitor, view.devicePixelRatioF, _withQtsFonts, **options)


def _withQtsFonts(text: str, size: int, isBold: bool) -> NDArray[np.uint8]:
    font = qt.QFont()
    font.setPixelSize(size)
    font.setBold(isBold)
    font.setStyleStrategy(qt.QFont.NoSubpixelAntialias)
    metrics = qt.QFontMetrics(font)
    picture = qt.QImage(max(metrics.horizontalAdvance(text), 1), metrics.height(), qt.QImage.Format_RGB32)
    picture.fill(qt.QColor("black"))
    painter = qt.QPainter(picture)
    painter.setFont(font)
    painter.setPen(qt.QColor("white"))
    painter.drawText(0, metrics.ascent(), text)
    painter.end()
    image = vtk.vtkImageData()
    slicer.qMRMLUtils().qImageToVtkImageData(picture, image)
    return np.array(valuesOf(image)[0, :, :, 1])
