"""Runs the tests inside the Slicer application, and makes pytest's verdict the exit code.

    Slicer --no-splash --no-main-window --testing --additional-module-paths TrackedReslice
        --python-script Testing/runInSlicer.py

Without a main window it runs every test but those that need one, and with a main window only those.
The variable TRACKED_RESLICE_TESTS names a file or a folder to run instead, and PYTEST_ADDOPTS takes options. Arguments
would not do: given a second Python file, Slicer runs that one in place of this, and exits with 0.
"""

import importlib
import importlib.util
import os
import sys
from pathlib import Path

import slicer

TESTS = Path(__file__).resolve().parent
NEEDED = ("pytest", "hypothesis", "nibabel", "pydicom", "pyigtl", "SimpleITK", "click", "tqdm")


def provide_test_packages():
    """Into the checkout and last on the path, so that the application's own packages stay as they are."""
    folder = TESTS.parent / f".venv-slicer-{sys.version_info.major}.{sys.version_info.minor}"
    sys.path.append(str(folder))
    if missing := [name for name in NEEDED if importlib.util.find_spec(name) is None]:
        slicer.util.pip_install(["--target", str(folder), *missing])
        importlib.invalidate_caches()


def run():
    provide_test_packages()
    import pytest

    usual = TESTS / "application" / "window" if slicer.util.mainWindow() else TESTS
    chosen = os.environ.get("TRACKED_RESLICE_TESTS") or str(usual)
    # Slicer's own streams lead to its Python console, which has no file descriptor for pytest to capture.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    return int(pytest.main([chosen, "-p", "no:cacheprovider", "-c", str(TESTS.parent / "pyproject.toml")]))


if __name__ == "__main__":
    code = run()
    sys.stdout.flush()
    slicer.util.exit(code)
