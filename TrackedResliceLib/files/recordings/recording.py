"""Recordings by Plus or Slicer (.mha, .mhd, .igs.nrrd): every tool's pose and status in every frame."""

import math
import re
import sys
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...errors import FileError
from ..text.headers import headerFields
from ..text.numbers import Array, parseNumber, requireNumber
from ..text.reporting import FilePath, Note, counted, fault, ignoreNote, listed, printable, quoted
from .timestamps import steadyTimes
from .transformNames import recordedName

MOST_FRAMES = 2_000_000
MOST_TOOLS = 256
MOST_POSES = 20_000_000

_FRAME_FIELD = re.compile(r"Seq_Frame([0-9]{1,18})_(.+)", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|1\.#).*", re.IGNORECASE)  # Visual C++ prints "-1.#IND" and "-nan(ind)".
_CLOCKS = ("timestamp", "unfilteredtimestamp")


@dataclass(frozen=True)
class Track:
    """One transform over time: matrices of shape (N, 4, 4), and N statuses of which only "OK" is valid."""

    matrices: Array
    statuses: Sequence[str]


@dataclass(frozen=True)
class Recording:
    """N non-decreasing times in seconds, and the tracks by names such as "StylusToTracker"."""

    times: Array
    tracks: dict[str, Track]


def readRecording(path: FilePath, note: Note = ignoreNote) -> Recording:
    """Read the header, never the images. A frame that lacks a tool has identity and the status "MISSING"."""
    collector, previous = _Collector(Path(path)), ""
    for line, key, value in headerFields(Path(path)):
        # Saving over a file, Slicer appends the whole sequence again. Each of its frames ends with the timestamp.
        if key == collector.firstKey and previous.endswith("_Timestamp") and key != previous:
            collector = _Collector(Path(path))
            note(
                f"{Path(path).name} starts anew on line {line}, as when Slicer saves it again; the later frames count."
            )
        collector.add(line, key, value)
        previous = key
    return collector.finish(note)


class _Column:
    """One field's values in the order of the file, packed, since a recording can hold millions."""

    def __init__(self) -> None:
        self.frames = array("q")
        self.lines = array("q")
        self.numbers = array("d")
        self.words: list[str] = []


class _Collector:
    def __init__(self, path: Path) -> None:
        self.firstKey = ""
        self._path = path
        self._declaredFrames: int | None = None
        self._seenFrames = bytearray(MOST_FRAMES)
        self._frameCount = 0
        self._columns: dict[tuple[str, str], _Column] = {}
        self._meanings: dict[str, tuple[str, str] | None] = {}
        self._tools: dict[str, None] = {}
        self._unnamed: dict[str, None] = {}

    def add(self, line: int, key: str, value: str) -> None:
        found = _FRAME_FIELD.fullmatch(key)
        if not found:
            self._addGeneral(line, key, value)
            return
        frame, field, self.firstKey = int(found[1]), found[2], self.firstKey or key
        if frame >= MOST_FRAMES:
            raise fault(self._path, f"frame {frame:,} is beyond the limit of {MOST_FRAMES:,} frames", line)
        if not self._seenFrames[frame]:
            self._seenFrames[frame] = True
            self._frameCount += 1
            self._checkSize(line)
        if field not in self._meanings:
            self._meanings[field] = self._meaning(field, line)
        if (meaning := self._meanings[field]) is None or not value:
            return
        column = self._columns[meaning]
        column.frames.append(frame)
        column.lines.append(line)
        if meaning[0] == "status":
            column.words.append(sys.intern(printable(value[:40]).upper()))
        else:
            column.numbers.extend(self._numbers(value, 16 if meaning[0] == "matrix" else 1, field, line))

    def finish(self, note: Note) -> Recording:
        tools = [tool for tool in self._tools if self._columns.get(("matrix", tool), _Column()).frames]
        if not tools:
            others = f" (found only {listed(self._unnamed)})" if self._unnamed else ""
            example = "Seq_Frame0000_StylusToTrackerTransform"
            raise fault(self._path, f"this is not a tracked recording: it has no field such as {example}{others}")
        self._checkSize(None)
        frames = np.flatnonzero(np.frombuffer(self._seenFrames, np.uint8))
        if self._unnamed:
            note(f"Skipped transforms whose names do not give two frames, as AToB does: {listed(self._unnamed)}.")
        if frames[-1] != len(frames) - 1:
            note("The recording's frame numbers have gaps or do not start at 0, so the frames were counted anew.")
        if self._declaredFrames not in (None, len(frames)):
            note(f"The header announces {self._declaredFrames:,} frames, and describes {len(frames):,}.")
        return Recording(self._times(frames, note), {tool: self._track(tool, frames, note) for tool in tools})

    def _addGeneral(self, line: int, key: str, value: str) -> None:
        if key.lower().startswith("seq_frame"):
            raise fault(self._path, f"{quoted(key)} is not a frame's field, such as Seq_Frame0000_Timestamp", line)
        if key.lower() in ("dimsize", "sizes") and re.fullmatch(r"([0-9]{1,18}\s+){2,3}[0-9]{1,18}", value):
            self._declaredFrames = int(value.split()[-1])
            if self._declaredFrames > MOST_FRAMES:
                raise fault(self._path, f"{self._declaredFrames:,} frames are over the limit of {MOST_FRAMES:,}", line)

    def _meaning(self, field: str, line: int) -> tuple[str, str] | None:
        if len(self._meanings) > 40 * MOST_TOOLS:
            raise fault(self._path, f"the frames have more than {40 * MOST_TOOLS:,} kinds of field", line)
        transform = re.fullmatch("(.+)transform(status)?", field, re.IGNORECASE)
        if field.lower() in _CLOCKS:
            meaning = ("time", field.lower())
        elif transform:
            try:
                tool = recordedName(printable(transform[1]))
            except FileError:
                self._unnamed[transform[1]] = None
                return None
            self._tools[tool] = None
            self._checkSize(line)
            meaning = ("status" if transform[2] else "matrix", tool)
        else:
            return None
        self._columns.setdefault(meaning, _Column())
        return meaning

    def _checkSize(self, line: int | None) -> None:
        if len(self._tools) > MOST_TOOLS:
            raise fault(self._path, f"the recording has more than the limit of {MOST_TOOLS} transforms", line)
        if len(self._tools) * max(self._frameCount, self._declaredFrames or 0) > MOST_POSES:
            raise fault(self._path, f"frames times transforms is over the limit of {MOST_POSES:,} poses", line)

    def _numbers(self, value: str, count: int, field: str, line: int) -> list[float]:
        words = value.split()
        if len(words) != count:
            raise fault(self._path, f"{quoted(field)} has {counted(len(words), 'number')} instead of {count}", line)
        try:
            return list(map(float, words))
        except ValueError:
            what = f"a value of {quoted(field)}"
            return [
                math.nan
                if parseNumber(word) is None and _NOT_FINITE.fullmatch(word)
                else requireNumber(word, what, self._path, line)
                for word in words
            ]

    def _rows(self, column: _Column, frames: NDArray[np.intp]) -> NDArray[np.intp]:
        """Which row of the recording each of the column's values belongs to."""
        rows: NDArray[np.intp] = np.searchsorted(frames, np.frombuffer(column.frames, np.int64))
        if len(rows) and (counts := np.bincount(rows)).max() > 1:
            first, second = np.flatnonzero(rows == counts.argmax())[:2]
            cause = f"this field of frame {column.frames[first]} was already given on line {column.lines[first]}"
            raise fault(self._path, cause, column.lines[second])
        return rows

    def _times(self, frames: NDArray[np.intp], note: Note) -> Array:
        times = np.full(len(frames), np.nan)
        for clock in reversed(_CLOCKS):
            column = self._columns.get(("time", clock), _Column())
            recorded = np.frombuffer(column.numbers)
            usable = np.abs(recorded) < 1e15  # Plus marks an undefined time with the largest double.
            times[self._rows(column, frames)[usable]] = recorded[usable]
        return steadyTimes(times, note)

    def _track(self, tool: str, frames: NDArray[np.intp], note: Note) -> Track:
        poses, flags = self._columns.pop(("matrix", tool)), self._columns.pop(("status", tool), _Column())
        rows, flaggedRows = self._rows(poses, frames), self._rows(flags, frames)
        matrices = np.tile(np.eye(4), (len(frames), 1, 1))
        matrices[rows] = np.frombuffer(poses.numbers).reshape(-1, 4, 4)
        statuses = np.full(len(frames), "OK", dtype=object)
        statuses[flaggedRows] = flags.words
        absent = np.ones(len(frames), dtype=bool)
        absent[rows] = False
        statuses[absent & (statuses == "OK")] = "MISSING"
        if absent.any():
            note(f"{tool} is absent from {counted(int(absent.sum()), 'frame')}, where it counts as lost.")
        if unflagged := len(rows) - int(np.count_nonzero(~absent[flaggedRows])):
            note(f"{tool} has no status in {counted(unflagged, 'frame')}, where it was taken as OK.")
        return Track(matrices, tuple(statuses))
