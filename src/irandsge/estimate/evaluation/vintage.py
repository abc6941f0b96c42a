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

    def targets(self, origin: int, horizons: Sequence[int], trend: tuple[float, float]) -> Iterator[Target]:
        """`trend` is what was taken from the figures: its value at the origin, and its slope a row.

        No change is the last known figure, or for a rate the mean of as many as the horizon holds.
        """
        known = [self.figures[row] for row in sorted(self.figures) if row <= origin]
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
    """For data that a user has prepared. Only the demeaning of `prefilter` can be redone at each origin."""
    names, options = problem.observables, problem.options
    for name in (each for each in settings.levels if each not in names):
        raise UserError(f"'{name}' in backtest.levels is not an observable", remedy=did_you_mean(name, names))
    figures = problem.data + [problem.data_means.get(name, 0.0) for name in names]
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
        known = np.ma.masked_invalid(figures[: origin + 1])
        means = known.mean(axis=0).filled(0.0) * options.prefilter
        targets = (
            target
            for track, mean in zip(tracks, means, strict=True)
            for target in track.targets(origin, settings.horizons, (mean, 0.0))
        )
        vintages.append(Vintage(problem.periods[origin], figures[: origin + 1] - means, tuple(targets)))
    return vintages
