"""The one Reslicer of the application, and what ties it to Slicer's timers and views."""

from __future__ import annotations

from collections.abc import Callable

import qt
import slicer
from slicer.i18n import tr as _

from TrackedResliceLib.following.reslicer import Reslicer, monitorOf
from TrackedResliceLib.following.status import Status
from TrackedResliceLib.following.viewSet import tell
from TrackedResliceLib.hardening import watchRecords
from TrackedResliceLib.panel.steer import Steering
from TrackedResliceLib.panel.toolModel import ToolModels
from TrackedResliceLib.tracking.clock import AttentiveClock
from TrackedResliceLib.tracking.states import LOST_STATES

from .connections import Connections
from .deck import Deck
from .shortcuts import Shortcuts
from .sliceViews import SliceViews
from .sliders import transformsAtHand
from .threeDViews import ThreeDViews
from .wholeFrames import WholeFrames

_POLL_MS = 100
_LONGEST_WAIT_FOR_A_POLL = 0.25

listeners: list[Callable[[], None]] = []
"""Called ten times a second, however fast poses come, and never inside a batch."""


class Service:
    def __init__(self) -> None:
        watchRecords(slicer.mrmlScene)
        self.reslicer = Reslicer(slicer.mrmlScene, AttentiveClock(_LONGEST_WAIT_FOR_A_POLL))
        self._monitor = monitorOf(self.reslicer)
        self.steering = Steering(slicer.mrmlScene, self.reslicer)
        self.deck = Deck(self.reslicer)
        self._shortcuts = Shortcuts(self.steering)
        self._sliceViews = SliceViews(self._monitor, self._putViewsBack)
        self._threeDViews = ThreeDViews(self._monitor)
        self._toolModels = ToolModels(slicer.mrmlScene, self._monitor)
        self._frames = WholeFrames(self.reslicer, self._poll)
        self._wasHeld = False
        self._timer = qt.QTimer()
        self._connections = Connections()
        self._connections.add(self._timer, "timeout()", self._onTimer)
        self._connections.add(slicer.app, "aboutToQuit()", stop)
        self._connections.add(slicer.app.moduleManager(), "moduleAboutToBeUnloaded(QString)", _onUnloading)
        self.reslicer.subscribe(self._onStateChanged)
        self._timer.start(_POLL_MS)
        self._attachToViews()

    def close(self) -> None:
        self._timer.stop()
        self._connections.clear()
        self.deck.close()
        self.reslicer.close()
        self._frames.close()
        self._shortcuts.close()
        self._sliceViews.close()
        self._threeDViews.close()
        self._toolModels.close()

    def _onTimer(self) -> None:
        if self._monitor.sliceNodes:
            self._monitor.setAtHand(transformsAtHand())
        self._poll()
        if not self._monitor.isBusy:
            tell(listeners)

    def _poll(self) -> None:
        # Asking for a status inside a batch would write half a frame.
        if not self._monitor.isBusy:
            self.reslicer.poll()
            self._attachToViews()
            self._toolModels.update()
            self._sliceViews.renderNews()

    def _putViewsBack(self) -> None:
        """A script's forceRender waits neither for a pause nor for the event loop."""
        if self._monitor.hasNews or self._monitor.isAnyViewMisplaced:
            self.reslicer.poll()

    def _attachToViews(self) -> None:
        self._frames.setListening(bool(self._monitor.sliceNodes))
        self._shortcuts.setEnabled(bool(self._monitor.sliceNodes))
        self._sliceViews.update()
        self._threeDViews.update()

    def _onStateChanged(self, sliceNode: slicer.vtkMRMLSliceNode, status: Status) -> None:
        self._attachToViews()
        # In the status bar too, since the view and its banner may be outside the layout.
        held = {node: view.reason for node, view in self._monitor.snapshots().items() if view.state in LOST_STATES}
        if held:
            names, reason = ", ".join(node.GetName() for node in held), next(iter(held.values()))
            slicer.util.showStatusMessage(_("Held: {views}. {reason}").format(views=names, reason=reason))
        elif self._wasHeld:
            slicer.util.showStatusMessage("")
        self._wasHeld = bool(held)


_service: Service | None = None


def current() -> Service:
    global _service
    if _service is None:
        _service = Service()
    return _service


def stop() -> None:
    global _service
    if _service is not None:
        _service.close()
        _service = None


def _onUnloading(moduleName: str) -> None:
    if moduleName == "TrackedReslice":
        stop()
