"""Gather the cells of each series in a wide or a long table, before any of them is read as a number."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import PurePath
from statistics import mode

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Period
from irandsge.data.readers.cells.numbers import NumberReader
from irandsge.data.readers.files.text import clean, without_footnotes
from irandsge.data.readers.grid import Grid, Position, listed
from irandsge.data.readers.layout.countries import are_countries, is_country, other_country
from irandsge.data.readers.layout.headings import Heading, read_headings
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
    """A column's names by row. A name written only where it changes holds for the empty cells below it."""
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


@dataclass
class SeriesCells:
    """A series not yet read. `groups` tell it from others of its `name`, from the widest to the narrowest."""

    table: SheetTable
    reader: NumberReader
    name: str
    label: str
    unit: str
    groups: tuple[str, ...]
    coded: bool
    heading: Heading
    cells: list[Position] = field(default_factory=list)
    parts: dict[int, Heading] = field(default_factory=dict)
    # The country, other than the one wanted, that its group, section or title names.
    abroad: str = ""

    def period(self, cell: Position, periods: dict[int, Period]) -> Period:
        period, part = periods[cell[0]], self.parts[cell[1]].part
        return (
            Period(period.year, part.frequency, part.number)
            if part and part.number and part.frequency
            else period
        )


class CountryAbsent(UserError):
    """A table of countries lacks the one wanted; another sheet may have it."""


def draft_series(table: SheetTable, options: ReadOptions) -> tuple[list[SeriesCells], list[Notice]]:
    """The table's series, and notices of the columns and countries that are in none of them."""
    grid = table.grid
    headings = read_headings(table)
    cumulative = [c for c, each in headings.items() if each.part and each.part.kind == "cumulative"]
    headings = {column: each for column, each in headings.items() if column not in cumulative}
    if not headings:
        return [], []
    _check_no_overflow(table)
    keys, used = read_row_keys(table, options)
    rows_of: dict[RowKey, list[int]] = {}
    for row, key in keys.items():
        rows_of.setdefault(key, []).append(row)
    every_cell: list[Position] = []
    reader = NumberReader(grid, options, every_cell)
    drafts: dict[object, SeriesCells] = {}
    elsewhere: list[str] = []
    titles = _titles(table)
    for key, rows in rows_of.items():
        for column, heading in headings.items():
            countries = [*key.countries, *heading.countries]
            if countries and options.country != "all" and not is_country(countries, options.country):
                elsewhere.append(countries[0])
                continue
            draft = _draft(table, reader, key, heading, column, len(headings))
            if countries and options.country == "all":
                draft.name = f"{min(countries, key=lambda name: abs(len(name) - 3))} / {draft.name}"
            if not countries and options.country != "all" and table.axis.calendar == "gregorian":
                beside = [grid.text(rows[0], each) for each in table.text_columns if table.role(each) is None]
                draft.abroad = other_country([draft.groups, beside, titles], options.country)
            position = None if draft.coded or heading.part else column
            spelling = "".join(draft.name.replace("\u200c", " ").split())
            draft = drafts.setdefault((spelling, draft.unit, draft.groups, position), draft)
            draft.cells += [(row, column) for row in rows]
            draft.parts[column] = heading
            every_cell += [(row, column) for row in rows]
    if not drafts:
        raise CountryAbsent(
            f"the table has nothing for the country '{options.country}'",
            file=grid.file,
            place=grid.sheet and f"sheet {grid.sheet}",
            remedy=f"Set `country` to 'all' or to one of: {listed(elsewhere)}.",
        )
    unused = [column for column in table.text_columns if column not in used] + cumulative
    return list(drafts.values()), _omissions(table, unused, elsewhere)


def _draft(
    table: SheetTable, reader: NumberReader, key: RowKey, heading: Heading, column: int, siblings: int
) -> SeriesCells:
    grid = table.grid
    groups = [*heading.groups, *heading.path, *filter(None, key.groups)]
    in_row = _name(key.code, key.label)
    if not in_row and any(key.groups) and not grid.turned and role_of(heading.label) == "value":
        in_row, groups = " / ".join(filter(None, key.groups)), [*heading.groups]
    in_column = _name(heading.code, heading.label)
    if in_row and (role_of(in_column) == "value" or not in_column or (siblings == 1 and not heading.code)):
        in_column = ""
    name = " / ".join(filter(None, (in_row, in_column))) or (heading.path[-1] if heading.path else "")
    if not name and (siblings == 1 or heading.part or heading.countries):
        name = _file_stem(grid)
    name = name or f"{'row' if grid.turned else 'column'} {grid.column_name(column)}"
    label = key.label or heading.label
    if heading.path:
        label = " / ".join(dict.fromkeys([*heading.path, label]))
    coded = bool(heading.code) or (bool(in_row) and siblings == 1)
    return SeriesCells(table, reader, name, label, key.unit or heading.unit, tuple(groups), coded, heading)


def _titles(table: SheetTable) -> list[str]:
    """The sheet's name, and the text above the table that heads none of its columns of values."""
    grid = table.grid
    if grid.turned:
        cells = [row[column] for column in range(table.axis.time_columns[0] + 1) for row in grid.rows]
    else:
        lines = [grid.rows[row] for row in table.heading_rows]
        cells = [line[column] for line in lines for column in table.axis.time_columns]
        cells += [cell for line in lines[:-1] if len(set(line) - {None}) <= 2 for cell in line]
    return [grid.sheet, *(cell for cell in cells if isinstance(cell, str))]


def _file_stem(grid: Grid) -> str:
    archived = grid.file.lower().endswith(".zip")
    return clean(PurePath(grid.sheet.partition(": ")[0] if archived else grid.file).stem)


def _name(code: str, label: str) -> str:
    return label if label and (not code or not any(map(str.isalpha, code))) else code


def _check_no_overflow(table: SheetTable) -> None:
    """Refuse a line with too many cells: an unquoted 1,234 pushes the rest under the wrong headings."""
    grid = table.grid
    if not grid.lengths or grid.turned:
        return
    usual = mode(grid.lengths[row] for row in table.rows)
    headed = max((grid.lengths[row] for row in table.heading_rows), default=0)
    headed = headed if headed > 1 else usual
    for row in table.rows:
        if any(grid.rows[row][headed:]) or grid.lengths[row] > max(headed, usual):
            raise grid.error(
                row,
                headed,
                f"the line for {table.axis.periods[row]} has more cells than the headings",
                f"Quote the cells that contain '{grid.separator}', or give the column a heading.",
            )


def _omissions(table: SheetTable, unused: list[int], elsewhere: list[str]) -> list[Notice]:
    grid, notices = table.grid, []
    if grid.turned:
        # Titles and source lines are one text; only a line with several is worth a word.
        unused = [
            column for column in unused if len({grid.rows[row][column] for row in table.rows} - {None}) > 1
        ]
    unused = [column for column in unused if any(grid.rows[row][column] is not None for row in table.rows)]
    if unused:
        names = listed(table.heading(column) or grid.column_name(column) for column in unused)
        template = "{source}: these hold no series and were set aside: {names}."
        notices.append(notice("read_columns_aside", template, source=grid.source, names=names))
    return notices + countries_aside(grid.source, elsewhere)


def countries_aside(source: str, names: list[str]) -> list[Notice]:
    template = "{source}: other countries were set aside: {names}. See `country`."
    shown = listed(filter(None, names))
    return [notice("read_countries_aside", template, source=source, names=shown)] if shown else []
