"""Points from CSV or TSV, as a person or a spreadsheet saved it."""

import re
from pathlib import Path

from .columns import Axes, Columns, findAxes, interpretHeader
from .leads import Contact, splitContactName
from .numbers import parseNumber, requireNumber
from .pointFile import PointFile
from .reporting import Note, counted, fault, listed, quoted
from .rows import DELIMITERS, cellsOf, rowsOf

_MOST_TITLE_LINES = 200
_NO_VALUE = {"", "n/a", "na", "nan", "#n/a", "null", "none", "-"}
_SUMMARIES = ("total", "sum", "mean", "average")
_COMMA_AND_THREE_DIGITS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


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
    table.checkDecimalMarks()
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
        self._hasDecimalPoints = False
        self._doubtful: tuple[int, str] | None = None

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
        self._subject = self._text(cells, columns.subject, line) or self._subject
        self._lead = self._text(cells, columns.lead, line) or self._lead
        name = self._text(cells, columns.name, line)
        if name.casefold().rstrip(":") in _SUMMARIES:
            self.summaries.append(name)
            return
        if self._lead and name and not splitContactName(name)[0]:
            joint = "" if name.isdigit() and not self._lead[-1].isdigit() else " "
            name = self._lead + joint + name
        for axes in columns.positions:
            self._addPoint(f"{name} {axes.label}" if name and len(columns.positions) > 1 else name, axes, cells, line)

    def checkDecimalMarks(self) -> None:
        if self._hasDecimalPoints and self._doubtful:
            line, cell = self._doubtful
            cause = f"{quoted(cell)} is ambiguous, since other numbers have a decimal point; write it without the comma"
            raise fault(self._points.path, cause, line)

    def _text(self, cells: list[str], index: int | None, line: int) -> str:
        text = "" if index is None or index >= len(cells) else cells[index]
        return "" if text.lower() == "n/a" else self._points.name(text, line)

    def _addPoint(self, name: str, axes: Axes, cells: list[str], line: int) -> None:
        path = self._points.path
        texts = [cells[index] for index in axes.indices]
        if any(text.lower() in _NO_VALUE for text in texts):
            self._points.unplaced.append(name or f"line {line}")
            return
        x, y, z = (requireNumber(text, f"a coordinate of {quoted(name)}", path, line) for text in texts)
        if not name:
            raise fault(path, "this point has no name", line)
        for text in texts:
            self._hasDecimalPoints |= "." in text and text.rfind(".") > text.rfind(",")
            if not self._doubtful and _COMMA_AND_THREE_DIGITS.fullmatch(text):
                self._doubtful = line, text
        self._points.add(Contact(name, (x, y, z), line, self._subject))
