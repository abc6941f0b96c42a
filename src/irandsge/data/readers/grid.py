"""A rectangle of cells that remembers where it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta

from irandsge.base.notices import Notice
from irandsge.data.readers.files.text import clean, fold
from irandsge.data.readers.limits import check_cells, check_text, text_in
from irandsge.errors import UserError

Cell = str | float | date | None
Position = tuple[int, int]


@dataclass
class Grid:
    """`rows` are equally long. Text is cleaned, and an empty cell is None.

    `grey`, `percent` and `merged_figures` (first cell to last) hold positions in the file, which `origin`
    gives for a turned grid.
    `lengths` counts the cells on each line of a text file.
    `uncomputed` cells have a formula with no result, and `mixed` ones fonts that could not be read.
    """

    file: str
    sheet: str
    rows: list[list[Cell]]
    separator: str = ""
    records: bool = False
    turned: bool = False
    grey: set[Position] = field(default_factory=set)
    percent: set[Position] = field(default_factory=set)
    uncomputed: set[Position] = field(default_factory=set)
    mixed: set[Position] = field(default_factory=set)
    merged_figures: dict[Position, Position] = field(default_factory=dict)
    lengths: list[int] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def text(self, row: int, column: int) -> str:
        return cell_text(self.rows[row][column])

    def turn(self) -> "Grid":
        """Rows as columns, so that periods across the page can be read like periods down it."""
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        return replace(self, rows=rows, turned=not self.turned)

    def origin(self, row: int, column: int) -> Position:
        return (column, row) if self.turned else (row, column)

    def row_name(self, row: int) -> str:
        """What the file's user calls this row: its number, or a column's letters if the grid is turned."""
        return column_letters(row) if self.turned else str(row + 1)

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.turned else column_letters(column)

    def address(self, row: int, column: int) -> str:
        """A cell's address as a spreadsheet shows it; `row` and `column` count from 0."""
        row, column = self.origin(row, column)
        return f"record {row}" if self.records else f"cell {column_letters(column)}{row + 1}"

    def short_address(self, row: int, column: int) -> str:
        """The address without the word `cell`, for a list of them."""
        return self.address(row, column).removeprefix("cell ")

    def place(self, row: int, column: int) -> str:
        sheet = f"sheet {self.sheet}, " if self.sheet else ""
        line = f" (line {self.origin(row, column)[0] + 1})" if self.separator else ""
        return f"{sheet}{self.address(row, column)}{line}"

    def error(self, row: int, column: int, cause: str, remedy: str) -> UserError:
        return UserError(cause, file=self.file, place=self.place(row, column), remedy=remedy)

    @property
    def source(self) -> str:
        """The file's name and the sheet's, for notices, which must not hold a path of one machine."""
        name = self.file.replace("\\", "/").rpartition("/")[2]
        return f"{name} [{self.sheet}]" if self.sheet else name


def make_grid(file: str, sheet: str, rows: Sequence[Sequence[object]]) -> Grid:
    width = max(map(len, rows), default=0)
    check_cells(width * len(rows), file, sheet)
    check_text(text_in(rows), file, sheet)
    return Grid(file, sheet, [[_cell(each) for each in row] + [None] * (width - len(row)) for row in rows])


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return (clean(value) or None) if value else None
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    if value is None or isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.12g}"
    return "" if cell is None else str(cell)


def column_letters(column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def listed(items: Iterable[object], most: int = 6) -> str:
    """The first few distinct items, for a message."""
    names = list(dict.fromkeys(map(str, items)))
    return ", ".join(names[:most]) + (f", … (+{len(names) - most})" if len(names) > most else "")


def choose_sheets(names: list[str], wanted: str | None, file: str) -> list[str]:
    """The wanted sheet, or else all. Case, spacing and Arabic letter forms need not match."""
    if wanted is None:
        return names
    found = [name for name in names if name == wanted] or [
        name for name in names if fold(name) == fold(wanted)
    ]
    if len(found) != 1:
        remedy = f"Set `sheet` to one of: {listed(names, 20)}." if any(names) else "Leave `sheet` out."
        raise UserError(f"there is no sheet '{wanted}'", file=file, remedy=remedy)
    return found
