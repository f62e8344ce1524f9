"""Lets Slicer draw only whole frames: the tool, its reference and every slice from the same instant."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext

import qt
import slicer
import vtk

from TrackedResliceLib.following.reslicer import Reslicer, monitorOf

from .connections import Connections

_RETRY_MS = 10
_FIRST = 1000.0


@contextmanager
def _announcingOnce(sliceNodes: Iterable[slicer.vtkMRMLSliceNode]) -> Iterator[None]:
    """A slice logic announces a move for each of its layers, and each time its sliders and corner texts are made anew.

    This does what its StartModify and EndModify would, if they were public.
    """
    heard: dict[slicer.vtkMRMLSliceLogic, None] = {}

    def defer(logic: slicer.vtkMRMLSliceLogic, event: str) -> None:
        heard[logic] = None
        logic.GetCommand(tags[logic]).AbortFlagOn()

    logics = filter(None, map(slicer.app.applicationLogic().GetSliceLogic, sliceNodes))
    tags = {logic: logic.AddObserver(vtk.vtkCommand.ModifiedEvent, defer, _FIRST) for logic in logics}
    try:
        yield
    finally:
        for logic, tag in tags.items():
            logic.RemoveObserver(tag)
        for logic in heard:
            logic.InvokeEvent(vtk.vtkCommand.ModifiedEvent)


class WholeFrames:
    """A pause of rendering is a batch, and is drawn at its end. After any other move the views wait for the event loop.

    Slicer signals the end of a pause only after its views have resumed, and it may draw in the middle of any write,
    before the other observers of a move have run. A pause of our own covers both. The slice logic pauses for each
    change of a slice, so a view that was scrolled is also put back before it is drawn.
    """

    def __init__(self, reslicer: Reslicer, beforeDrawing: Callable[[], None]) -> None:
        self._monitor = monitorOf(reslicer)
        self._batch = reslicer.batch()
        self._beforeDrawing = beforeDrawing
        self._pauses = 0
        self._isListening = False
        self._isHolding = self._wasHolding = False
        self._paused: slicer.qSlicerLayoutManager | None = None
        self._timer = qt.QTimer()
        self._timer.setSingleShot(True)
        self._timer.connect("timeout()", self._draw)
        self._listening = Connections()
        self._stopHolding = self._monitor.beforeUpdate(self._hold)

    def setListening(self, isListening: bool) -> None:
        """Slicer pauses very often. While no view follows, that should cost nothing."""
        if isListening == self._isListening:
            return
        self._isListening = isListening
        if isListening:
            self._listening.add(slicer.app, "renderPaused(bool)", self._onRenderPaused)
        else:
            self._listening.clear()
            if self._pauses:
                self._endBatch()

    def close(self) -> None:
        self.setListening(False)
        self._stopHolding()
        self._letGo()
        self._timer.disconnect("timeout()", self._draw)

    def _onRenderPaused(self, isPaused: bool) -> None:
        if isPaused:
            self._pauses += 1
            if self._pauses == 1:
                self._wasHolding = self._isHolding
                self._batch.__enter__()
        elif self._pauses == 1:
            isWhole = not self._wasHolding and not self._monitor.isAnyViewMisplaced
            hasNews = self._monitor.hasNews  # A connector pauses every 5 ms, whether anything came or not.
            with _announcingOnce(self._monitor.sliceNodes) if hasNews else nullcontext():
                self._endBatch()
            if isWhole and not self._monitor.isBusy:
                (self._draw if hasNews else self._letGo)()
        elif self._pauses:  # At 0 this is the end of a pause that began before any view followed.
            self._pauses -= 1

    def _endBatch(self) -> None:
        self._pauses = 0
        self._batch.__exit__(None, None, None)

    def _hold(self) -> None:
        if not self._isHolding and self._monitor.sliceNodes:
            self._isHolding = True
            self._timer.start(0)
            self._paused = slicer.app.layoutManager()
            if self._paused is not None:
                self._paused.pauseRender()

    def _draw(self) -> None:
        if self._monitor.isBusy:  # Someone runs the event loop inside a batch.
            self._timer.start(_RETRY_MS)
            return
        try:
            self._beforeDrawing()
        finally:
            self._letGo()

    def _letGo(self) -> None:
        self._timer.stop()
        paused, self._paused, self._isHolding = self._paused, None, False
        if paused:  # False once the main window is gone.
            paused.resumeRender()
