"""How the readers word their errors and notes."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from os import PathLike

from ...errors import FileError

FilePath = str | PathLike[str]
Note = Callable[[str], None]
"""Is given one sentence for each thing that a reader assumed, skipped or repaired."""


# Ends each note of a reader that left time points out. Code that must lose nothing looks for it.
ONLY_THE_FIRST = "only the first is used."


def ignoreNote(sentence: str) -> None:
    """The default `Note`."""


def fault(path: FilePath, cause: str, line: int | None = None) -> FileError:
    return FileError(f"{path}: {cause}" if line is None else f"{path}, line {line}: {cause}")


def printable(text: str) -> str:
    """One line of visible text. Control characters would break a saved scene and can command a terminal."""
    if not (text.isascii() and text.isprintable()):
        visible = (letter for letter in re.sub(r"\x1b\[[0-9;]*m", "", text) if unicodedata.category(letter) != "Cf")
        text = unicodedata.normalize("NFC", "".join(letter if letter.isprintable() else " " for letter in visible))
    return " ".join(text.split())


def nodeName(text: str) -> str:
    """Slicer names a node's file after the node, and an "&" there makes the saved scene unreadable."""
    return printable(text).replace("&", "+")


def quoted(text: str, longest: int = 60) -> str:
    """A piece of the user's file, fit for a message."""
    return f'"{printable(text[:longest])}{"..." if len(text) > longest else ""}"'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    names = [printable(str(item)) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
