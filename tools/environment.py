"""A virtual environment in the checkout, with the project and all that it needs."""

import ctypes.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from .package import ROOT

_OPENGL_PACKAGES = ("libegl1", "libgl1-mesa-dri")


def prepare(extras: str, slicerCore: str = "") -> Path:
    """The environment's Python. `slicerCore` is a release series such as "5.12"; without it, the newest."""
    _installOpenGl()
    folder = ROOT / f".venv{slicerCore and '-'}{slicerCore}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # An environment is ready for a set of extras until pyproject.toml changes.
    marker, wanted = folder / f"ready-{extras}", (ROOT / "pyproject.toml").read_bytes()
    if not marker.is_file() or marker.read_bytes() != wanted:
        print(f"Installing into {folder.name} ...", flush=True)
        if not python.is_file() or subprocess.run([python, "-c", "import pip"], check=False).returncode:
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pins = [f"slicer-core=={slicerCore}.*"] if slicerCore else []
        project = f".[{extras}]" if extras else "."
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--editable", project, *pins], cwd=ROOT, check=True)
        marker.write_bytes(wanted)
    return python


def _installOpenGl() -> None:
    """pip cannot bring it, and a Linux server or container often has none."""
    if sys.platform != "linux" or os.environ.get("DISPLAY") or any(map(ctypes.util.find_library, ("EGL", "OSMesa"))):
        return
    asRoot = [] if os.geteuid() == 0 else ["sudo"]
    if all(map(shutil.which, [*asRoot, "apt-get"])):
        print(f"Pictures need OpenGL. Installing {' and '.join(_OPENGL_PACKAGES)} ...", flush=True)
        subprocess.run([*asRoot, "apt-get", "update", "-qq"], check=True)
        subprocess.run([*asRoot, "apt-get", "install", "-qq", "--yes", *_OPENGL_PACKAGES], check=True)
