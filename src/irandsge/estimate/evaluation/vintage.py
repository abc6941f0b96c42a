"""What was known at one origin of a backtest, and what is to be forecast from it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.evaluation.panel import QUARTERS
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.problem import Problem

# `growth` is the log change a period. It and `rate` are averaged over the horizon.
Measure = Literal["rate", "growth", "level"]
# A mean below this share of the standard deviation is what rounding leaves of one that was taken out.
_NOTHING, _FEWEST_TO_TELL = 3e-4, 12


@dataclass(frozen=True)
class Target:
    """`offset` plus the mean of `cells`, each (periods ahead, column); under `in_logs`, exp of that.

    `actual` and `no_change` are in the series' own units.
    """

    series: str
    measure: Measure
    horizon: int
    cells: tuple[tuple[int, int], ...]
    offset: float
    in_logs: bool
    actual: float
    no_change: float


@dataclass(frozen=True, eq=False)
class Vintage:
    """`data` is [periods to the origin, observables], as the likelihood would have seen it then."""

    origin: str
    data: np.ndarray
    targets: tuple[Target, ...]


@dataclass(frozen=True)
class Track:
    """One series at one frequency, by row of the full sample.

    `figures` still have their mean and trend, and `columns` says where the likelihood sees each.
    """

    series: str
    measure: Measure
    in_logs: bool
    figures: Mapping[int, float]
    columns: Mapping[int, int]
    # The rows between two figures.
    step: int = 1

    def targets(
        self, origin: int, horizons: Sequence[int], trend: tuple[float, float], known: Sequence[float]
    ) -> Iterator[Target]:
        """`trend` is what was taken from the figures: its value at the origin, and its slope a row.

        `known` are the figures up to the origin, as they stood then. No change is the last of them, or for a
        rate the mean of as many as the horizon holds.
        """
        own_units = np.exp if self.in_logs else float
        for horizon in sorted({each for each in horizons if each % self.step == 0}):
            ahead = range(horizon if self.measure == "level" else self.step, horizon + 1, self.step)
            if known and all(origin + each in self.columns for each in ahead):
                yield Target(
                    *(self.series, self.measure, horizon),
                    cells=tuple((each, self.columns[origin + each]) for each in ahead),
                    offset=float(trend[0] + trend[1] * np.mean(ahead)),
                    in_logs=self.in_logs,
                    actual=float(own_units(np.mean([self.figures[origin + each] for each in ahead]))),
                    no_change=float(own_units(np.mean(known[-len(ahead) :]))),
                )


def rounded(data: np.ndarray) -> np.ndarray:
    """To nine digits of each column's range.

    Today's units and means cancel out of a vintage but for rounding, and a chain would magnify that.
    """
    ranges = np.ma.masked_invalid(data).ptp(axis=0).filled(0.0)
    steps = 2.0 ** (np.frexp(ranges)[1] - 30)
    return np.where(ranges > 0, np.round(data / steps) * steps, data)


def origins(periods: Sequence[str], first_origin: str | None) -> range:
    """The rows from which to forecast. A year stands for its last quarter, and that quarter for the year."""
    if first_origin is None:
        return range((3 * len(periods) - 1) // 4, len(periods) - 1)
    wanted = first_origin.upper()
    for label in (first_origin, wanted, f"{wanted}Q4", wanted.removesuffix("Q4")):
        if label in periods[:-1]:
            return range(periods.index(label), len(periods) - 1)
    raise UserError(
        f"the first origin of the backtest, {first_origin}, is not a period before the sample's last",
        remedy=f"Set this model's backtest.first_origin within {periods[0]} to {periods[-1]}.",
    )


def vintages_of(problem: Problem, settings: BacktestSettings) -> list[Vintage]:
    """For data that a user has prepared. A mean or a linear trend that they lack is taken out anew.

    Taking out that of the time undoes whichever was taken out before, on the whole sample.
    """
    names, options = problem.observables, problem.options
    for name in (each for each in settings.levels if each not in names):
        raise UserError(f"'{name}' in backtest.levels is not an observable", remedy=did_you_mean(name, names))
    figures = problem.data + [problem.data_means.get(name, 0.0) for name in names]
    terms = [max(_terms_removed(column), int(options.prefilter)) for column in figures.T]
    tracks = []
    for column, name in enumerate(names):
        rows = np.flatnonzero(np.isfinite(figures[:, column])).tolist()
        tracks.append(
            Track(
                name,
                "level" if name in settings.levels else "rate",
                options.loglinear and not options.logdata,
                dict(zip(rows, figures[rows, column].tolist(), strict=True)),
                dict.fromkeys(rows, column),
                QUARTERS if len({row % QUARTERS for row in rows}) == 1 else 1,
            )
        )
    vintages = []
    for origin in origins(problem.periods, settings.first_origin):
        data, targets = figures[: origin + 1].copy(), list[Target]()
        for track, column, count in zip(tracks, data.T, terms, strict=True):
            known, (last, slope) = column[np.isfinite(column)].tolist(), _line(column, count)
            targets += track.targets(origin, settings.horizons, (last, slope), known)
            column -= last + slope * np.arange(-origin, 1)
        vintages.append(Vintage(problem.periods[origin], rounded(data), tuple(targets)))
    return vintages


def _line(column: np.ndarray, terms: int) -> tuple[float, float]:
    """The least-squares line's value in the last row, and its slope. One term is a mean, and none is zero."""
    rows = np.flatnonzero(np.isfinite(column))
    regressors = np.vander(rows - len(column) + 1.0, terms, increasing=True)
    last, slope = np.pad(np.linalg.lstsq(regressors, column[rows])[0], (0, 2 - terms))
    return float(last), float(slope)


def _terms_removed(column: np.ndarray) -> int:
    """1 if the column has no mean, and 2 if it has no linear trend either; else 0."""
    values = column[np.isfinite(column)]
    if len(values) < _FEWEST_TO_TELL or abs(values.mean()) >= (nothing := _NOTHING * values.std()):
        return 0
    return 1 + (abs(_line(column, 2)[0]) < 10 * nothing)
