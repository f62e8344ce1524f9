"""Starting the Slicer application that the variable SLICER names."""

import os
import sys
from pathlib import Path


def slicerCommand(script: Path, *options: str | Path) -> list[str | Path]:
    command: list[str | Path] = [os.environ["SLICER"], "--no-splash", "--testing", *options, "--python-script", script]
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1500x1000x24", *command]
    return command
