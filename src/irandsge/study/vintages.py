"""The observables as they would have been made at each origin of a backtest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from irandsge.base import progress
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.evaluation.vintage import Measure, Target, Track, Vintage, origins, rounded
from irandsge.study.measurement import data_cycle, figures, has_enough
from irandsge.study.observables import FILTERS, ObservedColumn, columns_of_observable

# A series by name, as it would have been made at the end of a period.
Known = Callable[[str, str], Series]


def series_vintages(
    columns: Sequence[ObservedColumn],
    series: Mapping[str, Series],
    known: Known,
    frequency: Frequency,
    filters: Filters,
    settings: BacktestSettings,
) -> tuple[list[ObservedColumn], list[Vintage]]:
    """The vintages' columns, and the vintages. Today's `columns` and `series` give the outcomes.

    A column that has no figure yet at an origin is empty there. An origin may also have a kind of figure that
    today's sample has replaced, such as a year for quarters that were then too few to adjust.
    """
    seen = [period for column in columns for period in column.values]
    periods = range(min(seen), max(seen) + 1)
    labels = [period_label(period, frequency) for period in periods]
    kinds = {(each.observable, each.frequency): each for each in columns if not each.across}
    links = {each.observable: each.link for each in columns}
    tracks = {kind: _track(each, columns, series[each.link.series], periods) for kind, each in kinds.items()}
    every = {_key(each): each for each in columns}
    found: dict[int, tuple[list[ObservedColumn], list[Target]]] = {}
    for origin in (rows := origins(labels, settings.first_origin)):
        progress.report("remaking the data", len(found), len(rows))
        observed, targets = found[origin] = [], []
        for name, link in links.items():
            then = known(link.series, labels[origin])
            made = list(columns_of_observable(name, link, then, frequency, filters))
            observed += made
            made = [each for each in made if not each.across]
            for kind in (kind for kind in kinds if kind[0] == name and made):
                if trend := _trend(kinds[kind], made, then, periods[origin], filters):
                    past = [value for _, value in sorted(_figures(kinds[kind], then).items())]
                    targets += tracks[kind].targets(origin, settings.horizons, trend, past)
        for each in observed:
            every.setdefault(_key(each), replace(each, name=f"{each.name}_earlier{len(every)}", values={}))
    progress.report("remaking the data", len(rows), len(rows))
    vintages = []
    for origin, (observed, targets) in found.items():
        data = np.full((origin + 1, len(every)), np.nan)
        for each in observed:
            for period in (period for period in each.values if period in periods):
                data[period - periods.start, list(every).index(_key(each))] = each.values[period]
        vintages.append(Vintage(labels[origin], rounded(data), tuple(targets)))
    return list(every.values()), vintages


def _key(column: ObservedColumn) -> tuple[object, ...]:
    """What a column is, whatever it is named at an origin."""
    return column.observable, column.frequency, column.stretch, column.across


def _placed(column: ObservedColumn, values: Mapping[int, float]) -> dict[int, float]:
    """By the model period in which each figure is seen."""
    return {column.step * (index + 1) - 1: value for index, value in values.items()}


def _figures(column: ObservedColumn, series: Series) -> dict[int, float]:
    differenced = column.link.growth or column.method == "growth"
    return _placed(column, figures(column.link, series, column.frequency, differenced))


def _track(
    column: ObservedColumn, columns: Sequence[ObservedColumn], series: Series, periods: range
) -> Track:
    link = column.link
    measure: Measure = (
        "growth" if link.growth or column.method == "growth" else "level" if link.log else "rate"
    )
    shared = any(x.link.series == link.series and x.observable != column.observable for x in columns)
    has_quarters = any(x.observable == column.observable and x.frequency != column.frequency for x in columns)
    name = (column.observable if shared else link.series) + "_annual" * (column.step > 1 and has_quarters)
    cells = {
        period - periods.start: place
        for place, each in enumerate(columns)
        if (each.observable, each.frequency) == (column.observable, column.frequency) and not each.across
        for period in each.values
    }
    own = {period - periods.start: value for period, value in _figures(column, series).items()}
    return Track(name, measure, measure == "level", own, cells, column.step)


def _trend(
    column: ObservedColumn, made: Sequence[ObservedColumn], known: Series, origin: int, filters: Filters
) -> tuple[float, float] | None:
    """What was taken from `column`'s figures, carried to the origin in a straight line; and its slope."""
    if column.method not in FILTERS:
        # A mean. Where there are only quarters so far, a year's follows from theirs.
        source = next((each for each in made if each.frequency == column.frequency), made[0])
        period = max(source.values)
        mean = _figures(source, known)[period] - source.values[period]
        return mean * sum(column.weights) / sum(source.weights), 0.0
    if not has_enough(known, column.frequency):
        return None
    # The one-sided filter ends on the two-sided one's last point, and has its slope there.
    method = "hp" if column.method == "one_sided_hp" else column.method
    cycle = _placed(column, data_cycle(column.link, known, column.frequency, method, filters.smoothing))
    levels, dates = _figures(column, known), sorted(cycle)
    before, last = dates[-2 if method == "hp" else 0], dates[-1]
    slope = (levels[last] - cycle[last] - levels[before] + cycle[before]) / (last - before)
    return levels[last] - cycle[last] + slope * (origin - last), slope
