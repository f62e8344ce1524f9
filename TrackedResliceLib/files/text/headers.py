"""The text header of a MetaImage or NRRD file, read as a stream. The images behind it are never touched."""

import re
from collections.abc import Iterator
from pathlib import Path

from .decoding import openBytes, streamLines
from .reporting import fault, quoted

Field = tuple[int, str, str]
"""The line, the key and the value."""

# Slicer's NRRD library quotes a field that it rejects into a fixed buffer, and crashes when that overflows.
_LONGEST_NRRD_FIELD = 500
_NRRD_FREE_TEXT = re.compile("#|content: |[^:]+:=")


def headerFields(path: Path) -> Iterator[Field]:
    with openBytes(path) as stream:
        lines = streamLines(path, stream)
        number, first = next(((number, line) for number, line in lines if not line.isspace()), (1, ""))
        if first.startswith("NRRD"):
            yield from _nrrdFields(path, lines)
        elif first.partition("=")[0].strip().isidentifier() and "=" in first:
            yield _field(path, number, first, "=")
            yield from _metaImageFields(path, lines)
        else:
            raise fault(path, "this does not begin like a MetaImage (.mha, .mhd) or NRRD file", number)


def _metaImageFields(path: Path, lines: Iterator[tuple[int, str]]) -> Iterator[Field]:
    number = 1
    for number, line in lines:
        isLast = line.lstrip()[:15].lower() == "elementdatafile"
        if not isLast and not line.endswith("\n"):
            break
        if not line.isspace():
            yield _field(path, number, line, "=")
        if isLast:
            return
    raise fault(path, "the file is cut short: its header ends before the line ElementDataFile", number)


def _nrrdFields(path: Path, lines: Iterator[tuple[int, str]]) -> Iterator[Field]:
    number, detached = 1, False
    for number, line in lines:
        if line.isspace():
            return
        if len(line) > _LONGEST_NRRD_FIELD and not _NRRD_FREE_TEXT.match(line):
            raise fault(path, f"{quoted(line)} is longer than the limit of {_LONGEST_NRRD_FIELD} characters", number)
        detached = detached or line.lower().startswith(("data file:", "datafile:"))
        if not detached and not line.endswith("\n"):
            break
        if not line.startswith("#") and (":" in line or not detached):  # A list of data files may end the header.
            _, key, value = _field(path, number, line, ":")
            yield number, key, value.removeprefix("=").strip()
    if not detached:
        raise fault(path, "the file is cut short: its header ends before the empty line that closes it", number)


def _field(path: Path, number: int, line: str, separator: str) -> Field:
    key, found, value = line.partition(separator)
    if not found:
        raise fault(path, f'{quoted(line)} is not a header field: it has no "{separator}"', number)
    return number, key.strip(), value.strip()
