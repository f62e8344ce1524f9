"""What the panel's sections share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ctk
import qt
import slicer

from TrackedResliceLib.errors import TrackedResliceError
from TrackedResliceLib.panel.follow import Controls
from TrackedResliceLib.tracking.states import State

from ..connections import Connections
from ..keyboard import giveKeys
from ..labels import STATE_LABELS

# Filled, so that they read the same in Slicer's light and dark styles.
_BADGE = "QLabel {{ background: {}; color: {}; border-radius: 3px; padding: 2px 5px; }}"
ERROR, WARNING = _BADGE.format("#b71c1c", "white"), _BADGE.format("#ffe082", "black")
_STATE_STYLES = {
    State.OFF: _BADGE.format("#757575", "white"),
    State.TRACKING: _BADGE.format("#2e7d32", "white"),
    State.STATIC: _BADGE.format("#546e7a", "white"),
    State.FROZEN: _BADGE.format("#1565c0", "white"),
    State.STALE: ERROR,
    State.INVALID: ERROR,
}


class Section:
    """Widgets never hold state of their own: an action changes the scene, and `refresh` shows the scene."""

    def __init__(
        self, ui: Any, messageLabel: qt.QLabel, controls: Callable[[], Controls], afterAction: Callable[[], None]
    ) -> None:
        self.ui = ui
        self._messageLabel = messageLabel
        # Or a long name or path in a message would widen Slicer's window.
        policy = messageLabel.sizePolicy
        policy.setHorizontalPolicy(qt.QSizePolicy.Ignored)
        messageLabel.sizePolicy = policy
        self._controls = controls
        self._afterAction = afterAction
        self._connections = Connections()
        self._shown: object = self
        self._isShowing = False
        self.say("")
        self.setUp()

    @property
    def controls(self) -> Controls:
        return self._controls()

    def setUp(self) -> None:
        raise NotImplementedError

    def read(self) -> Any:
        """A value that holds all that `show` needs."""
        raise NotImplementedError

    def show(self, state: Any) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        state = self.read()
        if state != self._shown:
            self._shown, self._isShowing = state, True
            try:
                self.show(state)
            finally:
                self._isShowing = False

    def close(self) -> None:
        self._connections.clear()

    def say(self, text: str, style: str = "") -> None:
        showText(self._messageLabel, text, style)

    def on(self, widget: qt.QObject, signal: str, action: Callable[..., object]) -> None:
        """Run `action` for what the user does, but not for what `show` does. A refusal appears in the section."""

        def run(*arguments: Any) -> None:
            if self._isShowing:
                return
            self.say("")
            try:
                action(*arguments)
            except TrackedResliceError as error:
                self.say(str(error), ERROR)
            finally:
                self._shown = self  # After a refusal the widgets go back to what is true.
                self._afterAction()

        self._connections.add(widget, signal, run)

    def setUpSelector(self, selector: slicer.qMRMLNodeComboBox, classNames: Sequence[str]) -> None:
        selector.nodeTypes = list(classNames)
        selector.setMRMLScene(slicer.mrmlScene)
        giveKeys(selector)
        # Scrolling the panel past a selector, or deleting its node, would select a neighbour: another tool.
        for box in slicer.util.findChildren(selector, className="ctkComboBox"):
            box.scrollWheelEffect = ctk.ctkComboBox.NeverScroll
        _keepNarrow(selector.findChild(qt.QComboBox))

        def onRemoving(node: slicer.vtkMRMLNode) -> None:
            if node is selector.currentNode():
                selector.setCurrentNode(None)

        self._connections.add(selector, "nodeAboutToBeRemoved(vtkMRMLNode*)", onRemoving)


def showText(label: qt.QLabel, text: str, style: str = "") -> None:
    label.text, label.styleSheet, label.visible = text, style, bool(text)


def showState(label: qt.QLabel, state: State) -> None:
    """As wide as the longest state, so that nothing moves when the state changes."""
    label.minimumWidth = max(map(label.fontMetrics().horizontalAdvance, STATE_LABELS.values())) + 20
    showText(label, STATE_LABELS[state], _STATE_STYLES[state])


def showNode(selector: slicer.qMRMLNodeComboBox, node: slicer.vtkMRMLNode | None, wordsForNone: str) -> None:
    selector.noneDisplay = wordsForNone  # First, because new words make a selector that is at None pick a node.
    selector.setCurrentNode(node)


def fill(box: qt.QComboBox, labels: Mapping[Any, str]) -> None:
    _keepNarrow(box)
    box.clear()
    box.addItems(list(labels.values()))


def _keepNarrow(box: qt.QComboBox) -> None:
    """Or it is as wide as its longest entry, and widens Slicer's window."""
    box.sizeAdjustPolicy = qt.QComboBox.AdjustToMinimumContentsLengthWithIcon
    box.minimumContentsLength = box.minimumContentsLength or 6


def select(box: qt.QComboBox, labels: Mapping[Any, str], value: object) -> None:
    box.currentIndex = list(labels).index(value) if value in labels else -1


def selected(box: qt.QComboBox, labels: Mapping[Any, str]) -> Any:
    return list(labels)[box.currentIndex] if box.currentIndex >= 0 else None
