"""Which transforms a person is about to move with Slicer's sliders or its table of numbers."""

from __future__ import annotations

import qt
import slicer

_EDITORS = ("qMRMLTransformSliders", "qMRMLMatrixWidget")


def transformsAtHand() -> list[slicer.vtkMRMLTransformNode]:
    """Those whose editor has the keyboard or lies under the mouse."""
    found = []
    for widget in (qt.QApplication.focusWidget(), qt.QApplication.widgetAt(qt.QCursor.pos())):
        while widget and not any(map(widget.inherits, _EDITORS)):
            widget = widget.parentWidget()
        if widget:
            found.append(widget.mrmlTransformNode())
    return found
