"""Forecasts from past origins, by the model and the benchmarks."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from irandsge._core.files import read_csv
from irandsge.errors import UserError
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.results.fit import BacktestResult
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.observing import Observing


class Settings(Observing):
    backtest: BacktestSettings
    seed: int


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.estimated():
        own = {
            "backtest": model.backtest,
            "seed": planning.config.seed,
            "frequency": model.description.frequency,
        }
        yield Settings.request(wildcards, model, planning.config, **own)


def run(job: Job, out: Path) -> None:
    from irandsge.api.backtest import backtest_problem, backtest_series
    from irandsge.estimate.evaluation.backtest import Store
    from irandsge.estimate.problem import problem_of
    from irandsge.study.observables import with_priors

    settings, store = Settings(**job.settings), Store(Path(job.folder, ".backtest"), job.code)
    if job.forced:
        shutil.rmtree(store.folder, ignore_errors=True)
    model = settings.read_model(job)
    ratios = [row["name"] for row in read_csv(job.file("calibration")) if row["origin"] == "data"]
    common = (settings.backtest, settings.seed, settings.frequency, store, ratios)
    try:
        if settings.observables:
            series = settings.read_series(job)
            result = backtest_series(
                model, settings.observables, series, *common, settings.filters, settings.priors
            )
        else:
            result = backtest_problem(
                problem_of(with_priors(model, settings.priors), settings.datafile), *common
            )
    except UserError as error:
        raise error.within(f"the backtest of {job.subject}") from None
    result.write_files(out)


STAGE = Stage(
    rule="backtest_scenario",
    topic="evaluate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"model": "calibrate.model", "calibration": "calibrate.calibration", "series": Some("series")},
    outputs={"facts": BacktestResult.FACTS, **BacktestResult.table_files()},
    targets=("backtest",),
    on_request=True,
    heavy=True,
    jobs=jobs,
    run=run,
)
