"""Slice views that follow a tracked tool, and reversible hardening of transforms.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import Any

# Names load on first use, because importing slicer takes seconds and `tracked-reslice --help` has no need of it.
_HOMES = {
    "FileError": "errors",
    "HardenError": "errors",
    "PoseError": "errors",
    "SettingsError": "errors",
    "TrackedResliceError": "errors",
    "Reslicer": "following.reslicer",
    "Settings": "following.settings",
    "State": "tracking.states",
    "Status": "following.status",
    "extractSlice": "following.extraction",
    "HardenReport": "hardening",
    "dropUndo": "hardening",
    "harden": "hardening",
    "localFrame": "hardening",
    "orientationCode": "hardening",
    "orientationMatrix": "hardening",
    "reorient": "hardening",
    "unharden": "hardening",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
