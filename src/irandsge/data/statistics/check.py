"""The data check: a series' trend and cycle over the sample, its coverage, and what looks wrong with it."""

import math
import warnings
from pathlib import Path

import numpy as np

from irandsge.base.files import write_csv, write_json
from irandsge.base.notices import Notice, notice
from irandsge.data.detrend import Array, detrend
from irandsge.data.periods import PER_YEAR, SERIES_FREQUENCIES, Frequency, period_label, runs, spans_label
from irandsge.data.series import Series, description, read_saved_series
from irandsge.data.settings import DataSettings, Filters, entry_for
from irandsge.data.statistics.breaks import jumps
from irandsge.errors import UserError

_FEWEST_TO_TEST = 15
_SEASONALITY_LEVEL = 0.01
_RECENT_QUARTERS = 32


def write_check(name: str, settings: DataSettings, series_dir: Path, out: Path) -> None:
    """Write NAME.csv (`period,raw,adjusted,trend,cycle`) and NAME.json into `out`."""
    entry = entry_for(name, settings)
    whole = read_saved_series(series_dir, name)
    series = whole.within(settings.sample)
    positive = all(point.value > 0 for each in SERIES_FREQUENCIES for point in series.points(each).values())
    logged = positive and entry.measure in ("flow", "stock", "price")
    if whole.available and not series.available:
        template = "{series} has no observation in the sample."
        series.add_notices(notice("outside_sample", template, series=name))
    rows, coverage, unit_root = [], [], []
    for frequency in SERIES_FREQUENCIES:
        points = series.points(frequency)
        if not points:
            continue
        periods = range(min(points), max(points) + 1)
        values = np.array([points[index].value if index in points else np.nan for index in periods])
        values = np.log(values) if logged else values
        cycle = _cycle(series, values, frequency, settings.filters)
        trend = np.exp(values - cycle) if logged else values - cycle
        rows += [
            (period_label(index, frequency), points[index].raw, points[index].value, *parts)
            for index, *parts in zip(periods, trend.tolist(), cycle.tolist(), strict=True)
            if index in points
        ]
        coverage.append(_coverage(series, frequency))
        unit_root += _unit_root_tests(values, frequency, trending=logged)
        if frequency == "quarterly":
            series.add_notices(*_seasonality(name, values))
    series.add_notices(*_mixed_years(series))
    if logged:
        series.add_notices(*jumps(series))
    write_csv(out / f"{name}.csv", ("period", "raw", "adjusted", "trend", "cycle"), rows)
    facts = {
        "available": series.available,
        "spans": list(series.spans()),
        "logged": logged,
        "filter": settings.filters.moments,
        "coverage": coverage,
        "unit_root": unit_root,
        "notices": series.notices,
    }
    write_json(out / f"{name}.json", description(series, entry) | facts)


def _mixed_years(series: Series) -> list[Notice]:
    """The calendar years of a series that also has Iranian ones."""
    basis = {each["source"]: each["year"] for each in series.origins if each["covers"]}
    kinds = {year: basis.get(point.sources[0]) for year, point in series.years.items()}
    calendar = [year for year, kind in kinds.items() if kind == "calendar"]
    if not calendar or "iranian" not in kinds.values():
        return []
    template = "{series}: the figures for {periods} are for calendar years, 80 days earlier than its others."
    return [notice("calendar_years", template, series=series.name, periods=spans_label(calendar, "annual"))]


def _cycle(series: Series, values: Array, frequency: Frequency, filters: Filters) -> Array:
    try:
        return detrend(values, filters.moments, frequency, filters.smoothing)
    except UserError:
        periods = spans_label(list(series.points(frequency)), frequency)
        template = "{series}: {periods} is too short to separate a trend from a cycle."
        series.add_notices(notice("too_short", template, series=series.name, periods=periods))
        return np.full(len(values), np.nan)


def _coverage(series: Series, frequency: Frequency) -> dict[str, object]:
    """The span that the series covers. It also warns of any gap."""
    points = series.points(frequency)
    missing = [index for index in range(min(points), max(points)) if index not in points]
    if missing:
        periods = spans_label(missing, frequency)
        template = "{series} has no value for {periods}."
        series.add_notices(notice("gaps", template, series=series.name, periods=periods))
    return {
        "frequency": frequency,
        "start": period_label(min(points), frequency),
        "end": period_label(max(points), frequency),
        "observations": len(points),
        "missing": len(missing),
    }


def _unit_root_tests(values: Array, frequency: Frequency, trending: bool) -> list[dict[str, object]]:
    """Augmented Dickey-Fuller on the longest unbroken stretch, with up to two years' lags, by AIC."""
    stretch = values[max(runs(np.flatnonzero(np.isfinite(values)).tolist()), key=len)]
    if len(stretch) < _FEWEST_TO_TEST or _is_constant(np.diff(stretch), stretch):
        return []
    from statsmodels.tsa.stattools import adfuller

    results: list[dict[str, object]] = []
    most_lags = min(2 * PER_YEAR[frequency], len(stretch) // 5)
    for of, tested, terms in (
        ("level", stretch, "ct" if trending else "c"),
        ("difference", np.diff(stretch), "c"),
    ):
        with warnings.catch_warnings(action="ignore"):
            statistic, p_value, lags, observations, *_ = adfuller(tested, most_lags, terms)
        if math.isfinite(statistic):
            results.append(
                {
                    "frequency": frequency,
                    "of": of,
                    "statistic": round(float(statistic), 6),
                    "p_value": round(float(p_value), 6),
                    "lags": int(lags),
                    "observations": int(observations),
                }
            )
    return results


def _is_constant(changes: Array, levels: Array) -> bool:
    """Up to rounding error."""
    return bool(np.nanstd(changes) <= 1e-10 * np.nanmax(np.abs(levels)))


def _seasonality(name: str, values: Array) -> list[Notice]:
    """An F test that the four quarters have the same mean change, in the sample and in its last years."""
    from scipy.special import fdtrc

    p_values = [1.0]
    for changes in (np.diff(values), np.diff(values)[-_RECENT_QUARTERS:]):
        seasons = [each[np.isfinite(each)] for each in (changes[k::4] for k in range(4))]
        if min(map(len, seasons)) < 2 or _is_constant(changes, values):
            continue
        count = sum(map(len, seasons))
        within = sum(len(each) * each.var() for each in seasons)
        between = max(count * float(np.nanvar(changes)) - within, 0.0)
        p_values.append(float(fdtrc(3, count - 4, between / 3 / (within / (count - 4)))) if within else 0.0)
    if min(p_values) >= _SEASONALITY_LEVEL:
        return []
    template = "{series} still has a seasonal pattern (p = {p_value}). Set 'seasonal' for it or its source."
    return [notice("seasonality", template, series=name, p_value=f"{min(p_values):.1g}")]
