"""What the text columns of a long table say of each row: its series, unit and country."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from irandsge.data.readers.files.text import without_footnotes
from irandsge.data.readers.layout.countries import are_countries
from irandsge.data.readers.layout.tables import SheetTable
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.axis import columns_called
from irandsge.data.readers.vocabulary import Role, role_of
from irandsge.errors import UserError


@dataclass(frozen=True)
class RowKey:
    label: str = ""
    code: str = ""
    unit: str = ""
    groups: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()


def read_row_keys(table: SheetTable, options: ReadOptions) -> tuple[dict[int, RowKey], set[int]]:
    """The key of each data row, and the text columns that went into the keys."""
    grid = table.grid
    given = columns_called(grid, options.names_in)
    if options.names_in and not given:
        cause = f"the table has no column {' and '.join(options.names_in)}"
        remedy = "Give `names_in` a column's heading or letter."
        raise UserError(cause, file=grid.file, place=grid.sheet and f"sheet {grid.sheet}", remedy=remedy)
    roles = {column: _role(table, column) for column in table.text_columns if column not in given}

    def having(role: Role | None) -> list[int]:
        return [c for c, each in roles.items() if each == role and any(grid.rows[r][c] for r in table.rows)]

    codes = [column for column in having("code") if not given and _names_series(table, column)][:1]
    names = given or [column for column in having("name") if _names_series(table, column)][:1]
    countries, units = having("country"), having("unit")
    cells = {column: _filled(table, column) for column in codes + names + countries + units}
    keys = {
        row: RowKey(
            label=" / ".join(filter(None, (cells[column][row] for column in names))),
            code=cells[codes[0]][row] if codes else "",
            unit=" ".join(filter(None, (cells[column][row] for column in units))),
            countries=tuple(filter(None, (cells[column][row] for column in countries))),
        )
        for row in table.rows
    }
    for row, key in keys.items():
        for columns, found, what in (
            (codes + names, key.code or key.label, "series"),
            (countries, key.countries, "country"),
        ):
            if columns and not found:
                remedy = f"Fill in the cell, or add {grid.row_name(row)} to `skip`."
                raise grid.error(
                    row, columns[0], f"the row for {table.axis.periods[row]} names no {what}", remedy
                )
    used = set(cells)
    spare = [c for c in having("name") + having("qualifier") + having("code") + having(None) if c not in used]
    for column in [*spare, None]:
        texts = table.sections if column is None else _filled(table, column)
        split = {row: replace(key, groups=(*key.groups, texts[row])) for row, key in keys.items()}
        if _tells_apart(table, keys, split):
            keys = split
            used |= set() if column is None else {column}
    return keys, used


def _role(table: SheetTable, column: int) -> Role | None:
    role = table.role(column)
    cells = (table.grid.text(row, column) for row in table.rows)
    if role in (None, "code", "name") and are_countries(cells, table.axis.calendar):
        return "country"
    if role is None and table.grid.turned:
        texts = [text for row in range(len(table.grid.rows)) if (text := table.grid.text(row, column))]
        return "note" if role_of(texts[0]) == "note" else None
    return None if role in ("time", "value", "path") else role


def _names_series(table: SheetTable, column: int) -> bool:
    """False for an `id` that numbers the rows, and for a `description` that remarks on some of them."""
    texts = [table.grid.text(row, column) for row in table.rows]
    periods = len(set(map(table.axis.moment, table.rows)))
    beside_value = any(table.role(each) == "value" for each in table.value_columns)
    if periods > 1 and len(set(texts)) == len(texts):
        return beside_value and role_of(table.heading(column)) == "name"
    return beside_value or periods < len(texts) or (all(texts) and len(set(texts)) * 2 <= len(texts) + 1)


def _filled(table: SheetTable, column: int) -> dict[int, str]:
    """A name written only where it changes holds for the empty cells below it."""
    texts = {row: without_footnotes(table.grid.text(row, column)) for row in table.rows}
    repeated = any(above and above == below for above, below in pairwise(texts.values()))
    written = [text for text in texts.values() if text]
    if repeated or len(written) * 2 > len(texts) or table.role(column) == "unit":
        return texts
    last = ""
    return {row: (last := text or last) for row, text in texts.items()}


def _tells_apart(table: SheetTable, keys: dict[int, RowKey], split: dict[int, RowKey]) -> bool:
    """Whether a column separates whole series. One that only differs on a duplicated row does not."""
    periods = {row: table.axis.moment(row) for row in keys}
    before = len({(key, periods[row]) for row, key in keys.items()})
    after = len({(key, periods[row]) for row, key in split.items()})
    if after == before:
        return False
    sizes = Counter(split.values())
    one_period = len({periods[row] for row in keys}) == 1
    return table.grid.turned or one_period or sum(size == 1 for size in sizes.values()) * 2 < len(sizes)
