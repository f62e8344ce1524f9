"""Points from CSV or TSV, as a person or a spreadsheet saved it."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ..text.numbers import parseNumber
from ..text.reporting import Note, counted, fault, listed, quoted
from ..text.rows import DELIMITERS, cellsOf, rowsOf
from .columns import Axes, Columns, findAxes, interpretHeader
from .leads import Contact, naturalKey, splitContactName
from .pointFile import PointFile

_MOST_TITLE_LINES = 200
_SUMMARY = re.compile("((grand |sub)?total|sum|mean|average):?", re.IGNORECASE)
_SURFACE = re.compile("grid|strip|surface|ecog", re.IGNORECASE)


def parseTable(path: Path, text: str, note: Note) -> PointFile:
    lines = text.split("\n", _MOST_TITLE_LINES)
    firstLine, delimiter, header, columns = _findHeader(path, lines[:_MOST_TITLE_LINES], note)
    axes = columns.positions[0]
    points = PointFile(path, axes.system, next(filter(None, axes.units), None))
    if header and len(findAxes(header)) > len(columns.positions):
        used = ", ".join(quoted(header[index]) for each in columns.positions for index in each.indices)
        note(f"{path.name} has several sets of coordinates; the columns {used} were used.")
    table = _Table(points, columns, len(header) or 4)
    lastLine = text.count("\n") + 1
    for line, cells in rowsOf(path, "\n".join(lines[firstLine - 1 :]), delimiter, firstLine):
        if cells != header:  # Tables that were joined repeat their header.
            table.addRow(line, cells, isUnterminated=line == lastLine)
    points.contacts = _byLeadColumn(points.contacts)
    if table.summaries:
        note(f"Skipped rows of {path.name} that are a summary and no point: {listed(table.summaries)}.")
    return points


def _findHeader(path: Path, lines: list[str], note: Note) -> tuple[int, str, list[str], Columns]:
    """The first line of data, the delimiter, the header and its meaning."""
    candidates = [
        (line, delimiter, cells)
        for line, content in enumerate(lines, 1)
        for delimiter in DELIMITERS
        if len(cells := cellsOf(content, delimiter)) >= 3
    ]
    headers = [candidate for candidate in candidates if findAxes(candidate[2])]
    # A title can mention "x, y, z" too. The header is the last such line before the first row of numbers.
    dataLine = next(
        (line for line, _, cells in candidates if headers and line > headers[0][0] and _countNumbers(cells) >= 3),
        len(lines) + 1,
    )
    if above := [candidate for candidate in headers if candidate[0] < dataLine]:
        line, delimiter, header = next(candidate for candidate in above if candidate[0] == above[-1][0])
        return line + 1, delimiter, header, interpretHeader(path, header, line)
    firstLine = next((line for line, content in enumerate(lines, 1) if content.strip()), 1)
    for line, delimiter, cells in candidates:
        if line == firstLine and len(cells) == 4 and _countNumbers(cells) == _countNumbers(cells[1:]) == 3:
            note(f"{path.name} has no header, so its columns were taken as name, x, y and z.")
            return line, delimiter, [], Columns([Axes((1, 2, 3))], name=0)
    needs = "a name, and x, y, z or R, A, S or L, P, S"
    raise fault(path, f"found no header with the columns of a table of points: {needs}", firstLine)


def _countNumbers(cells: list[str]) -> int:
    return sum(parseNumber(cell) is not None for cell in cells)


class _Table:
    def __init__(self, points: PointFile, columns: Columns, width: int) -> None:
        self.summaries: list[str] = []
        self._points = points
        self._columns = columns
        self._width = width
        self._needed = 1 + max(columns.name, *(index for axes in columns.positions for index in axes.indices))
        self._subject = self._lead = ""

    def addRow(self, line: int, cells: list[str], isUnterminated: bool) -> None:
        path, columns = self._points.path, self._columns
        if cells[0].startswith("#") and _countNumbers(cells) < 3:
            return
        if any(cells[self._width :]):
            cause = f"the row has {len(cells)} cells instead of {self._width}"
            raise fault(path, f"{cause}; a decimal comma needs semicolons between the cells", line)
        if len(cells) < self._needed or (isUnterminated and len(cells) < self._width and len(cells) == self._needed):
            raise fault(path, f"the row is cut short: it has {counted(len(cells), 'cell')} of {self._width}", line)
        # Spreadsheets give a merged cell's text only in its first row.
        subject = self._text(cells, columns.subject, line, self._subject)
        name, lead = self._text(cells, columns.name, line), self._text(cells, columns.lead, line, self._lead)
        if summary := next(filter(_SUMMARY.fullmatch, (cells[0], subject, lead, name)), None):
            self.summaries.append(summary)
            return
        self._subject, self._lead = subject, lead
        # Many data sets have the kind in place of the group.
        isSurface = bool(_SURFACE.search(self._text(cells, columns.kind, line) or lead or name))
        if lead and name and not splitContactName(name)[0]:
            isCode = " " not in lead and not lead[-1].isdigit()
            name = lead + ("" if isCode and name.isdigit() else " ") + name
        for axes in columns.positions:
            fullName = f"{name} {axes.label}" if name and len(columns.positions) > 1 else name
            position = [cells[index] for index in axes.indices]
            self._points.addCells(fullName, position, line, subject=subject, lead=lead, isSurface=isSurface)

    def _text(self, cells: list[str], index: int | None, line: int, ifEmpty: str = "") -> str:
        text = "" if index is None or index >= len(cells) else cells[index]
        # A column of whole numbers that has a gap comes out of a data frame as 1.0, 2.0.
        text = re.sub(r"\A([0-9]+)[.,]0+\Z", r"\1", text)
        return "" if text.lower() == "n/a" else self._points.name(text, line) or ifEmpty


def _byLeadColumn(contacts: list[Contact]) -> list[Contact]:
    """The column parts what the names would join. It joins only the rows of a grid, such as G_A1 and G_B1."""
    byStem: dict[tuple[str, str], list[Contact]] = {}
    for contact in contacts:
        byStem.setdefault((contact.subject, contact.place[0]), []).append(contact)
    stemsOfLead = Counter(lead for alike in byStem.values() for lead in {(c.subject, c.lead) for c in alike})
    result = []
    for (subject, _), alike in byStem.items():
        leads = {contact.lead for contact in alike} - {""}
        # A value that other names have too is a kind, and a new value for each contact is a channel's number.
        areLeads = len(leads) < len(alike) and all(stemsOfLead[subject, lead] == 1 for lead in leads)
        doClash = len({contact.place for contact in alike}) < len(alike)
        isShared = len(set(map(str.casefold, leads))) > 1 and (areLeads or doClash)
        for contact in alike:
            rest = contact.name.removeprefix(contact.lead)
            if rest != contact.name and (isShared or contact.isSurface):
                result.append(replace(contact, rank=naturalKey(rest)))
            else:
                result.append(replace(contact, name=f"{contact.lead} {contact.name}".strip()) if isShared else contact)
    return result
