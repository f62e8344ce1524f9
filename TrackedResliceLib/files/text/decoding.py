"""Opening files, and decoding text as editors and spreadsheets save it."""

import codecs
import io
import locale
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ...errors import SettingsError
from .reporting import Note, counted, fault, ignoreNote

LONGEST_LINE = 1_000_000
MEGABYTE = 1_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever the system refuses meanwhile becomes a `FileError` that names the file."""
    try:
        yield
    except MemoryError as error:
        raise fault(path, "there is not enough memory to read it") from error
    except OSError as error:
        raise fault(path, f"cannot read it: {error.strerror or error}") from error


@contextmanager
def openBytes(path: Path) -> Iterator[BinaryIO]:
    """Open a regular file that is not empty."""
    with reading(path):
        if not path.exists():
            raise fault(path, "there is no such file")
        if not path.is_file():
            raise fault(path, "this is a folder, and a file is needed" if path.is_dir() else "not a regular file")
        if path.stat().st_size == 0:
            raise fault(path, "the file is empty")
        with path.open("rb") as stream:
            yield stream


def firstBytes(path: Path, count: int) -> bytes:
    with openBytes(path) as stream:
        return stream.read(count)


def requireSize(path: Path, mostBytes: int) -> None:
    with openBytes(path) as stream:
        if stream.seek(0, 2) > mostBytes:
            raise fault(path, f"the file is larger than {mostBytes // MEGABYTE:,} MB, the limit for its kind")


def firstText(path: Path, count: int) -> str:
    """The first `count` bytes as text, to tell a file's kind by."""
    start = firstBytes(path, count)
    return start.decode(_markedEncoding(start) or "utf-8", "replace").replace("\r", "\n")


def _markedEncoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:8:2], start[1:8:2]
    if len(odd) == 4 and all(even) and not any(odd):
        return "utf-16-le"
    if len(odd) == 4 and all(odd) and not any(even):
        return "utf-16-be"
    return None


def readText(path: Path, mostBytes: int, note: Note = ignoreNote, encoding: str | None = None) -> str:
    """A whole text file, with line feeds for all line ends. `encoding` is for a file that does not mark its own."""
    requireSize(path, mostBytes)
    content = firstBytes(path, -1)
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise fault(path, "this is a workbook or an archive, not text; save a table as CSV")
    text = _decode(path, content, note, encoding).replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise fault(path, "this is binary data, not text", text.count("\n", 0, text.index("\0")) + 1)
    return text.lstrip("\ufeff").rstrip("\x1a")


@contextmanager
def plainCopy(text: str, ending: str) -> Iterator[Path]:
    """A file of UTF-8 with line feeds, for a reader that takes nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, f"plain{ending}")).write_bytes(text.encode())
        yield copy


def streamLines(path: Path, stream: BinaryIO) -> Iterator[tuple[int, str]]:
    """Numbered lines with their line feed. Reads no further than it is asked to, so binary data may follow."""
    encoding = _markedEncoding(stream.read(8)) or "utf-8"
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    number = 0
    while line := text.readline(LONGEST_LINE + 1):
        number += 1
        if len(line) > LONGEST_LINE:
            raise fault(path, f"the line is longer than the limit of {LONGEST_LINE:,} characters", number)
        yield number, line


def _decode(path: Path, content: bytes, note: Note, requested: str | None) -> str:
    encoding = _markedEncoding(content) or requested
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise SettingsError(f"there is no encoding named {encoding!r}; examples are cp1251, cp932 and gbk") from None
    except UnicodeDecodeError as error:
        if encoding:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise fault(path, f"the text is cut short or damaged: it is not valid {encoding.upper()}", line) from error
    return _decodeLegacy(path, content, note)


def _decodeLegacy(path: Path, content: bytes, note: Note) -> str:
    # A file that Windows saved is most likely in the code page of the machine that opens it.
    codePage = locale.getpreferredencoding(False) if sys.platform == "win32" else "cp1252"
    if codecs.lookup(codePage).name == "utf-8":
        codePage = "cp1252"
    advice = "if names look wrong, save it as UTF-8 or choose the encoding."
    marked = content.decode("utf-8", "surrogateescape")
    strays = len(content) - len(marked.encode("utf-8", "ignore"))
    if len(marked) - len(marked.encode("ascii", "ignore")) > 2 * strays:
        note(f"{path.name} is UTF-8 but for {counted(strays, 'stray byte')}, read as code page {codePage}; {advice}")
        return marked.translate({0xDC00 + byte: bytes([byte]).decode(codePage, "replace") for byte in range(128, 256)})
    note(f"{path.name} is not UTF-8, so code page {codePage} was assumed; {advice}")
    return content.decode(codePage, "replace")
