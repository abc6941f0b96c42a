"""The observations as a benchmark sees them: each is a weighted sum of one latent series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

QUARTERS = 4


class Column(NamedTuple):
    """`weights` are on the latent `series` in the row's own period and in those before it."""

    series: str
    weights: tuple[float, ...] = (1.0,)


@dataclass(frozen=True, eq=False)
class Panel:
    """`data` is [periods, columns], with NaN in gaps. The first `presample` rows are given, not scored.

    Two columns of one series never have a figure in the same row.
    """

    data: np.ndarray
    columns: tuple[Column, ...]
    presample: int = 0

    @property
    def series(self) -> list[str]:
        """Those that have a figure, by name, so that the order of the columns changes no draw."""
        seen = np.isfinite(self.data).any(axis=0)
        return sorted({each.series for each, used in zip(self.columns, seen, strict=True) if used})

    @property
    def observations(self) -> int:
        return int(np.isfinite(self.data[self.presample :]).sum())

    @property
    def span(self) -> range:
        """The periods that some figure depends on. It starts below zero if the first row is an aggregate."""
        rows, columns = np.nonzero(np.isfinite(self.data))
        reach = np.array([len(each.weights) - 1 for each in self.columns])
        return range(int((rows - reach[columns]).min()), int(rows.max()) + 1)

    def only(self, series: Sequence[str]) -> "Panel":
        """The other columns stay, empty."""
        wanted = [each.series in series for each in self.columns]
        return Panel(np.where(wanted, self.data, np.nan), self.columns, self.presample)

    def yearly_rows(self) -> range | None:
        """Every fourth row, if those hold all the figures and each is a sum of its series' yearly ones."""
        rows, columns = np.nonzero(np.isfinite(self.data))
        if len(set(rows % QUARTERS)) > 1 or not all(self._years(self.columns[x]) for x in set(columns)):
            return None
        return range(rows[0] % QUARTERS, len(self.data), QUARTERS)

    def on_rows(self, rows: range) -> "Panel":
        """Each figure as a period of its own."""
        columns = tuple(Column(each.series, (1.0,) * max(self._years(each), 1)) for each in self.columns)
        return Panel(self.data[rows], columns, sum(row < self.presample for row in rows))

    def _years(self, column: Column) -> int:
        """How many years of its series' shortest kind of figure it adds up; 0 if it is no such sum."""
        seen = np.isfinite(self.data).any(axis=0)
        own = (
            x.weights
            for x, used in zip(self.columns, seen, strict=True)
            if used and x.series == column.series
        )
        shortest = min(own, key=len, default=column.weights)
        years, rest = divmod(len(column.weights) - len(shortest), QUARTERS)
        if rest or years < 0:
            return 0
        each_year = np.arange(QUARTERS * years + 1) % QUARTERS == 0
        return (years + 1) * np.allclose(np.convolve(shortest, each_year), column.weights)

    def loadings(self, rows: np.ndarray, columns: np.ndarray, span: range) -> sparse.csr_array:
        """These cells as functions of the latent series over `span`, flat by period and then series."""
        series = self.series
        entries = [
            (
                weight,
                number,
                (row - lag - span.start) * len(series) + series.index(self.columns[column].series),
            )
            for number, (row, column) in enumerate(zip(rows, columns, strict=True))
            for lag, weight in enumerate(self.columns[column].weights)
            if weight
        ]
        weights, numbers, places = zip(*entries, strict=True)
        return sparse.csr_array((weights, (numbers, places)), shape=(len(rows), len(span) * len(series)))
