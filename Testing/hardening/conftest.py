from contextlib import ExitStack

import pytest

from support.commandLine import ROOT
from support.records import save_as_files
from TrackedResliceLib.standalone.workspace import Workspace


@pytest.fixture(autouse=True)
def vtk_is_quiet(request, capfd):
    """A good run prints no VTK warning. A test that provokes one asks for `noisy_vtk`."""
    yield
    printed = capfd.readouterr().err
    assert "noisy_vtk" in request.fixturenames or not ("WARN" in printed or "ERR" in printed), printed


@pytest.fixture
def noisy_vtk():
    return None


@pytest.fixture
def version1(scene, noisy_vtk):
    assert scene.ReadFromMRB(str(ROOT / "Testing" / "scenes" / "version1.mrb"), False)


@pytest.fixture
def reopen(tmp_path):
    """Save a scene, as a bundle or as files, and import it into a new one, which `prepare` may fill first."""
    with ExitStack() as workspaces:

        def save_and_open(scene, prepare=lambda other: None, is_bundle=True):
            other = workspaces.enter_context(Workspace()).scene
            prepare(other)
            if is_bundle:
                assert scene.WriteToMRB(path := str(tmp_path / "scene.mrb"))
                assert other.ReadFromMRB(path)
            else:
                save_as_files(scene, tmp_path / "scene.mrml")
                other.SetURL(str(tmp_path / "scene.mrml"))
                assert other.Import()
            return other

        yield save_and_open
