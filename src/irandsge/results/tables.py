"""A long table of results, whether just computed or stored. Both kinds read as the same rows of text."""

import csv
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.base.files import format_cell, parse_csv, write_bytes, write_csv

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

Row = Mapping[str, str]
Cells = Iterable[Sequence[object]]

_FLAGS = ("converged", "repeats_prior", "implausible", "best")
_LABELS = (
    *("variable", "shock", "parameter", "observable", "statistic", "period", "first", "second", "name"),
    *("prior_family", "method", "chosen", "series", "origin", "measure", "forecaster"),
    *("rule", "case", "status", "first_origin", "score", "information", "subject"),
)


class ResultTable(ABC):
    def __init__(self) -> None:
        self._groups: dict[tuple[str, ...], dict[Any, list[Row]]] = {}

    @cached_property
    def rows(self) -> Sequence[Row]:
        return self._rows()

    def groups(self, *columns: str) -> dict[Any, list[Row]]:
        """Rows by the value of one column, or by a tuple of several, in the table's order."""
        if columns not in self._groups:
            groups = self._groups[columns] = {}
            for row in self.rows:
                key = row[columns[0]] if len(columns) == 1 else tuple(row[each] for each in columns)
                groups.setdefault(key, []).append(row)
        return self._groups[columns]

    def responses(self, shock: str, variable: str) -> list[Row]:
        """In a table of responses, the rows of one shock and one variable."""
        return self.groups("shock", "variable").get((shock, variable), [])

    def rows_of(self, variable: str) -> list[Row]:
        """One variable's rows, in a table whose first column is `variable`."""
        return self.groups("variable").get(variable, [])

    def frame(self) -> "pd.DataFrame":
        """The table in pandas. Names stay text, flags become booleans and the rest floats."""
        import pandas as pd

        def typed(name: str) -> Any:
            if name not in (*_FLAGS, *_LABELS):
                return column(self.rows, name)
            return [flag(row, name) if name in _FLAGS else row[name] for row in self.rows]

        return pd.DataFrame({name: typed(name) for name in (self.rows[0] if self.rows else ())})

    @abstractmethod
    def write(self, path: Path) -> None: ...

    @abstractmethod
    def _rows(self) -> Sequence[Row]: ...


class ComputedTable(ResultTable):
    """`cells` is called each time the rows are needed, so that millions of them are never held."""

    def __init__(self, header: Sequence[str], cells: Callable[[], Cells]) -> None:
        super().__init__()
        self.header, self.cells = header, cells

    def write(self, path: Path) -> None:
        write_csv(path, self.header, self.cells())

    def _rows(self) -> Sequence[Row]:
        return [dict(zip(self.header, map(format_cell, row), strict=True)) for row in self.cells()]


class StoredTable(ResultTable):
    """A file that a run had no reason to write reads as empty, and is not written."""

    def __init__(self, path: Path | None = None) -> None:
        super().__init__()
        self._path = path
        self._starts: dict[str, int] = {}

    @cached_property
    def content(self) -> bytes:
        return self._path.read_bytes() if self._path and self._path.is_file() else b""

    def responses(self, shock: str, variable: str) -> list[Row]:
        if shock not in self._starts:
            self._starts[shock] = self.content.find(f"\n{shock},".encode())
        return self._rows_starting(f"{shock},{variable},", self._starts[shock])

    def rows_of(self, variable: str) -> list[Row]:
        return self._rows_starting(f"{variable},", 0)

    def _rows_starting(self, cells: str, offset: int) -> list[Row]:
        """Parse only the run of lines that start so: a large model has millions, and few are drawn."""
        content, prefix = self.content, f"\n{cells}".encode()
        start = end = content.find(prefix, offset) if offset >= 0 else -1
        if start < 0:
            return []
        while end >= 0 and content.startswith(prefix, end):
            end = content.find(b"\n", end + 1)
        lines = content[: content.index(b"\n")] + content[start : end if end >= 0 else None]
        return list(csv.DictReader(lines.decode().splitlines()))

    def write(self, path: Path) -> None:
        if self.content:
            write_bytes(path, self.content)

    def _rows(self) -> Sequence[Row]:
        return parse_csv(self.content.decode("utf-8"))


def long_rows(labels: Sequence[Sequence[object]], columns: "np.ndarray") -> Iterator[tuple[object, ...]]:
    """The rows of a long table. `columns` is [value column, *axes], and `labels` has each axis's labels."""
    values = columns.reshape(len(columns), columns[0].size).T.tolist()
    return ((*label, *cells) for label, cells in zip(product(*labels), values, strict=True))


def value(row: Row, column: str) -> float | None:
    """The number in a cell; None if it is empty or not a number."""
    number = float(row[column]) if row.get(column) else math.nan
    return None if math.isnan(number) else number


def flag(row: Row, column: str) -> bool:
    return row.get(column) == "true"


def column(rows: Sequence[Row], name: str) -> "np.ndarray":
    import numpy as np  # the workflow's planner imports this module, and needs no numbers

    return np.array([row.get(name) or "nan" for row in rows], dtype=float)


def distinct(rows: Sequence[Row], name: str) -> list[str]:
    return list(dict.fromkeys(row[name] for row in rows))


def wide(table: ResultTable, index: str, columns: Sequence[str], values: Sequence[str]) -> "pd.DataFrame":
    """A long table with a column for each combination of `columns`, in the table's own order.

    With several `values`, they are a last level of the columns, named `statistic`.
    """
    import pandas as pd

    long = table.frame()
    if long.empty:
        return pd.DataFrame()
    pieces = {
        (*key, value) if len(values) > 1 else key: rows[value].to_numpy()
        for key, rows in long.groupby(list(columns), sort=False)
        for value in values
    }
    frame = pd.DataFrame(pieces, index=pd.Index(long[index].unique(), name=index))
    frame.columns.names = [*columns, "statistic"][: frame.columns.nlevels]
    return frame.set_axis(frame.columns.get_level_values(0), axis=1) if frame.columns.nlevels == 1 else frame


def counted(frame: "pd.DataFrame") -> "pd.DataFrame":
    """The table with whole numbers for its periods."""
    return frame.set_axis(frame.index.astype(int))
