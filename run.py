"""Runs the project from a checkout, with Python 3.10 or later and nothing else installed.

  python3 run.py demo        follow a needle through a generated head, and write the pictures
  python3 run.py test        the tests; also inside Slicer, if the variable SLICER names the application
  python3 run.py lint        ruff and mypy
  python3 run.py benchmark   speed, as ratios
  python3 run.py soak        a million poses, and a thousand scenes
  python3 run.py package     the zip for Slicer's "Install from file"

Further arguments are passed on. The variable SLICER_CORE chooses a series of slicer-core, such as 5.12.
"""

import os
import subprocess
import sys

from tools import environment, package

# The extras that each command needs, and the modules that it runs.
_COMMANDS = {
    "demo": ("", [["TrackedResliceLib.standalone.cli", "demo"]]),
    "test": ("test", [["pytest"]]),
    "lint": ("test,lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]),
    "benchmark": ("test", [["benchmarks"]]),
    "soak": ("", [["benchmarks.soak"]]),
}


def main(command: str = "", *arguments: str) -> None:
    if command == "package":
        package.main(arguments)
    elif command in _COMMANDS:
        extras, modules = _COMMANDS[command]
        python = environment.prepare(extras, os.environ.get("SLICER_CORE", ""))
        for module in modules:
            subprocess.run(
                [python, "-m", *module, *arguments], cwd=None if command == "demo" else package.ROOT, check=True
            )
    else:
        print(__doc__)
        sys.exit(0 if command in ("-h", "--help") else 2)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
