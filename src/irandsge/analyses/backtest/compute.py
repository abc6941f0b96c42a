"""Runs a backtest: of a model on a user's own data, or of a study's scenario on its series."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.analyses.backtest.files import FORECASTERS, FORMAT_VERSION, BacktestResult, BacktestTables
from irandsge.analyses.backtest.reestimate import WANTED_ESS, model_forecasts, reestimate
from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import Known, Target, Vintage, series_vintages, vintages_of
from irandsge.base import progress
from irandsge.base.files import read_json, write_json
from irandsge.base.notices import Notice, notice
from irandsge.data.periods import PER_YEAR, Frequency, jalali_from_gregorian, parse_label, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.errors import UserError
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.panel import Column, Fitted, NoBenchmark, Panel
from irandsge.estimate.benchmarks.registry import fit_benchmarks
from irandsge.estimate.identity import digest, problem_key
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Model
from irandsge.results.tables import ComputedTable
from irandsge.study.model_yaml import Observable, PriorEntry
from irandsge.study.observables import observed_columns, observed_model, with_priors

INTERVAL = (0.05, 0.95)
Record = dict[str, Any]
# A data file's smaller labels count its rows, and its larger ones are Gregorian years.
_JALALI_YEARS = range(1300, 1700)
_ENDS = [f"{name}_{end}" for name in FORECASTERS[:-1] for end in ("low", "high")]
_COLUMNS = ("series", "origin", "horizon", "actual", *FORECASTERS, "measure", *_ENDS)
_CASE = ("series", "measure", "horizon")
_SUMMARY = (*_CASE, "forecaster", "count", "rmse", "relative_rmse", "bias", "coverage")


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
    return _result(records, notice("leak_prepared", text))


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
) -> BacktestResult:
    """Backtest on observables made from the series `known` at each origin. `series` are today's."""
    filters = filters or Filters()
    today = observed_columns(observables, series, frequency, filters)
    columns, vintages = series_vintages(today, series, known, frequency, filters, settings)

    def problem_at(origin: str) -> Problem:
        model = with_priors(observed_model(model_at(origin), columns), priors or {})
        return Problem(model, vintages[-1].data)

    latent = tuple(Column(column.observable, column.weights) for column in columns)
    return _result(_records(problem_at, latent, vintages, PER_YEAR[frequency], settings, seed, store))


def _records(
    problem_at: Callable[[str], Problem],
    columns: tuple[Column, ...],
    vintages: Sequence[Vintage],
    every: int,
    settings: BacktestSettings,
    seed: int,
    store: Store | None,
) -> list[Record]:
    """Return a record for each re-estimation, with its `forecasts` from up to `every` origins.

    `problem_at` gives the model and the priors of an origin; its own data are not used.
    """
    if not any(each.targets for each in vintages):
        remedy = "Move backtest.first_origin back, or shorten the horizons."
        raise UserError("no origin of the backtest has a later figure to forecast", remedy=remedy)
    records: list[Record] = []
    keys = [digest(store and store.code, settings.model_dump(), seed, columns)]
    blocks = _blocks(vintages, columns, every)
    for block in blocks:
        progress.report("backtest", len(records), len(blocks))
        known = problem_at(block[0].origin).with_data(block[0].data)
        if known.model.moving_trends:
            cause = "a backtest with an estimated slope in observation_trends is not supported"
            raise UserError(cause, remedy="Observe the growth rate, with the slope as its mean.")
        vintage_keys = [(x.origin, x.data.tolist(), repr(x.targets)) for x in block]
        keys.append(digest(keys[-1], problem_key(known), vintage_keys))
        if not (record := _stored(store, keys[-1])):
            with threadpool_limits(1), progress.listening(lambda *_: None):
                last = records[-1] if records else None
                record = _forecast_block(known, columns, block, last, settings, seed)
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


def _blocks(vintages: Sequence[Vintage], columns: tuple[Column, ...], every: int) -> list[list[Vintage]]:
    """Group the vintages that share one estimation. A series that begins starts a new block."""
    blocks: list[list[Vintage]] = []
    for vintage in (each for each in vintages if each.targets):
        first = blocks[-1][0] if blocks else vintage
        same = Panel(first.data, columns).series == Panel(vintage.data, columns).series
        if blocks and same and len(vintage.data) - len(first.data) < every:
            blocks[-1].append(vintage)
        else:
            blocks.append([vintage])
    return blocks


def _forecast_block(
    problem: Problem,
    columns: tuple[Column, ...],
    block: Sequence[Vintage],
    last: Record | None,
    settings: BacktestSettings,
    seed: int,
) -> Record:
    """Estimate the model and the benchmarks at the block's first origin, and forecast from each."""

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
    forecasts = []
    for vintage, ahead in zip(block, model_forecasts(problem, posterior.sample, block), strict=True):
        panel, targets, rng = Panel(vintage.data, columns, presample), vintage.targets, stream(vintage, 1)
        bands = {"model": dict(zip(targets, ahead.fan(INTERVAL)[..., -1].T, strict=True))}
        for name, parts in benchmarks.items():
            bands[name] = {
                x: band for part in parts for x, band in _benchmark_bands(part, panel, targets, rng)
            }
        forecasts += [_row(vintage, x, {name: band[x] for name, band in bands.items()}) for x in targets]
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
        "forecasts": forecasts,
    }


def _benchmark_bands(
    part: Fitted, panel: Panel, targets: Sequence[Target], rng: np.random.Generator
) -> Iterator[tuple[Target, np.ndarray]]:
    """Yield each target of the part's own series, with its predictive mean and the ends of its interval."""
    own = [each for each in targets if panel.columns[each.cells[0][1]].series in part.series]
    if not own:
        return
    cells = sorted({cell for each in own for cell in each.cells})
    ahead, columns = np.array(cells).T
    means, draws = part.forecast(panel, len(panel.data) - 1 + ahead, columns, rng)
    for target in own:
        places = [cells.index(cell) for cell in target.cells]
        yield target, np.array([means[places].mean(), *np.quantile(draws[:, places].mean(axis=1), INTERVAL)])


def _row(vintage: Vintage, target: Target, bands: dict[str, np.ndarray]) -> Record:
    row = {name: getattr(target, name) for name in ("series", "measure", "horizon", "actual", "no_change")}
    for name, band in bands.items():
        values = np.exp(band + target.offset) if target.in_logs else band + target.offset
        row |= dict(zip((name, f"{name}_low", f"{name}_high"), values.tolist(), strict=True))
    return row | {"origin": vintage.origin}


def _result(records: Sequence[Record], *leaks: Notice) -> BacktestResult:
    """Return the backtest's files. `leaks` say where later knowledge gets into the forecasts."""
    rows = sorted((row for record in records for row in record["forecasts"]), key=itemgetter(*_CASE))
    notices = []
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
        "estimations": [{key: x[key] for key in x if key not in ("forecasts", "rows")} for x in records],
        "notices": [*notices, *leaks, notice("leak_revisions", text)],
    }
    forecasts = ComputedTable(_COLUMNS, lambda: map(itemgetter(*_COLUMNS), rows))
    return BacktestResult(facts, BacktestTables(forecasts, ComputedTable(_SUMMARY, lambda: _summary(rows))))


def _summary(rows: Sequence[Record]) -> Iterator[tuple[object, ...]]:
    """Yield each forecaster's errors: `relative_rmse` is over the AR's, and `coverage` is in percent."""
    for case, run in groupby(rows, itemgetter(*_CASE)):
        group = list(run)
        errors = {name: np.array([row[name] - row["actual"] for row in group]) for name in FORECASTERS}
        rmse = {name: float(np.sqrt(np.mean(error**2))) for name, error in errors.items()}
        for name in FORECASTERS:
            low, high = f"{name}_low", f"{name}_high"
            inside = [row[low] <= row["actual"] <= row[high] for row in group if low in row]
            coverage = 100 * sum(inside) / len(inside) if inside else None
            relative = rmse[name] / rmse["ar"] if rmse["ar"] else None
            yield *case, name, len(group), rmse[name], relative, float(errors[name].mean()), coverage
