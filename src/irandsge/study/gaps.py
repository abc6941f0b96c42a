"""The changes of a series across its gaps, and where its years meet its quarters.

Let l(t) be the series' level in model period t, and d(t) = l(t) - l(t-1). A figure is a weighted sum of the
levels up to the period in which it ends. So the difference between any two figures is a weighted sum of d,
which a model can observe however far apart the two are. Each figure is compared with the one before it, and
the model then knows every figure but for one common level.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from irandsge.study.measurement import ANNUAL_WEIGHTS
from irandsge.study.model_yaml import Observable


class Figure(NamedTuple):
    """`value` is `weights` on the level in `period` and in those before it."""

    period: int
    value: float
    weights: tuple[float, ...] = (1.0,)
    # Of a whole year, in a quarterly model.
    annual: bool = False

    def for_one_period(self) -> "Figure":
        total = sum(self.weights)
        return self._replace(value=self.value / total, weights=tuple(each / total for each in self.weights))


class Change(NamedTuple):
    """From `start` to `end`: `value` is `weights` on d in the period of `end` and in those before it."""

    start: Figure
    end: Figure
    value: float
    weights: tuple[float, ...]


@dataclass(frozen=True)
class Levels:
    """A series' figures of single periods and of whole years, by the model period in which each ends.

    `annual` are a year's weights on its quarters. `totals` says that the figures are logarithms of a flow.
    """

    periods: Mapping[int, float]
    years: Mapping[int, float]
    annual: tuple[float, ...]
    totals: bool = False

    def figures(self) -> list[Figure]:
        """Every single period's figure, and that of each year that has none, in order and in the periods'
        units.
        """
        quartered = {period // 4 for period in self.periods}
        figures = [Figure(period, value) for period, value in self.periods.items()]
        figures += [
            Figure(end, value - self._excess(end), self.annual, True)
            for end, value in self.years.items()
            if end // 4 not in quartered
        ]
        return sorted(figures)

    def changes_across_gaps(self) -> Iterator[Change]:
        """The changes between neighbouring figures that neither a period's growth nor a year's connects."""
        for start, end in pairwise(self.figures()):
            distance = end.period - start.period
            a_period = distance == 1 and not start.annual
            if a_period or (distance == 4 and self._is_year(start) and self._is_year(end)):
                continue
            if start.annual and end.annual:
                value = self.years[end.period] - self.years[start.period]
            else:
                start, end = start.for_one_period(), end.for_one_period()
                value = end.value - start.value
            yield Change(start, end, value, weights_between(start, end))

    def _is_year(self, figure: Figure) -> bool:
        """Whether it is an annual figure, or completes the quarters of one."""
        return figure.annual or (figure.period in self.years and self._is_whole(figure.period))

    def _is_whole(self, end: int) -> bool:
        return all(end - lag in self.periods for lag in range(len(self.annual)))

    def _excess(self, end: int) -> float:
        """How far an annual figure exceeds its quarters' weighted sum, in the nearest year that has both.

        That is log 4 for a flow, and a little more for a mean's logarithm, or a stock's season.
        """
        if whole := [each for each in self.years if self._is_whole(each)]:
            near = min(whole, key=lambda each: abs(each - end))
            return self.years[near] - sum(x * self.periods[near - lag] for lag, x in enumerate(self.annual))
        return math.log(4) if self.totals and self.periods and sum(self.annual) == 1 else 0.0


def weights_on_levels(link: Observable) -> tuple[float, ...]:
    """An annual figure's weights on its quarters, for a series whose changes are observed."""
    return ANNUAL_WEIGHTS["mean" if link.growth and link.annual != "end" else link.annual]


def weights_between(start: Figure, end: Figure) -> tuple[float, ...]:
    """The weights on d, from the last period back, that give `end` less `start`, whose weights sum alike."""
    last = max(start.period, end.period)
    on_levels = np.zeros(max(last - each.period + len(each.weights) for each in (start, end)))
    for sign, each in ((1, end), (-1, start)):
        on_levels[last - each.period :][: len(each.weights)] += sign * np.array(each.weights)
    return tuple(on_levels.cumsum()[:-1].tolist())
