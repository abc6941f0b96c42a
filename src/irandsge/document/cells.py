"""A table's cells and headings, as every format reads them."""

import math
import re
from collections.abc import Callable
from itertools import groupby

from irandsge.document.content import Badge, Cell, Code, Number, Table
from irandsge.document.rounding import given_decimals, sensible_decimals
from irandsge.document.wording.language import Language, plain


def given(value: float | None) -> Number | None:
    """Return a published or typed number, which should not gain zeros."""
    return None if value is None else Number(value, given_decimals(value))


def fixed(value: float | None, decimals: int) -> Number | None:
    return None if value is None else Number(value, decimals)


def as_number(cell: Cell) -> Number | None:
    if isinstance(cell, int | float):
        cell = Number(cell, sensible_decimals(cell))
    return cell if isinstance(cell, Number) and not math.isnan(cell.value) else None


def cell_text(cell: Cell, language: Language) -> str:
    if number := as_number(cell):
        return language.number(number.value, number.decimals)
    if isinstance(cell, Code | Badge):
        return cell.text
    return cell if isinstance(cell, str) else ""


def heading_groups(table: Table) -> list[tuple[str, int]]:
    """Return the upper row of headings as (title, columns spanned); empty if no column has a group."""
    groups = [(title, len(list(run))) for title, run in groupby(column.group for column in table.columns)]
    return groups if any(title for title, _ in groups) else []


def flat_headings(table: Table) -> list[str]:
    return [plain(f"{each.group}: {each.title}" if each.group else each.title) for each in table.columns]


def printed_rows(table: Table) -> list[list[Cell]]:
    return [
        [
            None if column.kind == "heading" and index and cell == table.rows[index - 1][place] else cell
            for place, (column, cell) in enumerate(zip(table.columns, row, strict=True))
        ]
        for index, row in enumerate(table.rows)
    ]


# The space between columns, in ems.
GAP = 0.8
# A cell of a `short` column that is no longer than this stays on one line.
UNBROKEN = 6.5


def column_widths(
    table: Table, language: Language, line: float, length: Callable[[str], float]
) -> list[float]:
    """Share a line among the columns, in ems. None is narrower than its longest word."""
    least, wanted = [], []
    for place, column in enumerate(table.columns):
        texts = {cell_text(row[place], language) for row in table.rows}
        words = {word for text in (column.title, *texts) for word in re.split(r"\s|(?<=_)", text)}
        # A unit or a span of years would make every row two lines high.
        words |= {text for text in texts if column.kind == "short" and length(text) <= UNBROKEN}
        sharing = sum(each.group == column.group for each in table.columns)
        spanned = [length(word) / sharing for word in column.group.split()]
        least.append(min(max([*map(length, words), *spanned]), 14) + 0.5)
        whole = [*map(length, texts), length(column.title) / 2, length(column.group) / sharing]
        wanted.append(max(least[-1], min(max(whole) + 0.5, 35)))
    spare = max(0.0, line - GAP * len(least) - sum(least))
    share = min(1.0, spare / (sum(wanted) - sum(least) or 1))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
