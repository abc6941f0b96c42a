"""CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from irandsge.data.readers.cells.numbers import spell
from irandsge.data.readers.files.text import clean
from irandsge.data.readers.grid import Grid, make_grid
from irandsge.data.readers.limits import MAX_CELLS, check_cells
from irandsge.data.readers.periods.stamps import read_stamp
from irandsge.errors import UserError

# Commas come late because they also occur inside numbers.
_SEPARATORS = ("\t", ";", "|", "؛", ",", "،")
_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARATION = re.compile(r'"?sep=(.)"?[ ]*(?=[\r\n])', re.IGNORECASE)
_QUOTED_LINE = re.compile(r'"[^"\r\n]+[,;\t]')
_SAMPLE_ROWS = 200


def read_delimited(text: str, file: str, separator: str | None) -> Grid:
    if declared := _DECLARATION.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    separator = _NAMED.get(separator, separator) if separator else _detect_separator(text)
    if len(separator) != 1 or separator in '"\r\n':
        remedy = "Set `separator` to one character, 'tab' or 'space'."
        raise UserError(f"'{separator}' cannot separate columns", file=file, remedy=remedy)
    if separator == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
        check_cells(sum(1 for _ in islice(re.finditer(" +", text), MAX_CELLS + 1)), file)
    else:
        check_cells(text.count(separator), file)
    check_cells(max(text.count("\n"), text.count("\r")), file)
    rows = _split(text, separator, file)
    if separator == "," and all(len(row) <= 1 for row in rows) and _QUOTED_LINE.match(text):
        # A spreadsheet that opened the file as one column saves each line as one quoted cell.
        return read_delimited("\n".join("".join(row) for row in rows), file, None)
    grid = make_grid(file, "", rows)
    grid.separator, grid.lengths = separator, [len(row) for row in rows]
    return grid


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: str, separator: str, file: str) -> list[list[str]]:
    """Tolerate text after a closing quote, but not an open quote that swallows the rows below it."""
    with suppress(csv.Error):
        return list(_reader(text, separator, strict=True))
    rows: list[list[str]] = []
    with suppress(csv.Error):
        for row in _reader(text, separator):
            if any(re.search(rf"[\r\n].*{re.escape(separator)}", cell) for cell in row):
                break
            rows.append(row)
        else:
            return rows
    raise UserError(
        "a quotation mark opens a cell and never closes it, or the cell is too long",
        file=file,
        place=f"line {len(rows) + 1}",
        remedy="Close or delete the quotation mark.",
    )


def _detect_separator(text: str) -> str:
    """The first separator that cuts a number or a period out of about as many rows as any other does."""
    sample = text[:200_000]
    scores = {each: _rows_with_data(sample, each) for each in _SEPARATORS if each in sample}
    best = max(scores.values(), default=0)
    spaces = _rows_with_data(sample, " ", whole=True)
    if spaces > 2 * best:
        return " "
    return next((each for each, score in scores.items() if score and score >= 0.6 * best), ",")


def _rows_with_data(sample: str, separator: str, whole: bool = False) -> int:
    count = 0
    with suppress(csv.Error):
        for row in islice(_reader(sample, separator), _SAMPLE_ROWS):
            cells = [cell for cell in map(clean, row[:80]) if cell]
            data = sum(bool(spell(cell) or read_stamp(cell)) for cell in cells)
            count += len(cells) > 1 and data > whole
    return count
