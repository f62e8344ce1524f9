"""Prints every ratio, or those of the modules that are named."""

import platform
import sys
from importlib import import_module
from importlib.metadata import version

_MODULES = ("following", "overlay", "hardening", "reading", "application")

if unknown := set(sys.argv[1:]) - set(_MODULES):
    sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. There are: {', '.join(_MODULES)}.")
print(f"slicer-core {version('slicer-core')}, Python {platform.python_version()}, {platform.platform()}")
for name in sys.argv[1:] or _MODULES:
    for what, ratio, target in import_module(f"benchmarks.{name}").measure():
        print(f"{ratio:8.3f}  {what}{target and f' ({target})'}", flush=True)
