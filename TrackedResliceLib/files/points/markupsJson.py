"""Slicer's .mrk.json. It is parsed here, because Slicer's own reader ignores the unit that the file states."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

from ..text.jsonText import parseJsonObject
from ..text.reporting import Note, fault, listed, quoted
from .leads import Contact, splitContactName
from .pointFile import MILLIMETRES_PER_UNIT, PointFile

_PATHS = ("Line", "Curve")
_STATUSES = ("defined", "undefined", "preview", "missing")


def parseMarkupsJson(path: Path, text: str, note: Note) -> PointFile:
    """Point lists are grouped by their labels. A line or a curve is one lead, whose tip is its last point."""
    markups = markupsOf(path, text)
    usable = [markup for markup in markups if markup.get("type", "Fiducial") in ("Fiducial", *_PATHS)]
    if others := [markup["type"] for markup in markups if markup.get("type", "Fiducial") not in ("Fiducial", *_PATHS)]:
        if not usable:
            raise fault(path, f"it holds no point list, line or curve, but only: {listed(others)}")
        note(f"Skipped markups in {path.name} that are no point list, line or curve: {listed(others)}.")
    systems = [_system(path, markup) for markup in usable]
    unit = _knownUnit(path, usable[0]) if usable else "mm"
    points = PointFile(path, next(filter(None, systems), None), unit, usualSystem="LPS")
    if points.system and None in systems:
        raise fault(path, 'some of its markups state their "coordinateSystem" and others do not')
    groups = [_contacts(points, markup, system) for markup, system in zip(usable, systems, strict=True)]
    owners = Counter(key for contacts in groups for key in {contact.place for contact in contacts})
    for number, (markup, contacts) in enumerate(zip(usable, groups, strict=True), 1):
        # Slicer labels the points of every new list alike.
        clashes = any(owners[contact.place] > 1 for contact in contacts)
        owner = f"{points.name(str(markup.get('name') or 'Markup'))} {number}" if clashes else ""
        for contact in contacts:
            points.add(replace(contact, subject=owner))
    return points


def markupsOf(path: Path, text: str) -> list[dict[str, Any]]:
    markups = parseJsonObject(path, text).get("markups")
    if not isinstance(markups, list) or not all(isinstance(markup, dict) for markup in markups):
        raise fault(path, 'this is not a Slicer markups file: it has no list of "markups"')
    return markups


def controlPointsOf(path: Path, markup: dict[str, Any]) -> list[dict[str, Any]]:
    points = markup.get("controlPoints", [])
    if not isinstance(points, list) or not all(isinstance(point, dict) for point in points):
        raise fault(path, '"controlPoints" is not a list of points')
    return points


def unitOf(markup: dict[str, Any]) -> str:
    unit = markup.get("coordinateUnits") or "mm"
    return str(unit[0] if isinstance(unit, list) else unit)


def isThreeNumbers(position: object) -> TypeGuard[list[float]]:
    return isinstance(position, list) and [type(value) for value in position] == [float] * 3


def _system(path: Path, markup: dict[str, Any]) -> str | None:
    system = str(markup.get("coordinateSystem") or "").strip().upper()
    if system not in ("", "RAS", "LPS"):
        raise fault(path, f'"coordinateSystem" is {quoted(system)}, and it must be RAS or LPS')
    return system or None


def _knownUnit(path: Path, markup: dict[str, Any]) -> str:
    code = unitOf(markup).strip().casefold()
    if code not in MILLIMETRES_PER_UNIT:
        raise fault(path, f'"coordinateUnits" is {quoted(code)}, and it must be m, cm, mm or um')
    return code


def _isDefined(path: Path, point: dict[str, Any], name: str) -> bool:
    status = str(point.get("positionStatus") or "defined").strip().lower()
    if status not in _STATUSES:
        raise fault(path, f'"positionStatus" of {quoted(name)} is {quoted(status)}, and not one of {listed(_STATUSES)}')
    return status == "defined"


def _contacts(points: PointFile, markup: dict[str, Any], system: str | None) -> list[Contact]:
    controlPoints = controlPointsOf(points.path, markup)
    scale = MILLIMETRES_PER_UNIT[_knownUnit(points.path, markup)] / MILLIMETRES_PER_UNIT[points.unit or "mm"]
    sign = 1 if system == points.system else -1
    contacts = []
    for number, point in enumerate(controlPoints, 1):
        name = points.name(str(point.get("label") or "")) or str(number)
        position = point.get("position")
        if position in (None, "") or not _isDefined(points.path, point, name):
            points.unplaced.append(name)
            continue
        if not isThreeNumbers(position):
            raise fault(points.path, f"the position of point {number}, {quoted(name)}, is not three numbers")
        x, y, z = (scale * value for value in position)
        contacts.append(Contact(name, (sign * x, sign * y, z)))
    lead = points.name(str(markup.get("name") or ""))
    if markup.get("type") not in _PATHS:
        return [replace(contact, lead=lead) for contact in contacts]
    prefixes = {splitContactName(contact.name)[0] for contact in contacts}
    lead = lead or (prefixes.pop() if len(prefixes) == 1 else "")
    return [replace(contact, lead=lead, rank=(("", -index),)) for index, contact in enumerate(contacts)]
