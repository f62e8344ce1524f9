"""Hardening and its undo, local frames, and reorienting."""

from ..geometry.orientationCodes import orientationMatrix
from .hardenNodes import harden
from .keptOriginals import dropUndo, keptForUndo
from .kinds import HARDENABLE_CLASSES
from .localFrames import localFrame
from .orientation import orientationCode, reorient
from .records.recordNodes import canUnharden, watchRecords
from .report import HardenReport
from .unhardenNodes import unharden

__all__ = [
    "HARDENABLE_CLASSES",
    "HardenReport",
    "canUnharden",
    "dropUndo",
    "harden",
    "keptForUndo",
    "localFrame",
    "orientationCode",
    "orientationMatrix",
    "reorient",
    "unharden",
    "watchRecords",
]
