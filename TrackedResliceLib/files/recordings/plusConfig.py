"""The fixed transforms, such as a stylus calibration, in a Plus device set configuration."""

import re
from pathlib import Path
from xml.parsers import expat

from ...errors import FileError
from ..text.decoding import MEGABYTE, readText
from ..text.numbers import Array, requireAffine, requireNumber
from ..text.reporting import FilePath, Note, fault, ignoreNote, printable, quoted
from .transformNames import joinName, splitName

MOST_BYTES = 10 * MEGABYTE


def readPlusConfig(path: FilePath, note: Note = ignoreNote) -> dict[str, Array]:
    """The matrices under CoordinateDefinitions, by names such as "StylusTipToStylus"."""
    path = Path(path)
    transforms: dict[str, Array] = {}
    lines: dict[str, int] = {}
    for line, attributes in _transformElements(path):
        for required in ("From", "To", "Matrix"):
            if not attributes.get(required.lower()):
                raise fault(path, f"the Transform has no {required} attribute", line)
        name = joinName(printable(attributes["from"]), printable(attributes["to"]))
        try:
            splitName(name)
        except FileError as error:
            raise fault(path, str(error), line) from None
        if attributes.get("status", "OK").upper() != "OK":
            note(f"{name} in {path.name} was skipped, because its status is {quoted(attributes['status'])}.")
            continue
        values = [requireNumber(word, f"a value of {name}", path, line) for word in attributes["matrix"].split()]
        matrix = requireAffine(values, f"the matrix of {name}", path, line)
        if name in transforms and (transforms[name] != matrix).any():
            raise fault(path, f"{name} is defined differently on line {lines[name]}; keep only one of the two", line)
        transforms[name], lines[name] = matrix, line
    return transforms


def _transformElements(path: Path) -> list[tuple[int, dict[str, str]]]:
    """The line and the attributes of each. Expat is used directly, because ElementTree forgets the lines."""
    parser = expat.ParserCreate()
    elements: list[tuple[int, dict[str, str]]] = []
    ancestors: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if not ancestors and tag.lower() not in ("plusconfiguration", "coordinatedefinitions"):
            cause = f"this is not a Plus configuration: it begins with {quoted(tag)}, not PlusConfiguration"
            raise fault(path, cause, parser.CurrentLineNumber)
        if tag.lower() == "transform" and ancestors[-1] == "coordinatedefinitions":
            elements.append((parser.CurrentLineNumber, {key.lower(): text.strip() for key, text in attributes.items()}))
        ancestors.append(tag.lower())

    def refuseEntity(*declaration: object) -> None:
        raise fault(path, "a Plus configuration cannot declare XML entities", parser.CurrentLineNumber)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: ancestors.pop()
    parser.EntityDeclHandler = refuseEntity
    # The text is decoded by now, and editors change a file's encoding without changing its declaration.
    text = re.sub(r"\A(\s*)<\?xml[^>\n]*>", r"\1", readText(path, MOST_BYTES))
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = f"this is not XML, or it is damaged or cut short ({expat.ErrorString(error.code)})"
        raise fault(path, cause, error.lineno) from error
    return elements
