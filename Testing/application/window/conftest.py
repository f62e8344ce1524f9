import pytest
import slicer

from support.application import wait
from TrackedResliceLib.playback.phantom import addPhantom


@pytest.fixture(autouse=True)
def layout(scene):
    slicer.util.mainWindow().resize(1500, 1000)
    manager = slicer.app.layoutManager()
    manager.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)
    wait()
    return manager


@pytest.fixture
def phantom(scene):
    volume = addPhantom(scene)
    slicer.util.setSliceViewerLayers(background=volume, fit=True)
    return volume
