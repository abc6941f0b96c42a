"""An estimated model's forecast on dates and in the data's units, alone and under conditions."""

import math
from collections.abc import Container, Iterator, Sequence

import numpy as np

from irandsge.base import progress
from irandsge.base.notices import Notice, notice
from irandsge.data.period_index import continue_index, index_from_labels
from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.problem import Problem
from irandsge.estimate.summarise.bands import FAN, fan
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import long_rows
from irandsge.results.tabulate_analysis import result_of, table_of
from irandsge.solve.outlook.forecast import implausible_over_draws
from irandsge.solve.outlook.projection import Conditions, Projection, forecast_past_kinks, project
from irandsge.solve.policy.loss import brief
from irandsge.study.analysis_settings import BASELINE, Case, OutlookSettings
from irandsge.study.outlook.observed import ObservedSeries
from irandsge.study.outlook.readings import Forecaster, Measure, Start

_PAST_PERIODS = 16


def outlook(
    problem: Problem, sample: np.ndarray, settings: OutlookSettings, series: Sequence[ObservedSeries] = ()
) -> AnalysisResult:
    """The bands mix the normal forecasts of the draws in `sample`. Conditions do not reweigh the draws."""
    length = (
        place_of(settings.origin, problem.periods, "origin") + 1 if settings.origin else len(problem.periods)
    )
    forecaster, horizon = Forecaster(problem, series, length, settings.periods), settings.periods
    starts = []
    for theta in sample:
        starts.append(forecaster.start(theta))
        progress.report("forecasting", len(starts), len(sample))
    dates = [str(each) for each in continue_index(index_from_labels(problem.periods), horizon)]
    dates = [*problem.periods[length:], *dates][:horizon]

    rows: list[Sequence[object]] = []
    shocks: list[Sequence[object]] = []
    doubts: dict[str, list[Notice]] = {}
    lapsed: dict[str, Notice] = {}
    left_out = False
    for name, case in {BASELINE: None, **settings.cases}.items():
        try:
            found = [
                project(
                    each.solution,
                    horizon,
                    each.state,
                    each.uncertainty,
                    _conditions(each, case, horizon),
                )
                for each in starts
            ]
            if refusal := forecast_past_kinks(starts[0].solution, found):
                if left_out := settings.optional and case is None:
                    text = (
                        "There is no forecast, because its band reaches past a kink of the model, such as a "
                        "max or a min, which the linear solution ignores."
                    )
                    lapsed = dict.fromkeys([name, *settings.cases], notice("forecast_left_out", text))
                    break
                raise refusal
        except UserError as error:
            if not (case and case.optional):
                raise error.within(f"the case '{name}'") from None
            text = "The case {name} is left out, as it does not fit this study's data or settings: {cause}."
            lapsed[name] = notice("case_lapsed", text, name=name, cause=brief(error))
            continue
        pinned = [*case.level, *case.growth] if case else []
        rows += ((name, *row) for row in _fans(starts, found, dates, pinned))
        if case:
            names, sizes = starts[0].solution.shocks, np.mean([each.sizes for each in found], axis=0)
            values = np.array(
                [
                    np.mean([each.shocks for each in found], axis=0).T,
                    np.where(np.isinf(sizes), np.nan, sizes).T,
                ]
            )
            shocks += long_rows([[name], names, dates], values + 0.0)
            asked = _conditions(starts[0], case, horizon)
            count = sum(int(np.isfinite(x).sum()) for x in (asked.variables, asked.shocks) if x is not None)
            doubts[name] = implausible_over_draws(names, found, count)

    shares = " ".join(f"q{round(100 * share):02}" for share in FAN)
    tables = [
        table_of(f"case variable measure period horizon mean {shares}", rows),
        table_of("variable measure period smoothed data", _past(problem, series, starts, length, dates)),
        table_of("case shock period value size", shocks),
    ]
    general = [*_notices(problem, series, length, forecaster.trends), *lapsed.values()]
    cases = {name: case for name, case in settings.cases.items() if name not in lapsed}
    named: list[Notice] = [
        {**each, "text": f"{name}: {each['text']}", "args": each["args"] | {"case": name}}
        for name, own in doubts.items()
        for each in own
    ]
    return result_of(
        "outlook",
        tables,
        [lapsed[BASELINE]] if left_out else [*general, *named],
        left_out=left_out,
        settings=settings.model_copy(update={"cases": cases}).model_dump(mode="json"),
        origin=problem.periods[length - 1],
        draws=len(sample),
        series={each.name: each.link.series for each in series},
        per_head=[each.name for each in series if each.per_head],
        shown=[each.name for each in series] or list(problem.observables),
        last_figures=_last_figures(problem, series, length),
    )


def place_of(period: str, periods: Sequence[str], key: str) -> int:
    if (label := period.strip().upper()) not in (labels := [each.upper() for each in periods]):
        remedy = f"They run from {periods[0]} to {periods[-1]}."
        raise UserError(f"the {key} '{period}' is not a period of the data", remedy=remedy)
    return labels.index(label)


def _conditions(start: Start, case: Case | None, horizon: int) -> Conditions:
    if case is None:
        return Conditions()
    solution = start.solution
    variables, shocks = (
        np.full((horizon, len(each)), np.nan) for each in (solution.variables, solution.shocks)
    )

    def path(name: str, given: float | list[float | None]) -> np.ndarray:
        values = given if isinstance(given, list) else [given] * (case.periods or horizon)
        if len(values) > horizon:
            cause = f"the condition on '{name}' lasts {len(values)} periods, but the forecast only {horizon}"
            raise UserError(cause, remedy="Raise the forecast's periods.")
        return np.array([*values, *[None] * (horizon - len(values))], dtype=float)

    asked: dict[Measure, dict[str, float | list[float | None]]] = {"level": case.level, "pace": case.growth}
    for measure, paths in asked.items():
        for name, given in paths.items():
            if (reading := start.readings.get((name, measure))) is None:
                raise _unknown(start, name, measure)
            shown = path(name, given)
            wanted = reading.inverse(shown) - reading.centre
            if not np.isfinite(wanted[~np.isnan(shown)]).all():
                least = "-100 percent" if reading.percent else "zero"
                raise UserError(f"the condition on '{name}' must stay above {least}")
            variables[:, solution.variables.index(reading.variable)] = wanted
    for name in (each for each in (*case.shocks, *case.controls) if each not in solution.shocks):
        remedy = did_you_mean(name, solution.shocks) or f"The shocks are: {', '.join(solution.shocks)}."
        raise UserError(f"the model has no shock '{name}'", remedy=remedy)
    for name, given in case.shocks.items():
        shocks[:, solution.shocks.index(name)] = path(name, given)
    controls = np.isin(solution.shocks, case.controls) if case.controls else None
    return Conditions(variables, shocks, controls, case.announced)


def _unknown(start: Start, name: str, measure: Measure) -> UserError:
    if (name, "cycle") in start.readings and (name, "level") not in start.readings:
        cause = (
            f"a filter took the trend out of '{name}', so the model knows neither its level nor its growth"
        )
        return UserError(cause, remedy="Set the level of its variable, or observe it with 'detrend: growth'.")
    if name in start.solution.shocks:
        return UserError(f"'{name}' is a shock", remedy="Give its path under 'shocks'.")
    known = [each for each, kind in start.readings if kind == measure]
    if measure == "level":
        remedy = "Give it under 'growth'." if (name, "pace") in start.readings else did_you_mean(name, known)
        return UserError(f"there is no variable or observable '{name}' with a level", remedy=remedy)
    remedy = f"Those that have one are: {', '.join(known) or 'none'}. For a variable, use 'level'."
    return UserError(f"'{name}' is not an observable with a growth rate", remedy=remedy)


def _fans(
    starts: Sequence[Start], found: Sequence[Projection], dates: Sequence[str], pinned: Sequence[str]
) -> Iterator[Sequence[object]]:
    """A condition on a filtered series takes its trend as known."""
    for key, reading in starts[0].readings.items():
        if key[1] == "pace":
            continue
        index = starts[0].solution.variables.index(reading.variable)
        means = np.array(
            [x.mean[:, index] + start.readings[key].centre for start, x in zip(starts, found, strict=True)]
        )
        sds = np.hypot([each.sd[:, index] for each in found], 0 if key[0] in pinned else reading.doubt)
        table = reading.shown(fan(means, sds))
        table[0] = reading.shown(means + reading.in_logs * sds**2 / 2).mean(axis=0)
        yield from ((*key, dates[step], step + 1, *cells) for step, cells in enumerate(table.T.tolist()))


def _past(
    problem: Problem,
    series: Sequence[ObservedSeries],
    starts: Sequence[Start],
    length: int,
    dates: Sequence[str],
) -> Iterator[Sequence[object]]:
    """The model's estimate up to the origin, and the data, which may go on after it."""
    by_name = {each.name: each for each in series}
    for (name, measure), reading in starts[0].readings.items():
        if measure == "pace":
            continue
        smoothed = reading.shown(np.mean([each.readings[name, measure].past for each in starts], axis=0))
        data = reading.shown(_data(problem, by_name.get(name), name, measure))
        for place in range(max(length - _PAST_PERIODS, 0), min(length + len(dates), len(data))):
            estimate = float(smoothed[place]) if place < length else math.nan
            yield name, measure, problem.periods[place], estimate, float(data[place])


def _data(problem: Problem, series: ObservedSeries | None, name: str, measure: Measure) -> np.ndarray:
    """Before `Reading.shown`; NaN where there is no figure of that very period."""
    if series is None or measure == "cycle":
        column = series.each_period if series else name
        if column not in problem.observables:
            return np.full(len(problem.periods), np.nan)
        trend = problem.model.observation_trends.get(name, 0.0) * problem.dates()
        return problem.data[:, problem.observables.index(column)] + problem.data_means.get(name, 0.0) + trend
    figures = np.array([series.figures.get(each, np.nan) for each in problem.periods])
    if measure == "level":
        return figures
    year = series.per_year
    weights = [1, *[0] * (year - 1), -1] if series.differenced or series.filtered else [1] * year
    return np.convolve(np.append([np.nan] * (len(weights) - 1), figures), weights, "valid")


def _last_figures(problem: Problem, series: Sequence[ObservedSeries], length: int) -> dict[str, str | None]:
    """Of what ends before the origin."""
    columns = {each.name: each.columns for each in series} or {x: (x,) for x in problem.observables}
    ends: dict[str, str | None] = {}
    for name, own in columns.items():
        places = [problem.observables.index(each) for each in own]
        seen = np.flatnonzero(np.isfinite(problem.data[:length, places]).any(axis=1)).tolist()
        if length - 1 not in seen:
            ends[name] = problem.periods[seen[-1]] if seen else None
    return ends


def _notices(
    problem: Problem, series: Sequence[ObservedSeries], length: int, trends: Container[str]
) -> Iterator[Notice]:
    if length < len(problem.periods):
        text = (
            "The parameters, means and trends come from the whole sample, so this forecast from {origin} "
            "knows something of what followed. For a fair test, use a backtest."
        )
        yield notice("origin_within_sample", text, origin=problem.periods[length - 1])
    if extended := [each.link.series for each in series if each.name in trends]:
        text = (
            "A filter took the trend out of {series}, and the model does not forecast it. Here it goes on at "
            "its average pace of the last five years, and the bands add the errors that this rule has made."
        )
        yield notice("trend_extended", text, series=", ".join(extended))
    if filtered := [each.link.series for each in series if each.filtered and each.name not in trends]:
        text = (
            "A filter took the trend out of {series}, and the model does not forecast it: the forecast is "
            "of the gap from trend. With `detrend: growth` it has levels and growth rates."
        )
        yield notice("trend_not_forecast", text, series=", ".join(filtered))
