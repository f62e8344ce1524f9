"""Slicer's .mrk.json. It is parsed here, because Slicer's own reader ignores the unit that the file states."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..text.jsonText import parseJsonObject
from ..text.reporting import Note, fault, listed, quoted
from .leads import Contact, splitContactName
from .pointFile import MILLIMETRES_PER_UNIT, PointFile

_PATHS = ("Line", "Curve")
_USABLE = ("Fiducial", *_PATHS)
_STATUSES = ("defined", "undefined", "preview", "missing")


def parseMarkupsJson(path: Path, text: str, note: Note) -> PointFile:
    """Point lists are grouped by their labels. A line or a curve is one lead, whose tip is its last point."""
    markups = markupsOf(path, text)
    usable = [markup for markup in markups if markup.get("type", "Fiducial") in _USABLE]
    if others := [markup["type"] for markup in markups if markup.get("type", "Fiducial") not in _USABLE]:
        if not usable:
            raise fault(path, f"it holds no point list, line or curve, but only: {listed(others)}")
        note(f"Skipped markups in {path.name} that are no point list, line or curve: {listed(others)}.")
    parts = [parseMarkup(path, markup) for markup in usable or [{}]]
    if len({part.system is None for part in parts}) > 1:
        raise fault(path, 'some of its markups state their "coordinateSystem" and others do not')
    points = replace(parts[0], contacts=[], unplaced=[name for part in parts for name in part.unplaced])
    owners = Counter(place for part in parts for place in {contact.place for contact in part.contacts})
    for number, (markup, part) in enumerate(zip(usable, parts, strict=False), 1):
        # Slicer labels the points of every new list alike.
        clashes = any(owners[contact.place] > 1 for contact in part.contacts)
        owner = f"{points.name(str(markup.get('name') or 'Markup'))} {number}" if clashes else ""
        scale = MILLIMETRES_PER_UNIT[str(part.unit)] / MILLIMETRES_PER_UNIT[str(points.unit)]
        signed = scale if part.system == points.system else -scale
        for contact in part.contacts:
            x, y, z = contact.position
            points.add(replace(contact, subject=owner, position=(signed * x, signed * y, scale * z)))
    return points


def markupsOf(path: Path, text: str) -> list[dict[str, Any]]:
    return _objects(path, parseJsonObject(path, text).get("markups"), "markups")


def parseMarkup(path: Path, markup: dict[str, Any]) -> PointFile:
    unit = _choice(path, markup, "coordinateUnits", MILLIMETRES_PER_UNIT) or "mm"
    points = PointFile(path, _choice(path, markup, "coordinateSystem", ("RAS", "LPS")), unit, usualSystem="LPS")
    lead = points.name(str(markup.get("name") or ""))
    for number, point in enumerate(_objects(path, markup.get("controlPoints", []), "controlPoints"), 1):
        name, position = points.name(str(point.get("label") or "")) or str(number), point.get("position", "")
        status = _choice(path, point, "positionStatus", _STATUSES, f" of {quoted(name)}")
        if position in (None, "") or status not in (None, "defined"):
            points.unplaced.append(name)
        elif isinstance(position, list) and [type(value) for value in position] == [float] * 3:
            points.add(Contact(name, tuple(position), lead=lead))
        else:
            raise fault(path, f"the position of point {number}, {quoted(name)}, is not three numbers")
    if markup.get("type") in _PATHS:
        prefixes = {splitContactName(contact.name)[0] for contact in points.contacts}
        lead = lead or (prefixes.pop() if len(prefixes) == 1 else "")
        points.contacts = [replace(each, lead=lead, rank=(("", -index),)) for index, each in enumerate(points.contacts)]
    return points


def _objects(path: Path, value: object, key: str) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise fault(path, f'this is not a Slicer markups file: it has no list of "{key}"')
    return value


def _choice(path: Path, fields: dict[str, Any], key: str, allowed: Collection[str], whose: str = "") -> str | None:
    value = fields.get(key) or ""
    text = str(value[0] if isinstance(value, list) else value).strip()  # A unit may be a code, a scheme and a meaning.
    found = next((each for each in allowed if each.casefold() == text.casefold()), None)
    if text and not found:
        raise fault(path, f'"{key}"{whose} is {quoted(text)}, and not one of {listed(allowed)}')
    return found
