"""Whether a PLY file holds all that its header announces. VTK's reader crashes on one that does not."""

import re
from collections.abc import Sequence

_TYPES = {1: "char uchar int8 uint8", 2: "short ushort int16 uint16", 4: "int uint float int32 uint32 float32"}
_BYTES = {name.encode(): size for size, names in (_TYPES | {8: "double float64"}).items() for name in names.split()}

Property = tuple[int, int]
"""The width of a list's count, or 0 for a single value, and the width of a value."""


def plyIsWhole(content: bytes) -> bool:
    end = re.search(rb"^end_header\r?\n", content, re.MULTILINE)
    if end is None:
        return False
    header, body = content[: end.start()], content[end.end() :]
    isText, isBigEndian = b"format ascii" in header, b"format binary_big_endian" in header
    # In text, the place counts words and not bytes.
    words, place = body.split() if isText else [], 0
    size = len(words) if isText else len(body)

    def countAt(width: int) -> int:
        if isText:
            return int(words[place])
        return int.from_bytes(body[place : place + width], "big" if isBigEndian else "little")

    try:
        for count, properties in _elements(header, isText):
            if not any(countWidth for countWidth, _ in properties):
                place += count * sum(width for _, width in properties)
                continue
            for _ in range(count):
                for countWidth, width in properties:
                    place += countWidth + countAt(countWidth) * width if countWidth else width
                if place > size:
                    return False
    except (IndexError, KeyError, ValueError):
        return False
    return place <= size


def _elements(header: bytes, isText: bool) -> Sequence[tuple[int, list[Property]]]:
    elements: list[tuple[int, list[Property]]] = []
    for keyword, *words in filter(None, map(bytes.split, header.splitlines())):
        if keyword == b"element":
            elements.append((int(words[1]), []))
        elif keyword == b"property":
            isList = words[0] == b"list"
            widths = [1 if isText else _BYTES[name] for name in words[isList:-1]]
            elements[-1][1].append((widths[0] if isList else 0, widths[-1]))
    return elements
