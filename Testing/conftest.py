import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from TrackedResliceLib.standalone.workspace import Workspace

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
    with Workspace() as opened:
        yield opened


@pytest.fixture
def scene(workspace):
    return workspace.scene


@pytest.fixture(autouse=True)
def no_observer_raises(monkeypatch):
    """An exception in a VTK observer or a Qt slot reaches only sys.excepthook, never the test."""
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, traceback: raised.append(error))
    yield
    if raised:
        raise raised[0]
