"""Inside Slicer: how old the pose is when its picture has been drawn, ours against the Volume Reslice Driver's."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import fmean, median

import qt
import slicer
import vtk

from TrackedResliceLib.following.navigation import mainViews
from TrackedResliceLib.mrml.observers import Observers
from TrackedResliceLib.playback.phantom import addPhantom

from .tracker import ageOf

_TURNS = 8
_SECONDS_A_TURN = 4.0
_PEERS_MODES = (4, 5, 6)  # In-plane, in-plane 90 and transverse.


def _run(seconds: float) -> None:
    """The real event loop, since the order of its timers is what is measured."""
    loop = qt.QEventLoop()
    qt.QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec_()


def _ages(seconds: float) -> list[float]:
    """Of each picture that a slice view draws."""
    ages: list[float] = []
    observers = Observers()
    for sliceNode in mainViews(slicer.mrmlScene):
        window = slicer.app.layoutManager().viewWidget(sliceNode).sliceView().renderWindow()
        matrix = sliceNode.GetSliceToRAS()
        observers.add(window, vtk.vtkCommand.EndEvent, lambda *_, m=matrix: ages.append(ageOf(m.GetElement(2, 3))))
    _run(seconds)
    observers.clear()
    return ages


@contextmanager
def _ours(tool: slicer.vtkMRMLTransformNode) -> Iterator[None]:
    logic = slicer.util.getModuleLogic("TrackedReslice")
    views = logic.navigate(tool, centering="tip")
    _run(1)
    yield
    for view in views:
        logic.release(view)


@contextmanager
def _peers(tool: slicer.vtkMRMLTransformNode) -> Iterator[None]:
    logic, views = slicer.modules.volumereslicedriver.logic(), mainViews(slicer.mrmlScene)
    for view, mode in zip(views, _PEERS_MODES, strict=True):
        logic.SetDriverForSlice(tool.GetID(), view)
        logic.SetModeForSlice(mode, view)
    _run(1)
    yield
    for view in views:
        logic.SetModeForSlice(0, view)
        logic.SetDriverForSlice("", view)


def _connect(port: int) -> slicer.vtkMRMLTransformNode:
    scene = slicer.mrmlScene
    connector = scene.AddNewNodeByClass("vtkMRMLIGTLConnectorNode")
    connector.SetTypeClient("127.0.0.1", port)
    connector.Start()
    deadline = time.monotonic() + 30
    while scene.GetFirstNodeByName("Reference") is None:
        assert time.monotonic() < deadline, "nothing came from the tracker"
        _run(0.1)
    tool = scene.GetFirstNodeByName("Tool")
    tool.SetAndObserveTransformNodeID(scene.GetFirstNodeByName("Reference").GetID())
    return tool


def measure(port: int) -> list[tuple[str, float, str]]:
    if not (hasattr(slicer.modules, "volumereslicedriver") and hasattr(slicer.modules, "openigtlinkif")):
        return []
    slicer.util.mainWindow().resize(1500, 1000)
    slicer.app.layoutManager().setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)
    path = os.environ.get("TRACKED_RESLICE_SCAN")
    scan = slicer.util.loadVolume(path) if path else addPhantom(slicer.mrmlScene)
    slicer.util.setSliceViewerLayers(background=scan, fit=True)
    tool, turns = _connect(port), []
    for _ in range(_TURNS):
        with _ours(tool):
            ours = _ages(_SECONDS_A_TURN)
        with _peers(tool):
            turns.append((ours, _ages(_SECONDS_A_TURN)))
    with _ours(tool):
        minute = [fmean(_ages(15)) for _ in range(4)]
    slicer.util.getNodesByClass("vtkMRMLIGTLConnectorNode")[0].Stop()
    against = "against the Volume Reslice Driver"
    return [
        (f"the pose's age in a drawn picture, {against}", median(fmean(a) / fmean(b) for a, b in turns), "at most 1"),
        (f"pictures a second, {against}", median(len(a) / len(b) for a, b in turns), ""),
        ("the pose's age at the end of a minute, against its start", minute[-1] / minute[0], "about 1"),
    ]
