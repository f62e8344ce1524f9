"""Rows of delimited text."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from .reporting import fault

MOST_ROWS = 200_000
DELIMITERS = "\t;,| "
_END = "\uffff"
Row = tuple[int, list[str]]
"""The line on which the row begins, and its cells."""


def rowsOf(path: Path, text: str, delimiter: str, firstLine: int = 1) -> Iterator[Row]:
    """The rows that are not empty, with their cells trimmed."""
    # The csv module lets an open quotation mark swallow the rest of the file. It would swallow this last row too.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line, count = firstLine, 0
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise fault(path, "a quotation mark is never closed: it is stray, or the file is cut short", line)
            cells = [cell.strip() for cell in cells]
            if any(cells):
                if (count := count + 1) > MOST_ROWS:
                    raise fault(path, f"the file has more than the limit of {MOST_ROWS:,} rows", line)
                yield line, cells
            line = firstLine + reader.line_num
    except csv.Error as error:
        raise fault(path, "a cell is far too long, or its quotation mark is never closed", line) from error


def cellsOf(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line[:50_000].strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]
