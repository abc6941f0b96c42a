"""Forecasts from past origins, by the model and the benchmarks, with only what was known at each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.base import progress
from irandsge.base.files import read_json, write_json
from irandsge.errors import UserError
from irandsge.estimate.evaluation.benchmarks import Choice, fit_benchmarks, forecast_cells
from irandsge.estimate.evaluation.latent import NoBenchmark
from irandsge.estimate.evaluation.panel import Column, Panel
from irandsge.estimate.evaluation.recursive import forecast_targets, reestimate
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.evaluation.vintage import Target, Vintage
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.identity import digest, problem_key
from irandsge.estimate.summarise.bands import fan

INTERVAL = (0.05, 0.95)
Record = dict[str, Any]


@dataclass(frozen=True)
class Store:
    """Where each finished re-estimation waits, so that a stopped backtest goes on. `code` is in its key."""

    folder: Path
    code: str = ""


def run_backtest(
    problem_at: Callable[[str], Problem],
    columns: tuple[Column, ...],
    vintages: Sequence[Vintage],
    every: int,
    settings: BacktestSettings,
    seed: int = 1,
    store: Store | None = None,
) -> list[Record]:
    """A record for each re-estimation, with its `forecasts` from up to `every` origins.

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
        keys.append(
            digest(
                keys[-1], problem_key(known), [(x.origin, x.data.tolist(), repr(x.targets)) for x in block]
            )
        )
        if not (record := _stored(store, keys[-1])):
            with threadpool_limits(1), progress.listening(lambda *_: None):
                record = _forecast_block(
                    known, columns, block, records[-1] if records else None, settings, seed
                )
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
    """A block shares one estimation. A series that begins starts a new one."""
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
    systems, forecasts = [problem.state_space(theta) for theta in posterior.sample], []
    for vintage in block:
        panel, targets, rng = Panel(vintage.data, columns, presample), vintage.targets, stream(vintage, 1)
        means, sds = np.array([forecast_targets(x, vintage.data, targets) for x in systems]).swapaxes(0, 1)
        bands = {"model": dict(zip(targets, fan(means, sds, INTERVAL).T, strict=True))}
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
    choice: Choice, panel: Panel, targets: Sequence[Target], rng: np.random.Generator
) -> Iterator[tuple[Target, np.ndarray]]:
    own = [each for each in targets if panel.columns[each.cells[0][1]].series in choice.series]
    if not own:
        return
    cells = sorted({cell for each in own for cell in each.cells})
    ahead, columns = np.array(cells).T
    means, draws = forecast_cells(choice, panel, len(panel.data) - 1 + ahead, columns, rng)
    for target in own:
        places = [cells.index(cell) for cell in target.cells]
        yield target, np.array([means[places].mean(), *np.quantile(draws[:, places].mean(axis=1), INTERVAL)])


def _row(vintage: Vintage, target: Target, bands: dict[str, np.ndarray]) -> Record:
    row = {name: getattr(target, name) for name in ("series", "measure", "horizon", "actual", "no_change")}
    for name, band in bands.items():
        values = np.exp(band + target.offset) if target.in_logs else band + target.offset
        row |= dict(zip((name, f"{name}_low", f"{name}_high"), values.tolist(), strict=True))
    return row | {"origin": vintage.origin}
