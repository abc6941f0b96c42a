"""Sort the rows and columns along an axis into headings, values and what is set aside."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from irandsge.base.notices import Notice, notice
from irandsge.data.readers.cells.numbers import is_figure, is_missing, is_text, spell
from irandsge.data.readers.grid import Grid, listed
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.axis import Axis, columns_called
from irandsge.data.readers.periods.stamps import read_stamp
from irandsge.data.readers.vocabulary import Role, heads_last_actual, is_summary, is_unit, role_of

_NEVER_VALUES = ("country", "code", "counter", "qualifier", "flag", "note")
# A figure this many times above or below all of a column's is not of that column.
_FAR = 3


@dataclass
class SheetTable:
    """`sections` gives, for each data row, the last line of text that stood on its own above it."""

    axis: Axis
    heading_rows: list[int]
    rows: list[int] = field(default_factory=list)
    sections: dict[int, str] = field(default_factory=dict)
    value_columns: list[int] = field(default_factory=list)
    text_columns: list[int] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def grid(self) -> Grid:
        return self.axis.grid

    def heading(self, column: int) -> str:
        """The lowest text above a column that is not its unit."""
        cells = (self.grid.rows[row][column] for row in self.heading_rows if row < self.rows[0])
        texts = [str(cell) for cell in cells if is_text(cell)]
        return ([text for text in texts if role_of(text) or not is_unit(text)] or texts or [""])[-1]

    def role(self, column: int) -> Role | None:
        return None if self.grid.turned else role_of(self.heading(column))


def split_tables(axis: Axis, options: ReadOptions) -> list[SheetTable]:
    """The tables along an axis. A new table starts wherever new headings stand over the values."""
    grid, first, last = axis.grid, min(axis.periods), max(axis.periods)
    numeric = [c for c in axis.columns if any(is_figure(grid.rows[row][c]) for row in axis.periods)]
    tables = [SheetTable(axis, [])]
    aside: list[int] = []
    lone_texts: list[int] = []
    section = ""
    for row in range(len(grid.rows)):
        table = tables[-1]
        if row in axis.periods:
            table.rows.append(row)
            table.sections[row] = section
            continue
        cells = [grid.rows[row][column] for column in numeric or axis.columns]
        named = row < first or any(role_of(grid.text(row, column)) == "time" for column in axis.used)
        texts = [cell for cell in cells if is_text(cell) and (named or not is_missing(cell))]
        figures = sum(is_figure(cell) for cell in cells)
        line = {grid.text(row, c) for c in axis.time_columns + axis.columns} - {""}
        if row in axis.stamps or (figures and _holds_figures(axis, row, figures, len(texts), first)):
            _check_not_data(axis, row, numeric, first, last)
            aside += [row] if figures and not heads_last_actual(grid.text(row, axis.used[0])) else []
        elif len(line) == 1 and not (texts and row < first):
            section = line.pop()
            lone_texts += [row] if first < row < last else []
            table.heading_rows += [row] if row < first else []
        elif row < first or (row > last and grid.turned):
            tables[0 if row < first else -1].heading_rows.append(row)
        elif texts and row < last and not _repeats(grid, row, table.heading_rows, axis.columns):
            if table.rows:
                tables.append(SheetTable(axis, []))
            tables[-1].heading_rows.append(row)
    for table in tables:
        _sort_columns(table, options)
        table.notices += _row_notices(table, aside, lone_texts)
    return tables


def _repeats(grid: Grid, row: int, heading_rows: list[int], columns: list[int]) -> bool:
    return any(all(grid.rows[row][c] == grid.rows[above][c] for c in columns) for above in heading_rows)


def _holds_figures(axis: Axis, row: int, figures: int, texts: int, first: int) -> bool:
    """False for a row of headings, some or all of which happen to be numbers."""
    if row > first:
        return texts <= figures
    if texts >= figures:
        return False
    roles = {role_of(axis.grid.text(row, column)) for column in axis.time_columns}
    headed = any(sum(map(is_text, line)) > figures for line in axis.grid.rows[:row])
    return not (roles & {"code", "name", "country"} or ("time" in roles and not headed))


def _check_not_data(axis: Axis, row: int, numeric: list[int], first: int, last: int) -> None:
    """Figures without a period may be set aside only if they are plainly something else."""
    grid = axis.grid
    labels = [grid.text(row, column) for column in axis.used]
    others = [grid.text(row, column) for column in axis.time_columns + axis.columns if column not in numeric]
    label = " ".join(dict.fromkeys(filter(None, labels)))
    stamp = read_stamp(label)
    words = others if not label or spell(label) else [label]
    if row in axis.stamps or (stamp and stamp.kind == "total") or any(map(is_summary, words)):
        return
    if row < first and not re.search(r"\d{3}|\d\D+\d", label):
        return
    # Tables across the page often end with columns of their own, such as the year of the last survey.
    closing_column = grid.turned and len(axis.used) == 1 and label and not re.search(r"\d", label)
    if role_of(label) == "note" or (row > last and (closing_column or _repeats_a_period(axis, label))):
        return
    cause = f"'{label}' is not a period" if label else "there are values here but no period"
    remedy = f"Write the period as 1399, 1399Q1 or 1399M01, or add {grid.row_name(row)} to `skip`."
    raise grid.error(row, axis.timeline.column, cause, remedy)


def _repeats_a_period(axis: Axis, label: str) -> bool:
    """Whether the label names a period again, as `2022 (current prices)` does, after 2022."""
    remark = re.fullmatch(r"(.+?) ?[(\[,:]\D*[^\W\d]{3}\D*", label)
    return remark is not None and read_stamp(remark[1]) in axis.stamps.values()


def _sort_columns(table: SheetTable, options: ReadOptions) -> None:
    grid = table.grid
    keys = columns_called(grid, options.names_in)
    marks = set(options.missing)
    written = [grid.rows[row][table.axis.used[0]] for row in table.rows]
    for column in table.axis.columns:
        cells = [grid.rows[row][column] for row in table.rows]
        if cells == written and column - 1 in table.axis.time_columns and len(cells) > 1:
            continue  # Periods merged over two lines.
        present = [cell for cell in cells if not is_missing(cell) and cell not in marks]
        present = present or [cell for cell in cells if cell in ("x", "X")]
        numbers = sum(is_figure(cell) for cell in present)
        # Cells such as "12 kg" make a column of values, to be refused, not one of text to be passed over.
        near_numbers = sum(isinstance(cell, str) and _nearly_a_number(cell) for cell in present)
        role = table.role(column)
        describes = role in ("unit", "name", "time", "path") and not numbers
        if (
            column in keys
            or describes
            or (role in _NEVER_VALUES and not _is_series_after_all(table, column, numbers))
        ):
            table.text_columns.append(column)
        elif role == "value" or (numbers + near_numbers) * 4 >= len(present) or (grid.turned and numbers):
            if not _is_row_counter(table, column):
                table.value_columns.append(column)
        else:
            table.text_columns.append(column)


def _nearly_a_number(text: str) -> bool:
    return (
        not is_figure(text)
        and bool(re.fullmatch(r"[-+<>~(]?[\d.,/ ]*\d[\d.,/ ]*\D{0,8}", text))
        and not read_stamp(text)
    )


def _is_series_after_all(table: SheetTable, column: int, numbers: int) -> bool:
    """Whether a heading with a word for notes heads figures, as `energy from renewable sources` does."""
    role = table.role(column)
    distinct = {table.grid.rows[row][column] for row in table.rows} - {None}
    fractions = any((each := spell(cell)) and not each.value.is_integer() for cell in distinct)
    return numbers > 0 and (fractions or (role in ("note", "flag") and len(distinct) > 2))


def _is_row_counter(table: SheetTable, column: int) -> bool:
    """The unnamed first column 0, 1, 2, ... that pandas and R write."""
    if table.grid.turned or table.heading(column) or not table.heading_rows or column > table.axis.used[0]:
        return False
    values = [each.value if (each := spell(table.grid.rows[row][column])) else None for row in table.rows]
    return any(values == list(range(start, start + len(values))) for start in (0, 1))


def _short_rows(table: SheetTable) -> list[int]:
    lengths = table.grid.lengths
    if not lengths or table.grid.turned:
        return []
    columns = [c for c in table.value_columns if any(table.grid.rows[r][c] is not None for r in table.rows)]
    short = [row for row in table.rows if lengths[row] <= max(columns, default=0)]
    _refuse_shifted(table, short, columns)
    return short


def _refuse_shifted(table: SheetTable, short: list[int], columns: list[int]) -> None:
    """Refuse a short line that lacks a cell in its middle: its last figure has the next column's size."""
    grid = table.grid

    def size(row: int, column: int) -> float:
        spelling = spell(grid.rows[row][column])
        return abs(spelling.value) if spelling and spelling.grouped is None else 0.0

    def fits(figure: float, column: int) -> bool | None:
        return spans[column][0] / _FAR < figure < spans[column][1] * _FAR if column in spans else None

    whole = set(table.rows).difference(short) if short else set()
    found = {column: [x for row in whole if (x := size(row, column))] for column in columns}
    spans = {column: (min(sizes), max(sizes)) for column, sizes in found.items() if len(sizes) > 1}
    for before, row in pairwise(table.rows):
        last = grid.lengths[row] - 1
        figure = size(row, last) if before in whole and row not in whole else 0.0
        if figure and fits(figure, last) is False and fits(figure, last + 1):
            cause = f"the line has too few cells, and {figure:g} looks like a figure of the next column"
            raise grid.error(row, last, cause, "Give the line a separator for each empty cell.")


def _row_notices(table: SheetTable, aside: list[int], lone_texts: list[int]) -> list[Notice]:
    axis, grid = table.axis, table.grid
    kinds = (
        ("read_rows_aside", "{source}: figures that belong to no period were set aside: {cells}.", aside),
        (
            "read_cumulative_aside",
            "{source}: to make quarters of cumulative figures such as {cells}, set `cumulative`.",
            [row for row in aside if row in axis.stamps and axis.stamps[row].kind == "cumulative"][:1],
        ),
        (
            "read_text_between",
            "{source}: text stands between the periods, and may mark a break: {cells}.",
            lone_texts,
        ),
        (
            "read_short_rows",
            "{source}: lines with too few cells were read as if the last were empty: {cells}.",
            _short_rows(table),
        ),
        (
            "read_period_footnotes",
            "{source}: footnote marks were dropped from periods: {cells}.",
            [row for row in table.rows if axis.stamps[row].footnote],
        ),
    )

    def shown(row: int) -> str:
        text = grid.text(row, axis.timeline.column) or grid.text(row, axis.used[0])
        return grid.short_address(row, axis.timeline.column) + (f" '{text[:40]}'" if text else "")

    return [
        notice(code, text, source=grid.source, cells=listed(map(shown, rows)))
        for code, text, rows in kinds
        if rows
    ]
