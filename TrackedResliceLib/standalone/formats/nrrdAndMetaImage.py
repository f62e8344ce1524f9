"""NRRD and MetaImage volumes, through Slicer's reader.

That reader refuses a 4-D file. It is given the same bytes under a 3-D header, in which the time axis is folded into
a neighbouring axis, and the first time point is then cut out.
"""

import itertools
import math
import re
import shutil
import tempfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import FileError
from ...files.text.decoding import LONGEST_LINE, firstText, openBytes, streamLines
from ...files.text.headers import headerFields
from ...files.text.reporting import Note, fault, quoted
from .voxels import Voxels, checkSize, noteFirstTimePoint, noteNoOrientation, readWithSlicer

_SPATIAL_KINDS = ("domain", "space", "???", "none")
_TIME_KINDS = ("list", "time")
_META_DIRECTIONS = ("transformmatrix", "orientation", "rotation")
_META_ORIGINS = ("offset", "position", "origin")
_META_BYTES = {"CHAR": 1, "SHORT": 2, "INT": 4, "LONG": 4, "LONG_LONG": 8, "FLOAT": 4, "DOUBLE": 8}


@dataclass(frozen=True)
class _Header:
    path: Path
    isNrrd: bool
    fields: dict[str, str]
    """By key in small letters, without spaces."""
    lines: dict[str, int]

    def words(self, *keys: str) -> list[str]:
        """The items of the first key that is present. A vector in brackets is one item."""
        return re.findall(r"\([^()]*\)|\S+", next((self.fields[key] for key in keys if key in self.fields), ""))

    @property
    def sizes(self) -> list[int]:
        key = "sizes" if self.isNrrd else "dimsize"
        if not all(re.fullmatch("[0-9]{1,18}", word) for word in self.words(key)):
            raise fault(self.path, f"{quoted(self.fields[key])} is not the size of an image", self.lines[key])
        return [int(word) for word in self.words(key)]

    @property
    def dataName(self) -> str:
        return self.fields.get("datafile" if self.isNrrd else "elementdatafile", "LOCAL")

    @property
    def dataFile(self) -> Path | None:
        """None where the voxels follow the header, or are spread over a list of files."""
        name = self.dataName
        if name.upper() == "LOCAL" or name.upper().startswith("LIST") or re.search(r"%\d*d", name):
            return None
        return self.path.absolute().parent / name


def readHeadedVolume(path: Path, note: Note) -> Voxels:
    isNrrd = path.suffix.lower() in (".nrrd", ".nhdr")
    if isNrrd != firstText(path, 64).startswith("NRRD"):
        raise fault(path, f"this does not begin like a {'NRRD' if isNrrd else 'MetaImage'} file", 1)
    header = _readHeader(path, isNrrd)
    sizes = header.sizes
    checkSize(path, sizes, header.lines.get("sizes" if isNrrd else "dimsize"))
    _checkDimensions(header)
    if header.dataFile and not header.dataFile.is_file():
        raise fault(path, f"its voxels are in {quoted(header.dataFile.name)}, and that file is missing")
    if not isNrrd:
        _checkMetaImageIsWhole(header)
    if not header.words(*(("space",) if isNrrd else _META_DIRECTIONS)):
        noteNoOrientation(path, note)
    if units := {word.strip('"') for word in header.words("spaceunits")} - {"mm", ""}:
        note(f"{path.name} gives its unit as {quoted(min(units))}; as in Slicer, its numbers were taken as mm.")
    kinds = [kind.lower() for kind in header.words("kinds")]
    if any("matrix" in kind for kind in kinds):
        raise fault(path, "its voxels are tensors; save a scalar map of them as a volume first", header.lines["kinds"])
    hasComponents = isNrrd and any(kind not in _SPATIAL_KINDS + _TIME_KINDS for kind in kinds)
    if len(sizes) == 4 and not hasComponents:
        return _firstTimePoint(header, _timeAxis(header, kinds), note)
    vector = hasComponents or _channels(header) > 1
    try:
        return readWithSlicer(path, path, vector)
    except FileError:
        if header.fields.get("headersize", "0") not in ("0", "-1"):
            raise
        # Slicer fails on what an editor does to a header: byte-order marks, line ends, spaces, a capital ending.
        return _readUnder(header, _tidyLines(header), vector)


def _readHeader(path: Path, isNrrd: bool) -> _Header:
    header = _Header(path, isNrrd, {}, {})
    for line, key, value in headerFields(path):
        if key.startswith("Seq_Frame"):
            raise fault(path, "this is a tracked recording, and a volume is needed here", line)
        key = key.lower().replace(" ", "")
        header.fields.setdefault(key, value)
        header.lines.setdefault(key, line)
    return header


def _checkDimensions(header: _Header) -> None:
    key, count = "dimension" if header.isNrrd else "ndims", len(header.sizes)
    if header.fields.get(key) != str(count):
        cause = f"its size has {count} dimensions, and the header does not give that as their number"
        raise fault(header.path, cause, header.lines.get(key))
    if count > 4:
        raise fault(header.path, f"the image has {count} dimensions, and at most 4 can be read", header.lines[key])


def _tidyLines(header: _Header) -> list[str]:
    """The header as its format has it, for voxels that follow in the same file."""
    dataLine = header.lines.get("datafile" if header.isNrrd else "elementdatafile")
    with openBytes(header.path) as stream:
        numbered = itertools.islice(streamLines(header.path, stream), max(header.lines.values()))
        lines = [line.strip() for number, line in numbered if number != dataLine and not line.isspace()]
    return [*lines, "" if header.isNrrd else "ElementDataFile = LOCAL"]


def _readUnder(header: _Header, lines: list[str], vector: bool) -> Voxels:
    """The same voxels under another header."""
    if not header.dataFile and header.dataName.upper() != "LOCAL":
        raise fault(header.path, "its voxels are spread over several files, and cannot be read; save it as one file")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.nrrd" if header.isNrrd else "copy.mha")
        with openBytes(header.dataFile or header.path) as data, copy.open("wb") as target:
            target.write("".join(f"{line}\n" for line in lines).encode())
            data.seek(0 if header.dataFile else _dataStart(header))
            shutil.copyfileobj(data, target)
        return readWithSlicer(copy, header.path, vector)


def _channels(header: _Header) -> int:
    channels = header.fields.get("elementnumberofchannels", "1")
    return int(channels) if re.fullmatch("[0-9]{1,9}", channels) else 1


def _dataStart(header: _Header) -> int:
    with openBytes(header.path) as stream:
        while line := stream.readline(LONGEST_LINE):
            if line.isspace() if header.isNrrd else line.lstrip().startswith(b"ElementDataFile"):
                break
        return stream.tell()


def _checkMetaImageIsWhole(header: _Header) -> None:
    """MetaIO carries on after compressed data that is damaged, and shows whatever was in memory."""
    isLocal = header.fields.get("elementdatafile", "").upper() == "LOCAL"
    voxelBytes = _META_BYTES.get(re.sub("^MET_U?", "", header.fields.get("elementtype", "")))
    isText = header.fields.get("binarydata", "").lower() == "false"
    if not (isLocal or header.dataFile) or voxelBytes is None or isText:
        return
    checkSize(header.path, [math.prod(header.sizes), _channels(header)])
    expected = math.prod(header.sizes) * _channels(header) * voxelBytes
    source, start = (header.dataFile, 0) if header.dataFile else (header.path, _dataStart(header))
    if header.fields.get("compresseddata", "").lower() == "true":
        found = _inflatedSize(source, start)
    else:
        found = source.stat().st_size - start
    if found < expected:
        raise fault(source, f"the file is cut short: it holds {found:,} bytes of voxels instead of {expected:,}")


def _inflatedSize(path: Path, start: int) -> int:
    inflater, size = zlib.decompressobj(zlib.MAX_WBITS | 32), 0
    with openBytes(path) as stream:
        stream.seek(start)
        try:
            while not inflater.eof and (block := stream.read(1 << 16)):
                size += len(inflater.decompress(block))
        except zlib.error as error:
            raise fault(path, "the file is damaged: its voxels cannot be unpacked") from error
    return size


def _timeAxis(header: _Header, kinds: list[str]) -> int:
    directions = header.words("spacedirections")
    axes = [axis for axis, word in enumerate(directions[:4]) if word == "none"]
    axes += [axis for axis, kind in enumerate(kinds[:4]) if kind in _TIME_KINDS]
    return axes[0] if axes else 3


def _firstTimePoint(header: _Header, timeAxis: int, note: Note) -> Voxels:
    sizes = header.sizes
    folded = [size for axis, size in enumerate(sizes) if axis != timeAxis]
    folded[min(timeAxis, 2)] *= sizes[timeAxis]
    lines = _foldedNrrd(header, folded, timeAxis) if header.isNrrd else _foldedMetaImage(header, folded)
    voxels = _readUnder(header, lines, vector=_channels(header) > 1)
    noteFirstTimePoint(header.path, sizes[timeAxis], note)
    return replace(voxels, values=np.take(voxels.values.reshape(*reversed(sizes), -1), 0, axis=3 - timeAxis))


def _foldedNrrd(header: _Header, sizes: list[int], timeAxis: int) -> list[str]:
    def spatial(key: str) -> list[str]:
        return [word for axis, word in enumerate(header.words(key)) if axis != timeAxis]

    def inSpace(vectors: list[str]) -> str:
        return " ".join(f"({','.join(vector.strip('()').split(',')[:3])})" for vector in vectors)

    space = re.sub("(-time|T)$", "", header.fields.get("space", "left-posterior-superior"))
    directions = inSpace(spatial("spacedirections"))
    fields = {
        "dimension": "3",
        "sizes": " ".join(map(str, sizes)),
        **{key: header.fields.get(key) for key in ("type", "encoding", "endian", "lineskip", "byteskip")},
        "space": directions and space,
        "space directions": directions,
        "space origin": directions and inSpace(header.words("spaceorigin")),
        "spacings": "" if directions else " ".join(spatial("spacings")),
    }
    return ["NRRD0005", *(f"{key}: {value}" for key, value in fields.items() if value), ""]


def _foldedMetaImage(header: _Header, sizes: list[int]) -> list[str]:
    kept = ("BinaryData", "BinaryDataByteOrderMSB", "ElementByteOrderMSB", "CompressedData", "CompressedDataSize")
    directions = header.words(*_META_DIRECTIONS)
    fields = {
        "ObjectType": "Image",
        "NDims": "3",
        **{key: header.fields.get(key.lower()) for key in kept},
        "TransformMatrix": " ".join(directions[0:3] + directions[4:7] + directions[8:11]),
        "Offset": " ".join(header.words(*_META_ORIGINS)[:3]),
        "ElementSpacing": " ".join(header.words("elementspacing", "elementsize")[:3]),
        "DimSize": " ".join(map(str, sizes)),
        "ElementNumberOfChannels": str(_channels(header)),
        "ElementType": header.fields.get("elementtype"),
        "ElementDataFile": "LOCAL",
    }
    if header.fields.get("headersize", "0") != "0":
        raise fault(header.path, "a 4-D MetaImage with a HeaderSize cannot be read", header.lines["headersize"])
    return [f"{key} = {value}" for key, value in fields.items() if value]
