"""Here `scene` is the application's own, and `logic` drives its one Reslicer."""

import logging
from contextlib import closing

import pytest
import slicer

from support.application import wait
from support.sender import Sender


@pytest.fixture
def scene(caplog):
    slicer.mrmlScene.Clear()
    yield slicer.mrmlScene
    slicer.mrmlScene.Clear()
    wait(0.15)
    errors = [record for when in ("setup", "call") for record in caplog.get_records(when)] + caplog.records
    assert not [record for record in errors if record.name == "TrackedReslice" and record.levelno >= logging.ERROR]


@pytest.fixture
def slices(scene):
    views = []
    for name, orientation in (("Red", "Axial"), ("Yellow", "Sagittal"), ("Green", "Coronal")):
        if scene.GetSingletonNode(name, "vtkMRMLSliceNode") is None:  # Without a main window there are none.
            slicer.vtkMRMLSliceNode.AddDefaultSliceOrientationPresets(scene)
            view = scene.CreateNodeByClass("vtkMRMLSliceNode")
            view.UnRegister(None)
            view.SetLayoutName(name)
            view.SetName(name)
            scene.AddNode(view)
        views.append(scene.GetSingletonNode(name, "vtkMRMLSliceNode"))
        views[-1].SetOrientation(orientation)
    return views


@pytest.fixture
def logic(scene):
    return slicer.util.getModuleLogic("TrackedReslice")


@pytest.fixture
def panel(slices):
    if slicer.util.mainWindow():
        slicer.util.selectModule("TrackedReslice")
    opened = slicer.util.getModuleWidget("TrackedReslice").panel
    opened.refresh()
    return opened


@pytest.fixture
def ui(panel):
    return panel.ui


@pytest.fixture
def sender(scene):
    with closing(Sender()) as opened:
        yield opened
