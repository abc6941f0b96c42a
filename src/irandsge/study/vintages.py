"""The observables as they would have been made at each origin of a backtest."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from irandsge._core.notices import Notice, notice
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters, Sample
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.evaluation.vintage import Measure, Target, Track, Vintage, origins
from irandsge.study.measurement import data_cycle, figures, has_enough
from irandsge.study.observables import FILTERS, ObservedColumn, columns_of_observable


def series_vintages(
    columns: Sequence[ObservedColumn],
    series: Mapping[str, Series],
    frequency: Frequency,
    filters: Filters,
    settings: BacktestSettings,
) -> list[Vintage]:
    """`columns` are those of the whole sample. One that has no figure yet at an origin is empty there."""
    seen = [period for column in columns for period in column.values]
    periods = range(min(seen), max(seen) + 1)
    labels = [period_label(period, frequency) for period in periods]
    kinds = {(each.observable, each.frequency): each for each in columns if not each.across}
    links = {each.observable: each.link for each in columns}
    tracks = {kind: _track(each, columns, series[each.link.series], periods) for kind, each in kinds.items()}
    places = {_key(each): place for place, each in enumerate(columns)}
    vintages = []
    for origin in origins(labels, settings.first_origin):
        data, targets = np.full((origin + 1, len(columns)), np.nan), list[Target]()
        for name, link in links.items():
            # A year that has not ended is not in the sample.
            known = series[link.series].within(Sample(end=labels[origin]))
            made = list(columns_of_observable(name, link, known, frequency, filters))
            made = [each for each in made if _key(each) in places]
            for each in made:
                for period in (period for period in each.values if period in periods):
                    data[period - periods.start, places[_key(each)]] = each.values[period]
            made = [each for each in made if not each.across]
            for kind in (kind for kind in kinds if kind[0] == name and made):
                if trend := _trend(kinds[kind], made, known, periods[origin], filters):
                    targets += tracks[kind].targets(origin, settings.horizons, trend)
        vintages.append(Vintage(labels[origin], data, tuple(targets)))
    return vintages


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


def leaks_in(series: Sequence[Series], calibrated: Sequence[str]) -> list[Notice]:
    """Where a backtest uses what was not known at the origin."""
    return list(_leaks(series, calibrated))


def _leaks(series: Sequence[Series], calibrated: Sequence[str]) -> Iterator[Notice]:
    yield notice(
        "leak_revisions",
        "The backtest uses today's revised figures, and takes each as known when its period ends. "
        "The model's form and priors are also today's.",
    )
    if names := sorted({each.name for each in series if each.quarters}):
        text = (
            "Any seasonal adjustment, splicing or interpolation of {series} was done once, on the whole "
            "sample, so later figures have a small part in earlier ones."
        )
        yield notice("leak_seasonal", text, series=", ".join(names))
    if calibrated:
        text = "These parameters are calibrated on the whole sample, at every origin: {parameters}."
        yield notice("leak_ratios", text, parameters=", ".join(calibrated))
