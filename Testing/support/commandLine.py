import subprocess
import sys
from pathlib import Path

import pytest
import slicer

ROOT = Path(__file__).parents[2]
IN_APPLICATION = hasattr(slicer, "app")


def run_command(*arguments):
    """Run `tracked-reslice` in a process of its own, as a user would."""
    if IN_APPLICATION:
        pytest.skip("the command line is for use outside the Slicer application")
    command = [sys.executable, "-m", "TrackedResliceLib.standalone.cli", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def assert_refused(result, *words):
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    assert result.stderr.count("Error:") == 1, result.stderr
    for word in words:
        assert word in result.stderr
