"""A tracker frame inside the Slicer application, with its main window, and what the module adds to its start-up."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from .rig import Row, medianRatio, seconds

_ROOT = Path(__file__).resolve().parents[1]
_STARTS = 7


def _run(code: str, withModule: bool = True) -> None:
    command = [os.environ["SLICER"], "--no-splash", "--testing", "--python-code", code]
    if withModule:
        command += ["--additional-module-paths", str(_ROOT / "TrackedReslice")]
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1500x1000x24", *command]
    subprocess.run(command, check=True, capture_output=True)


def measure() -> list[Row]:
    if not os.environ.get("SLICER"):
        print("Not measured: the Slicer application. Set the variable SLICER to its executable.")
        return []
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder) / "rows.json"
        _run(f"from benchmarks.insideSlicer import main; main({str(results)!r})")
        rows = [(what, ratio, "") for what, ratio in json.loads(results.read_text())]
    leave = "slicer.util.exit()"
    starts = [(seconds(lambda: _run(leave)), seconds(lambda: _run(leave, withModule=False))) for _ in range(_STARTS)]
    return [*rows, ("in Slicer: starting and quitting with the module, against without", medianRatio(starts), "")]
