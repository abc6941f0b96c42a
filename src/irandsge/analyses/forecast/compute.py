"""An estimated model's forecast on dates and in the data's units, alone and under conditions."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from irandsge.analyses.forecast.pool import pool_of
from irandsge.analyses.forecast.readings import Forecaster
from irandsge.analyses.forecast.settings import BASELINE, OutlookSettings
from irandsge.analyses.shared.periods import place_of
from irandsge.analyses.subjects import Estimates
from irandsge.base import progress
from irandsge.base.notices import Notice, notice
from irandsge.data.period_index import continue_index, index_from_labels
from irandsge.errors import UserError, brief
from irandsge.estimate.problem import Problem
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import Cells, ComputedTable, long_rows, value
from irandsge.solve.outlook.forecast import FAN, Measure, Origin, forecast
from irandsge.study.observables import variable_of
from irandsge.study.observed_series import ObservedSeries, restore

_PAST_PERIODS = 16


def run(estimates: Estimates, settings: OutlookSettings) -> AnalysisResult:
    problem = estimates.problem
    return outlook(problem, estimates.sample, settings, restore(problem, estimates.observed))


def outlook(
    problem: Problem, sample: np.ndarray, settings: OutlookSettings, observed: Sequence[ObservedSeries] = ()
) -> AnalysisResult:
    """Forecast the `observed` series and the other variables over the draws in `sample`, case by case."""
    periods, horizon = problem.periods, settings.periods
    length = place_of(settings.origin, periods, "origin") + 1 if settings.origin else len(periods)
    dates = [*periods[length:], *map(str, continue_index(index_from_labels(periods), horizon))][:horizon]
    forecaster, origins = Forecaster(problem, observed, length, horizon), []
    for theta in sample:
        origins.append(forecaster.origin(theta))
        progress.report("forecasting", len(origins), len(sample))

    rows: list[Sequence[object]] = []
    shocks: list[Sequence[object]] = []
    notices, implausible, met, left_out = list(_notices(problem, forecaster)), list[Notice](), {}, False
    named = {name: variable_of(name) for name in settings.pool}
    pool = pool_of(problem, [x for x in observed if x.name in named.values()], origins, length, horizon)
    if alone := ", ".join(name for name, variable in named.items() if variable not in pool.names):
        text = (
            "Only growth rates whose latest figure is of a single period are pooled with the benchmark, so "
            "these are not: {observables}."
        )
        notices.append(notice("not_pooled", text, observables=alone))
    for name, case in {BASELINE: None, **settings.cases}.items():
        try:
            ahead = forecast(origins, horizon, case)
            if (refusal := ahead.kink_refusal()) and (case or not settings.optional):
                raise refusal
        except UserError as error:
            if not (case and case.optional):
                raise error.within(f"the case '{name}'") from None
            text = "The case {name} is left out, as it does not fit this study's data or settings: {cause}."
            notices.append(notice("case_lapsed", text, name=name, cause=brief(error)))
            continue
        if left_out := bool(refusal):
            text = (
                "There is no forecast, because its band reaches past a kink of the model, such as a max or a "
                "min, which the linear solution ignores."
            )
            notices = [notice("forecast_left_out", text)]
            break
        if not case:
            baseline = ahead
        fans = pool.fan(ahead, baseline, case).transpose(1, 2, 0).tolist()
        for key, fan in zip(ahead.readings, fans, strict=True):
            rows += ((name, *key, dates[step], step + 1, *cells) for step, cells in enumerate(fan))
        if case:
            met[name] = case
            shocks += long_rows([[name], ahead.solution.shocks, dates], ahead.mean_shocks())
            implausible += (
                {**own, "text": f"{name}: {own['text']}", "args": own["args"] | {"case": name}}
                for own in ahead.notices()
            )

    shares = " ".join(f"q{round(100 * share):02}" for share in FAN)
    tables = {
        "outlook": table_of(f"case variable measure period horizon mean {shares}", rows),
        "outlook_past": table_of(
            "variable measure period smoothed data", _past(problem, forecaster, origins)
        ),
        "outlook_shocks": table_of("case shock period value size", shocks),
    }
    return result_of(
        "outlook",
        tables,
        [*notices, *implausible],
        left_out=left_out,
        settings=settings.model_copy(update={"cases": met}).model_dump(mode="json"),
        origin=periods[length - 1],
        draws=len(sample),
        pooled=pool.names,
        series={series.name: series.link.series for series in observed},
        per_head=[series.name for series in observed if series.per_head],
        shown=[series.name for series in observed] or list(problem.observables),
        last_figures=_last_figures(problem, observed, length),
    )


def _past(problem: Problem, forecaster: Forecaster, origins: Sequence[Origin]) -> Cells:
    """Yield the rows of the model's estimate up to the origin, and of the data, which may go on after it."""
    by_name, length = {series.name: series for series in forecaster.observed}, len(forecaster.data)
    for (name, measure), reading in origins[0].readings.items():
        if measure == "annualised":
            continue
        smoothed = reading.shown(np.mean([origin.readings[name, measure].past for origin in origins], axis=0))
        data = reading.shown(_data(problem, by_name.get(name), name, measure))
        for place in range(max(length - _PAST_PERIODS, 0), min(length + forecaster.horizon, len(data))):
            estimate = float(smoothed[place]) if place < length else math.nan
            yield name, measure, problem.periods[place], estimate, float(data[place])


def _data(problem: Problem, series: ObservedSeries | None, name: str, measure: Measure) -> np.ndarray:
    """Return a reading's figures [periods] in the model's units; NaN where none is of that very period."""
    if series is None or measure == "cycle":
        column = series.each_period if series else name
        if column not in problem.observables:
            return np.full(len(problem.periods), np.nan)
        trend = problem.model.observation_trends.get(name, 0.0) * problem.dates()
        return problem.data[:, problem.observables.index(column)] + problem.data_means.get(name, 0.0) + trend
    figures = np.array([series.figures.get(period, np.nan) for period in problem.periods])
    if measure == "level":
        return figures
    year = series.per_year
    weights = [1, *[0] * (year - 1), -1] if series.differenced or series.filtered else [1] * year
    return np.convolve(np.append([np.nan] * (len(weights) - 1), figures), weights, "valid")


def _last_figures(problem: Problem, observed: Sequence[ObservedSeries], length: int) -> dict[str, str | None]:
    """Return the last period with a figure, or None, for each series that ends before the origin."""
    columns = {series.name: series.columns for series in observed} or {x: (x,) for x in problem.observables}
    ends: dict[str, str | None] = {}
    for name, own in columns.items():
        places = [problem.observables.index(column) for column in own]
        seen = np.flatnonzero(np.isfinite(problem.data[:length, places]).any(axis=1)).tolist()
        if length - 1 not in seen:
            ends[name] = problem.periods[seen[-1]] if seen else None
    return ends


def _notices(problem: Problem, forecaster: Forecaster) -> Iterator[Notice]:
    """Yield what the reader must know of the origin, and of the trends that filters took out."""
    if len(forecaster.periods) < len(problem.periods):
        text = (
            "The parameters, means and trends come from the whole sample, so this forecast from {origin} "
            "knows something of what followed. For a fair test, use a backtest."
        )
        yield notice("origin_within_sample", text, origin=forecaster.periods[-1])
    observed, trends = forecaster.observed, forecaster.trends
    if extended := [series.link.series for series in observed if series.name in trends]:
        text = (
            "A filter took the trend out of {series}, and the model does not forecast it. Here it goes on at "
            "its average pace of the last five years, and the bands add the errors that this rule has made."
        )
        yield notice("trend_extended", text, series=", ".join(extended))
    if filtered := [
        series.link.series for series in observed if series.filtered and series.name not in trends
    ]:
        text = (
            "A filter took the trend out of {series}, and the model does not forecast it: the forecast is "
            "of the gap from trend. With `detrend: growth` it has levels and growth rates."
        )
        yield notice("trend_not_forecast", text, series=", ".join(filtered))


def by_series(outlooks: Mapping[str, AnalysisResult]) -> ComputedTable:
    """Return a scenario's forecast.csv: the rows of its `outlooks` under the names of the data's series.

    The first gives the baseline, and all that share its origin give their cases.
    """
    origin, taken, rows = next(iter(outlooks.values())).facts["origin"], set[str](), []
    for name, result in outlooks.items():
        if result.facts["origin"] != origin:
            continue
        paths = result.tables["outlook"].groups("case", "variable", "measure")
        for case in [*([] if taken else [BASELINE]), *result.facts["settings"]["cases"]]:
            taken.add(label := f"{name}.{case}" if case in taken else case)
            for variable, series in _series_names(result).items():
                growth, per_head = paths.get((case, variable, "growth")), variable in result.facts["per_head"]
                for step, level in enumerate(paths.get((case, variable, "level"), ())):
                    both = (level, growth[step] if growth else {})
                    cells = [value(row, key) for row in both for key in ("mean", "q05", "q95")]
                    rows.append((label, series, level["period"], *cells, int(per_head)))
    return table_of("case series period mean low high growth growth_low growth_high per_head", rows)


def _series_names(result: AnalysisResult) -> dict[str, str]:
    """Return each observable's series. One that shares its series with an earlier one keeps its own name."""
    names: dict[str, str] = {}
    for observable in result.facts["shown"]:
        series = result.facts["series"].get(observable, observable)
        names[observable] = observable if series in names.values() else series
    return names
