"""A tracker frame inside the Slicer application, with its main window, and what the module adds to its start-up."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from .rig import Row

_MODULE = Path(__file__).resolve().parents[1] / "TrackedReslice" / "TrackedReslice.py"
_STARTS = 5
# As text, because importing the benchmarks would import the library before it is timed.
_LOAD_THE_MODULE = """
import pathlib, time
started = time.time()
factory = slicer.app.moduleManager().factoryManager()
factory.registerModule(qt.QFileInfo({module!r}))
assert factory.loadModules(["TrackedReslice"])
pathlib.Path({results!r}).write_text(str((time.time() - started) / (started - {launched})))
slicer.util.exit()
"""


def _run(code: str, withModule: bool) -> None:
    command = [os.environ["SLICER"], "--no-splash", "--testing", "--python-code", code]
    if withModule:
        command += ["--additional-module-paths", str(_MODULE.parent)]
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1500x1000x24", *command]
    subprocess.run(command, check=True, capture_output=True)


def measure() -> list[Row]:
    if not os.environ.get("SLICER"):
        print("Not measured: the Slicer application. Set the variable SLICER to its executable.")
        return []
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder) / "results.json"
        _run(f"from benchmarks.insideSlicer import main; main({str(results)!r})", withModule=True)
        rows = [(what, ratio, "") for what, ratio in json.loads(results.read_text())]
        shares = []
        for _ in range(_STARTS):
            _run(
                _LOAD_THE_MODULE.format(launched=time.time(), module=str(_MODULE), results=str(results)),
                withModule=False,
            )
            shares.append(float(results.read_text()))
    return [*rows, ("in Slicer: loading the module, against the start-up without it", median(shares), "")]
