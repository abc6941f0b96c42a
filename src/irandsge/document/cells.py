"""A table's cells and headings, as every format reads them."""

import math
from itertools import groupby

from irandsge.document.content import Badge, Cell, Code, Number, Table
from irandsge.document.rounding import given_decimals, sensible_decimals
from irandsge.document.wording.language import Language, plain


def given(value: float | None) -> Number | None:
    """A published or typed number, which should not gain zeros."""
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
    """The upper row of headings as (title, columns spanned); empty if no column has a group."""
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
