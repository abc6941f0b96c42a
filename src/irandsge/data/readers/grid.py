"""A rectangle of cells that remembers where it came from."""

from dataclasses import dataclass
from datetime import date

from irandsge.errors import UserError

Cell = str | float | date | None


@dataclass
class Grid:
    """`rows` are equally long. Text is stripped, and an empty cell is None."""

    file: str
    sheet: str
    rows: list[list[Cell]]

    def place(self, row: int, column: int) -> str:
        """A cell's address as a spreadsheet shows it; `row` and `column` count from 0."""
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{f'sheet {self.sheet}, ' if self.sheet else ''}cell {letters}{row + 1}"

    def error(self, row: int, column: int, cause: str, remedy: str) -> UserError:
        return UserError(cause, file=self.file, place=self.place(row, column), remedy=remedy)
