"""A 4 × 4 matrix written as plain text."""

import re
from pathlib import Path

from ...files.text.numbers import Array, DecimalMarks, parseNumber, requireAffine, requireNumber
from ...files.text.reporting import counted, fault

# A spreadsheet's "#DIV/0!" is no comment, and its "(0.8)" for a negative number must not lose its brackets.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]{3,7}[!?]).*")
_PUNCTUATION = re.compile(r'(?P<kept>\([0-9]+([.,][0-9]+)?\))|[][()";]')


def parseMatrix(path: Path, text: str) -> Array:
    """Four rows of four numbers, or one of sixteen. Comments, brackets and a title above the rows are passed over."""
    values: list[float] = []
    lastLine, decimalMarks = 1, DecimalMarks(path)
    for line, content in enumerate(text.split("\n"), 1):
        words = _words(content)
        if not words or (not values and _isTitle(words)):
            continue
        if len(values) == 16:
            raise fault(path, "there is more after the matrix; the file must hold just one", line)
        row = [requireNumber(word, "a value of the matrix", path, line) for word in words]
        if len(row) != 4 and (len(row) != 16 or values):
            raise fault(path, f"this row of the matrix has {counted(len(row), 'number')} instead of 4", line)
        decimalMarks.check(words, line)
        values += row
        lastLine = line
    if not values:
        raise fault(path, "this is neither an ITK transform nor a 4 x 4 matrix: it has no row of four numbers", 1)
    if len(values) < 16:
        raise fault(path, f"the matrix is cut short: it has {counted(len(values) // 4, 'row')} instead of 4", lastLine)
    return requireAffine(values, "the matrix", path, lastLine)


def _words(content: str) -> list[str]:
    words = _PUNCTUATION.sub(lambda found: found["kept"] or " ", _COMMENT.sub("", content)).split()
    # Commas separate the numbers unless something else already has; then they are decimal commas.
    if len(words) in (4, 16):
        return [word.strip(",") for word in words]
    return " ".join(words).replace(",", " ").split()


def _isTitle(words: list[str]) -> bool:
    numbers = [parseNumber(word) is not None for word in words]
    return not numbers[0] and sum(numbers) < 3
