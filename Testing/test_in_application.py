"""Starts the real Slicer application, where the variable SLICER names one, and runs the tests inside it."""

import os
import shutil
import subprocess
import zipfile

import pytest

from support.commandLine import IN_APPLICATION, ROOT
from tools import package
from tools.application import slicerCommand

pytestmark = [
    pytest.mark.skipif(IN_APPLICATION, reason="this is the application already"),
    pytest.mark.skipif(
        not os.environ.get("SLICER"),
        reason="NOT RUN: the tests inside the Slicer application. Set the variable SLICER to its executable",
    ),
]


def run_in_slicer(modules, tests="", window=False, script=ROOT / "Testing" / "runInSlicer.py"):
    command = slicerCommand(script, *([] if window else ["--no-main-window"]), "--additional-module-paths", modules)
    if command[0] == "xvfb-run":
        assert shutil.which("xvfb-run"), "Slicer needs a display, or xvfb-run"
    environment = {**os.environ, "TRACKED_RESLICE_MODULES": str(modules), "TRACKED_RESLICE_TESTS": str(tests)}
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=3600, check=False)


def assert_passed(result):
    output = result.stdout + result.stderr
    assert result.returncode == 0, output
    assert " passed" in output
    assert "Traceback" not in output
    assert "vtkDebugLeaks has detected" not in output


@pytest.mark.parametrize("window", [False, True], ids=["headless", "window"])
def test_the_checkout_passes_in_the_application(window):
    assert_passed(run_in_slicer(ROOT / "TrackedReslice", window=window))


@pytest.mark.parametrize("window", [False, True], ids=["headless", "window"])
def test_the_unpacked_zip_passes_in_the_application(tmp_path, window):
    package.writeArchive(tmp_path / "extension.zip")
    with zipfile.ZipFile(tmp_path / "extension.zip") as archive:
        archive.extractall(tmp_path)
    modules = next(tmp_path.glob("*/lib/*/qt-scripted-modules"))
    assert_passed(run_in_slicer(modules, "" if window else ROOT / "Testing" / "application", window=window))


def test_a_failure_inside_the_application_reaches_the_exit_code(tmp_path):
    (tmp_path / "test_wrong.py").write_text("def test_wrong():\n    assert 1 + 1 == 3\n")
    result = run_in_slicer(ROOT / "TrackedReslice", tmp_path / "test_wrong.py")
    assert result.returncode == 1
    assert "1 failed" in result.stdout + result.stderr


def test_a_saved_scene_follows_with_the_panel_unopened_and_quitting_mid_play_is_clean():
    assert_passed(run_in_slicer(ROOT / "TrackedReslice", window=True, script=ROOT / "Testing" / "fromStartToExit.py"))
