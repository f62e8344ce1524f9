"""The keys for Freeze and Mark, which is what a foot switch sends. They work in every module, while a view follows."""

from __future__ import annotations

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.errors import TrackedResliceError
from TrackedResliceLib.panel.steer import Steering

from .connections import Connections
from .labels import MARKED

FREEZE, MARK_TIP = "F7", "F8"
_MESSAGE_MS = 5000


class Shortcuts:
    def __init__(self, steering: Steering) -> None:
        self._steering = steering
        self._shortcuts: list[qt.QShortcut] = []
        self._connections = Connections()

    def setEnabled(self, isEnabled: bool) -> None:
        if not isEnabled:
            self.close()
        elif not self._shortcuts and (window := slicer.util.mainWindow()):
            for key in (FREEZE, MARK_TIP):
                shortcut = qt.QShortcut(qt.QKeySequence(key), window)
                shortcut.context = qt.Qt.ApplicationShortcut
                shortcut.autoRepeat = False  # A foot rests on its switch.
                self._connections.add(shortcut, "activated()", lambda key=key: self._press(key))
                self._shortcuts.append(shortcut)

    def close(self) -> None:
        self._connections.clear()
        while self._shortcuts:
            if shortcut := self._shortcuts.pop():  # False once Qt has destroyed it.
                shortcut.enabled = False
                shortcut.deleteLater()

    def _press(self, key: str) -> None:
        try:
            if key == FREEZE:
                self._steering.toggleFreeze()
            else:
                slicer.util.showStatusMessage(MARKED.format(name=self._steering.markTip()), _MESSAGE_MS)
        except TrackedResliceError as error:
            slicer.util.showStatusMessage(_("{key} did nothing: {error}").format(key=key, error=error))
