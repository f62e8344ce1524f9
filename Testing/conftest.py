import os
import sys
from contextlib import closing
from pathlib import Path

import pytest
import slicer
from hypothesis import HealthCheck, settings

from support.commandLine import IN_APPLICATION
from support.poses import Clock, add_transform, tool_matrix
from TrackedResliceLib import Reslicer

if not IN_APPLICATION:
    collect_ignore = ["application"]  # test_in_application.py runs them, or says that it did not.
elif not slicer.util.mainWindow():
    collect_ignore = ["application/window"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public recordings, volumes and electrodes."""
    folder = Path(os.environ.get("TRACKED_RESLICE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no real data in {folder}; set TRACKED_RESLICE_DATA")
    return folder


@pytest.fixture
def workspace():
    from TrackedResliceLib.standalone.workspace import Workspace  # The extension's zip has none.

    with Workspace() as opened:
        yield opened


@pytest.fixture
def scene(workspace):
    return workspace.scene


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def reslicer(scene, clock):
    with closing(Reslicer(scene, clock)) as opened:
        yield opened


@pytest.fixture
def slices(workspace):
    """The Red, Yellow and Green slice nodes, with Slicer's slice logic behind them."""
    return [workspace.addSliceLogic(name).GetSliceNode() for name in ("Red", "Yellow", "Green")]


@pytest.fixture
def red(slices):
    return slices[0]


@pytest.fixture
def tool(scene):
    return add_transform(scene, "Tool", tool_matrix((0.2, -0.3, -0.9), tip=(5, 6, 7)))


@pytest.fixture(autouse=True)
def no_observer_raises(monkeypatch):
    """An exception in a VTK observer or a Qt slot reaches only sys.excepthook, never the test."""
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, traceback: raised.append(error))
    yield
    if raised:
        raise raised[0]
