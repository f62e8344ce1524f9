"""Keeps scrolling the panel from changing the number that passes under the mouse, such as the timeout."""

import qt
import slicer


class WheelGuard(qt.QObject):
    def __init__(self, panel: qt.QWidget) -> None:
        super().__init__(panel)
        for box in slicer.util.findChildren(panel, className="QDoubleSpinBox"):
            box.focusPolicy = qt.Qt.StrongFocus  # Or the wheel itself would give it the focus.
            box.installEventFilter(self)

    def eventFilter(self, box: qt.QWidget, event: qt.QEvent) -> bool:
        if event.type() != qt.QEvent.Wheel or box.focus:
            return False
        event.ignore()
        return True
