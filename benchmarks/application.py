"""A tracker frame inside the Slicer application, with its main window, and what the module adds to its start-up."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

from tools.application import slicerCommand

from .rig import Row
from .tracker import serving

_MODULE = Path(__file__).resolve().parents[1] / "TrackedReslice" / "TrackedReslice.py"
_STARTS = 5
_FRAMES = """
from benchmarks.insideSlicer import measure
result = measure()
"""
_AGE = """
from benchmarks.poseAge import measure
result = measure({port})
"""
# As text, because importing the benchmarks would import the library before it is timed.
_LOADING = """
import time
started = time.time()
factory = slicer.app.moduleManager().factoryManager()
factory.registerModule(qt.QFileInfo({module!r}))
assert factory.loadModules(["TrackedReslice"])
result = (time.time() - started) / (started - {launched})
import sys  # Loading a module deletes this name, and Slicer's runner of scripts still needs it.
"""
_SCRIPT = """
import json, pathlib, qt, slicer
{code}
pathlib.Path({output!r}).write_text(json.dumps(result))
slicer.util.exit()
"""


def _resultOf(code: str, *options: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        script, output = Path(folder) / "script.py", Path(folder) / "result.json"
        script.write_text(_SCRIPT.format(code=code, output=str(output)), "utf-8")
        command = slicerCommand(script, *options)
        run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
        if run.returncode:
            sys.exit(f"Slicer failed:\n{run.stdout}")
        return json.loads(output.read_text())


def measure() -> list[Row]:
    if not os.environ.get("SLICER"):
        print("Not measured: the Slicer application. Set the variable SLICER to its executable.")
        return []
    withModule = ("--additional-module-paths", str(_MODULE.parent))
    with serving() as port:
        ages = _resultOf(_AGE.format(port=port), *withModule)
    rows = [(f"in Slicer: {what}", ratio, target) for what, ratio, target in ages]
    if not rows:
        print("Not measured: the pose's age. This Slicer lacks OpenIGTLinkIF or the Volume Reslice Driver.")
    rows += [(what, ratio, "") for what, ratio in _resultOf(_FRAMES, *withModule)]
    share = median(_resultOf(_LOADING.format(launched=time.time(), module=str(_MODULE))) for _ in range(_STARTS))
    return [*rows, ("in Slicer: loading the module, against the start-up without it", share, "")]
