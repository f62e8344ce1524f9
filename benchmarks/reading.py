"""Whether reading a recording costs time and memory in proportion to its length."""

import math
import tempfile
import time
import tracemalloc
from pathlib import Path

from TrackedResliceLib.files.recordings.recording import readRecording

_SHORT, _LONG = 10_000, 100_000


def measure() -> list[tuple[str, float, str]]:
    """What was measured, the ratio, and its target."""
    with tempfile.TemporaryDirectory() as folder:
        short, long = (_writeRecording(Path(folder), frames) for frames in (_SHORT, _LONG))
        # In turns, so that a change in the machine's load meets both.
        shortTimes, longTimes = zip(*((_seconds(short), _seconds(long)) for _ in range(3)), strict=True)
        memory = _peakBytes(long) / _peakBytes(short)
    what = f"reading {_LONG:,} frames against {_SHORT:,}"
    return [
        (f"{what}: time", min(longTimes) / min(shortTimes), "at most 12"),
        (f"{what}: memory", memory, "at most 12"),
    ]


def _writeRecording(folder: Path, frames: int) -> Path:
    """Two tools that turn, with all the digits that Plus writes."""
    path = folder / f"{frames}.igs.mha"
    with path.open("w", encoding="ascii") as file:
        file.write(f"ObjectType = Image\nNDims = 3\nDimSize = 0 0 {frames}\n")
        for frame in range(frames):
            cos, sin = math.cos(frame / 50), math.sin(frame / 50)
            for tool in ("Stylus", "Reference"):
                field = f"Seq_Frame{frame:04d}_{tool}ToTrackerTransform"
                file.write(f"{field} = {cos} {-sin} 0 {90 * sin} {sin} {cos} 0 {70 * cos} 0 0 1 -1500 0 0 0 1\n")
                file.write(f"{field}Status = OK\n")
            file.write(f"Seq_Frame{frame:04d}_Timestamp = {frame / 60}\n")
        file.write("ElementDataFile = LOCAL\n")
    return path


def _seconds(path: Path) -> float:
    start = time.process_time()
    readRecording(path)
    return time.process_time() - start


def _peakBytes(path: Path) -> int:
    tracemalloc.start()
    try:
        readRecording(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
