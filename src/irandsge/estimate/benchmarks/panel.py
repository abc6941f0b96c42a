"""What every benchmark is given, and what it gives back. An observation is a sum of one latent series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import sparse

QUARTERS = 4
# The means and standard deviations of an equal mixture of normals, along the first axis.
Mixture = tuple[np.ndarray, np.ndarray]


class NoBenchmark(Exception):
    """Its argument is a series that is too short, or never changes."""


class Estimate(NamedTuple):
    """A log marginal likelihood and its standard error of simulation, which is zero for a closed form."""

    value: float
    error: float = 0.0


class Predictive(NamedTuple):
    """A joint predictive density: the equal mixture of normals with these `means` and `covariances`.

    They are [draws, cells] and [draws, cells, cells].
    """

    means: np.ndarray
    covariances: np.ndarray

    def average(self, cells: Sequence[int]) -> Mixture:
        """Return the density of the average of these cells."""
        variances = self.covariances[:, cells][:, :, cells].mean(axis=(1, 2))
        return self.means[:, cells].mean(axis=1), np.sqrt(variances)

    def sums(self, weights: np.ndarray, constants: np.ndarray) -> Mixture:
        """Return the density [draws, sums] of each of `constants` + `weights` @ the cells."""
        return constants + self.means @ weights.T, np.sqrt(
            ((weights @ self.covariances) * weights).sum(axis=-1)
        )


class Fitted(Protocol):
    """A statistical model of some of a panel's series. A benchmark is a list of independent ones."""

    @property
    def series(self) -> tuple[str, ...]: ...

    @property
    def estimate(self) -> Estimate: ...

    def facts(self) -> dict[str, Any]:
        """Return its `series`, its `log_marginal` and what was chosen for it, as JSON can hold them."""

    def forecast(
        self, panel: "Panel", rows: np.ndarray, columns: np.ndarray, rng: np.random.Generator
    ) -> Predictive:
        """Return the density of cells past the panel's last row."""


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

    def latest(self, series: str) -> tuple[int, int]:
        """Return the row and the column of a series' last figure."""
        row, column = np.argwhere(np.isfinite(self.only([series]).data))[-1].tolist()
        return row, column

    def span_with(self, rows: np.ndarray, columns: np.ndarray) -> range:
        """Return `span` with the periods that these later cells depend on."""
        reach = max(len(self.columns[column].weights) for column in columns) - 1
        return range(min(self.span.start, rows.min() - reach), rows.max() + 1)

    def only(self, series: Sequence[str]) -> "Panel":
        """Return the panel with every other series' columns emptied."""
        wanted = [each.series in series for each in self.columns]
        return Panel(np.where(wanted, self.data, np.nan), self.columns, self.presample)

    def yearly_rows(self) -> range | None:
        """Return every fourth row, if those hold all the figures and each is a sum of yearly ones."""
        rows, columns = np.nonzero(np.isfinite(self.data))
        if len(set(rows % QUARTERS)) > 1 or not all(self._years(self.columns[x]) for x in set(columns)):
            return None
        return range(rows[0] % QUARTERS, len(self.data), QUARTERS)

    def on_rows(self, rows: range) -> "Panel":
        """Return the panel in which each of these rows is a period."""
        columns = tuple(Column(each.series, (1.0,) * max(self._years(each), 1)) for each in self.columns)
        return Panel(self.data[rows], columns, sum(row < self.presample for row in rows))

    def _years(self, column: Column) -> int:
        """Count the years of its series' shortest kind of figure that it adds up; 0 if it is no such sum."""
        seen = np.isfinite(self.data).any(axis=0)
        used = (x for x, has_figures in zip(self.columns, seen, strict=True) if has_figures)
        own = (x.weights for x in used if x.series == column.series)
        shortest = min(own, key=len, default=column.weights)
        years, rest = divmod(len(column.weights) - len(shortest), QUARTERS)
        if rest or years < 0:
            return 0
        each_year = np.arange(QUARTERS * years + 1) % QUARTERS == 0
        return (years + 1) * np.allclose(np.convolve(shortest, each_year), column.weights)

    def loadings(self, rows: np.ndarray, columns: np.ndarray, span: range) -> sparse.csr_array:
        """Return these cells as functions of the latent series over `span`, flat by period, then series."""
        series = self.series
        entries = [
            (weight, cell, (row - lag - span.start) * len(series) + series.index(self.columns[column].series))
            for cell, (row, column) in enumerate(zip(rows, columns, strict=True))
            for lag, weight in enumerate(self.columns[column].weights)
            if weight
        ]
        weights, cells, places = zip(*entries, strict=True)
        return sparse.csr_array((weights, (cells, places)), shape=(len(rows), len(span) * len(series)))
