"""Runs a backtest: of a model on a user's own data, or of a study's scenario on its series."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby, product
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.analyses.backtest.densities import (
    asked_of_the_model,
    benchmark_parts,
    forecast_rows,
    model_part,
)
from irandsge.analyses.backtest.files import (
    FORECASTERS,
    FORMAT_VERSION,
    SUBJECTS,
    BacktestResult,
    BacktestTables,
)
from irandsge.analyses.backtest.reestimate import WANTED_ESS, model_forecasts, reestimate
from irandsge.analyses.backtest.scores import Comparison, comparisons, mean_score, terms
from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import Known, Vintage, place_of, series_vintages, vintages_of
from irandsge.base import progress
from irandsge.base.files import read_json, write_json
from irandsge.base.notices import Notice, notice
from irandsge.data.periods import PER_YEAR, Frequency, jalali_from_gregorian, parse_label, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.errors import UserError
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.panel import Column, NoBenchmark, Panel
from irandsge.estimate.benchmarks.registry import fit_benchmarks
from irandsge.estimate.identity import digest, problem_key
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Model
from irandsge.results.tables import ComputedTable
from irandsge.study.model_yaml import Observable, PriorEntry
from irandsge.study.observables import observed_columns, observed_model, variable_of, with_priors

Record = dict[str, Any]
# A data file's smaller labels count its rows, and its larger ones are Gregorian years.
_JALALI_YEARS = range(1300, 1700)
_COLUMNS = (
    *("series", "origin", "horizon", "actual", "model", "ar", "bvar", "no_change", "measure"),
    *(name + end for name in ("model", "ar", "bvar") for end in ("_low", "_high")),
    *(name + end for name in ("sv_var", "random_walk", "outlook") for end in ("", "_low", "_high")),
)
_CASE = ("series", "measure", "horizon")
_SUMMARY = (*_CASE, "forecaster", "count", "rmse", "relative_rmse", "bias", "coverage", "crps", "log_score")
_SCORES = ("information", *_CASE, "origin", "forecaster", "crps", "log_score")
_COMPARISON = ("information", "subject", "first_origin", *_CASE, *Comparison._fields)


@dataclass(frozen=True)
class Store:
    """Where each finished re-estimation waits, so that a stopped backtest goes on. `code` is in its key."""

    folder: Path
    code: str = ""


@dataclass
class Recalibration:
    """Sets a model's ratios from the `series` that were `known` at each origin, and notes where it cannot."""

    # As calibrated on the whole sample.
    model: Model
    known: Known
    series: Sequence[str] = ()
    # None if the scenario takes no ratios from the data.
    calibrate: Callable[[Mapping[str, Series]], Model] | None = None
    _refused: list[str] = field(default_factory=list)
    _undated: bool = False

    def model_at(self, origin: str) -> Model:
        if self.calibrate is None:
            return self.model
        if not (period := _jalali(origin)):
            self._undated = True
            return self.model
        series = {name: self.known(name, period) for name in self.series}
        try:
            return self.calibrate(series)
        except UserError:
            self._refused.append(origin)
            return self.calibrate({name: Series(name) for name in series})

    def notices(self, ratios: Sequence[str]) -> Iterator[Notice]:
        """Yield what went amiss. `ratios` are the parameters that the whole sample has set."""
        if origins := ", ".join(self._refused):
            text = (
                "The data up to {origins} give ratios that the model cannot meet, "
                "so the paper's are used there."
            )
            yield notice("backtest_paper_ratios", text, origins=origins)
        if self._undated and ratios:
            text = "The data file has no dates, so these are calibrated on the whole sample: {parameters}."
            yield notice("leak_ratios", text, parameters=", ".join(ratios))


def _jalali(label: str) -> str | None:
    """Return the year or quarter that a row's label names, if any."""
    try:
        index, frequency = parse_label(label)
    except ValueError:
        return None
    per_year = PER_YEAR[frequency]
    readings = (x for x in (index, jalali_from_gregorian(index, per_year)) if x // per_year in _JALALI_YEARS)
    return next((period_label(period, frequency) for period in readings), None)


def backtest_data(
    problem: Problem,
    settings: BacktestSettings,
    seed: int = 1,
    frequency: Frequency = "quarterly",
    store: Store | None = None,
    model_at: Callable[[str], Model] | None = None,
) -> BacktestResult:
    """Backtest on the problem's own data. `model_at` gives an origin's model, with its priors."""

    def problem_at(origin: str) -> Problem:
        return Problem(model_at(origin), problem.data) if model_at else problem

    vintages, columns = vintages_of(problem, settings), columns_of(problem)
    every = 1 if all(len(each) == 4 and each.isdecimal() for each in problem.periods) else PER_YEAR[frequency]
    text = (
        "The backtest takes out a mean or a linear trend anew, where the data file has none left. Any other "
        "filtering or seasonal adjustment that was done to it beforehand has used later figures."
    )
    records = _records(problem_at, columns, vintages, every, settings, seed, store)
    return _result(records, vintages, settings, notice("leak_prepared", text))


def backtest_series(
    model_at: Callable[[str], Model],
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    known: Known,
    settings: BacktestSettings,
    seed: int = 1,
    frequency: Frequency = "quarterly",
    store: Store | None = None,
    filters: Filters | None = None,
    priors: Mapping[str, PriorEntry] | None = None,
    pool: Sequence[str] = (),
) -> BacktestResult:
    """Backtest on observables made from the series `known` at each origin. `series` are today's.

    `pool` is that of the published forecast.
    """
    filters = filters or Filters()
    today = observed_columns(observables, series, frequency, filters)
    columns, vintages = series_vintages(today, series, known, frequency, filters, settings)

    def problem_at(origin: str) -> Problem:
        model = with_priors(observed_model(model_at(origin), columns), priors or {})
        return Problem(model, vintages[-1].data)

    latent = tuple(Column(column.observable, column.weights) for column in columns)
    pool = [name for name in observables if variable_of(name) in map(variable_of, pool)]
    records = _records(problem_at, latent, vintages, PER_YEAR[frequency], settings, seed, store, pool)
    return _result(records, vintages, settings)


def _records(
    problem_at: Callable[[str], Problem],
    columns: tuple[Column, ...],
    vintages: Sequence[Vintage],
    every: int,
    settings: BacktestSettings,
    seed: int,
    store: Store | None,
    pool: Sequence[str] = (),
) -> list[Record]:
    """Return a record for each re-estimation, with its `forecasts` from each origin. A year is `every` rows.

    `problem_at` gives the model and the priors of an origin; its own data are not used.
    """
    if not any(each.targets for each in vintages):
        remedy = "Move backtest.first_origin back, or shorten the horizons."
        raise UserError("no origin of the backtest has a later figure to forecast", remedy=remedy)
    records: list[Record] = []
    keys = [digest(store and store.code, settings.model_dump(exclude={"windows"}), seed, columns, pool)]
    blocks = _blocks(vintages, columns, every, settings)
    for block in blocks:
        progress.report("backtest", len(records), len(blocks))
        known = problem_at(block[0].origin).with_data(block[0].data)
        if known.model.moving_trends:
            cause = "a backtest with an estimated slope in observation_trends is not supported"
            raise UserError(cause, remedy="Observe the growth rate, with the slope as its mean.")
        vintage_keys = [(x.origin, x.data.tolist(), repr((x.targets, x.signals))) for x in block]
        keys.append(digest(keys[-1], problem_key(known), vintage_keys))
        if not (record := _stored(store, keys[-1])):
            with threadpool_limits(1), progress.listening(lambda *_: None):
                last = records[-1] if records else None
                record = _forecast_block(known, columns, block, last, every, pool, settings, seed)
            if store:
                write_json(store.folder / f"{keys[-1]}.json", record)
        records.append(record)
    progress.report("backtest", len(blocks), len(blocks))
    for path in store.folder.glob("*.json") if store else ():
        if path.stem not in keys:
            path.unlink()
    return records


def _stored(store: Store | None, key: str) -> Record | None:
    with suppress(OSError, ValueError):
        return dict(read_json(store.folder / f"{key}.json")) if store else None
    return None


def _blocks(
    vintages: Sequence[Vintage], columns: tuple[Column, ...], year: int, settings: BacktestSettings
) -> list[list[Vintage]]:
    """Group the vintages that share one estimation. A new series, or the last window, starts a block."""
    origins, blocks = [each.origin for each in vintages], list[list[Vintage]]()
    late = len(vintages[max((place_of(x, origins) or 0 for x in settings.windows), default=0)].data)
    for vintage in (each for each in vintages if each.targets):
        first = blocks[-1][0] if blocks else vintage
        same = Panel(first.data, columns).series == Panel(vintage.data, columns).series
        start = len(first.data)
        end = min(start + year * settings.early_years, late) if start < late else start + year
        if blocks and same and len(vintage.data) < end:
            blocks[-1].append(vintage)
        else:
            blocks.append([vintage])
    return blocks


def _forecast_block(
    problem: Problem,
    columns: tuple[Column, ...],
    block: Sequence[Vintage],
    last: Record | None,
    year: int,
    pool: Sequence[str],
    settings: BacktestSettings,
    seed: int,
) -> Record:
    """Estimate the model and the benchmarks at the block's first origin, and forecast from each origin.

    A year is `year` rows.
    """

    def stream(vintage: Vintage, use: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, 3, len(vintage.data), use)))

    presample = problem.options.presample
    try:
        benchmarks = fit_benchmarks(Panel(problem.data, columns, presample), seed, precise=False)
    except NoBenchmark as error:
        cause = f"{error} has too few figures, or no variation, up to the origin {block[0].origin}"
        raise UserError(cause, remedy="Give the backtest a later first_origin.") from None
    last_peaks = [np.array(list(each.values())) for each in (last["peak"], *last["rivals"])] if last else []
    last_rows = np.array(last["rows"]) if last and settings.update else None
    posterior = reestimate(problem, last_peaks, last_rows, settings, stream(block[0], 0))
    forecasts, monthly = list[Record](), list[Record]()
    asked = map(asked_of_the_model, block)
    for vintage, ahead in zip(block, model_forecasts(problem, posterior.sample, asked), strict=True):
        panel, rng = Panel(vintage.data, columns, presample), stream(vintage, 1)
        parts = [model_part(vintage, ahead), *benchmark_parts(benchmarks, panel, vintage, year, rng)]
        forecasts += (rows := list(forecast_rows(parts, panel, vintage, pool)))
        informed = [part.given(vintage.signals, rng) for part in parts]
        monthly += forecast_rows(informed, panel, vintage, pool) if vintage.signals else rows
    return {
        "origin": block[0].origin,
        "peak": problem.values(posterior.peaks[0]),
        "rivals": list(map(problem.values, posterior.peaks[1:])),
        "fixed": {x: value for x, value in problem.model.parameter_values.items() if x not in problem.names},
        "draws": posterior.draws,
        "least_ess": posterior.least_ess,
        "updated": posterior.updated,
        "rows": posterior.rows.tolist() if settings.update else None,
        "benchmarks": {name: [each.facts() for each in parts] for name, parts in benchmarks.items()},
        "signals": {x.origin: [columns[signal.column].series for signal in x.signals] for x in block},
        "forecasts": forecasts,
        "monthly": monthly,
    }


def _result(
    records: Sequence[Record], vintages: Sequence[Vintage], settings: BacktestSettings, *leaks: Notice
) -> BacktestResult:
    """Return the backtest's files. `leaks` say where later knowledge gets into the forecasts."""
    rows, monthly = (
        sorted((row for record in records for row in record[key]), key=itemgetter(*_CASE))
        for key in ("forecasts", "monthly")
    )
    by_information = {"quarterly": rows} | ({"monthly": monthly} if monthly != rows else {})
    origins = [each.origin for each in vintages]
    places = {window: place_of(window, origins) for window in settings.windows}
    firsts = sorted({origins.index(records[0]["origin"]), *(x for x in places.values() if x is not None)})
    notices = []
    if unused := ", ".join(window for window, place in places.items() if place is None):
        text = "These of the backtest's windows are not among its origins, and so have no scores: {windows}."
        notices.append(notice("backtest_window_unused", text, windows=unused))
    if short := [record["origin"] for record in records if record["least_ess"] < WANTED_ESS]:
        text = (
            "Even at ten times its length, the backtest's chain has fewer than {count} effective draws of "
            "some parameter at {origins}. Raise its tuning and draws."
        )
        notices.append(notice("backtest_short_chain", text, count=WANTED_ESS, origins=", ".join(short)))
    if updated := [record["origin"] for record in records if record["updated"]]:
        text = "At {origins}, the backtest reweighted the draws of an earlier estimate, instead of sampling."
        notices.append(notice("backtest_updated", text, origins=", ".join(updated)))
    text = (
        "The backtest uses today's revised figures, and takes each as known when its period ends. "
        "The model's form and priors are also today's."
    )
    facts = {
        "format_version": FORMAT_VERSION,
        "first_origin": records[0]["origin"],
        "last_origin": records[-1]["forecasts"][-1]["origin"],
        "estimations": [
            {key: x[key] for key in x if key not in ("forecasts", "monthly", "rows")} for x in records
        ],
        "notices": [*notices, *leaks, notice("leak_revisions", text)],
    }
    windows = [origins[first:] for first in firsts]
    tables = BacktestTables(
        ComputedTable(_COLUMNS, lambda: ([*map(row.get, _COLUMNS)] for row in rows)),
        ComputedTable(_SUMMARY, lambda: _summary(rows)),
        ComputedTable(_COLUMNS, lambda: ([*map(row.get, _COLUMNS)] for row in monthly)),
        ComputedTable(_SCORES, lambda: _scores(by_information)),
        ComputedTable(_COMPARISON, lambda: _comparison(by_information, windows)),
    )
    return BacktestResult(facts, tables)


def _summary(rows: Sequence[Record]) -> Iterator[tuple[object, ...]]:
    """Yield each forecaster's scores: `relative_rmse` is over the AR's, and `coverage` is in percent."""
    for case, run in groupby(rows, itemgetter(*_CASE)):
        group = list(run)
        scores = {name: {x: mean_score(x, y) for x, y in terms(group, name).items()} for name in FORECASTERS}
        for name, own in scores.items():
            relative = own["rmse"] / scores["ar"]["rmse"] if scores["ar"]["rmse"] else None
            bias = float(np.mean([row[name] - row["actual"] for row in group]))
            yield *case, name, len(group), own["rmse"], relative, bias, *map(own.get, _SUMMARY[-3:])


def _scores(by_information: Mapping[str, Sequence[Record]]) -> Iterator[tuple[object, ...]]:
    for information, rows in by_information.items():
        for row, name in product(rows, FORECASTERS):
            if f"{name}_crps" in row:
                scores = row[f"{name}_crps"], row[f"{name}_log_score"]
                yield information, *itemgetter(*_CASE, "origin")(row), name, *scores


def _comparison(
    by_information: Mapping[str, Sequence[Record]], windows: Sequence[Sequence[str]]
) -> Iterator[tuple[object, ...]]:
    """Yield the model, and the outlook where it is pooled, beside each benchmark on each window."""
    for (information, rows), subject, origins in product(by_information.items(), SUBJECTS, windows):
        pairs = (x for x in zip(rows, by_information["quarterly"], strict=True) if x[0]["origin"] in origins)
        for case, group in groupby(pairs, lambda pair: itemgetter(*_CASE)(pair[0])):
            cases, plain = zip(*group, strict=True)
            if subject == "model" or any(each["pooled"] for each in cases):
                yield from (
                    (information, subject, origins[0], *case, *x) for x in comparisons(cases, subject, plain)
                )
