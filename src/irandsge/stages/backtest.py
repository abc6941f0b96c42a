"""Forecasts from past origins, by the model and the benchmarks."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from irandsge.analyses.backtest.files import BacktestResult
from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.base.files import read_csv
from irandsge.data.catalogue import series_inputs, settings_for
from irandsge.data.settings import DataSettings, Fetch
from irandsge.errors import UserError
from irandsge.stages import calibrate
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.series import SERIES, Observing


class Settings(Observing):
    backtest: BacktestSettings
    seed: int
    # That of the scenario's first forecast, which is the published one.
    pool: tuple[str, ...] = ()
    # The series that are made again at each origin, with all that they are derived from.
    data: DataSettings
    # Only if the scenario takes ratios from the data.
    calibration: calibrate.Settings | None


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, scenario in planning.estimated():
        calibration = calibrate.settings_of(model, wildcards["scenario"], planning.config)
        names = [each.series for each in scenario.observables.values()]
        names += [each.series for each in calibration.ratios.values()]
        data, files = _with_ancestors(names, planning.config.data)
        entries, wanted = model.description.analyses.values(), ("forecast", wildcards["scenario"])
        pool = next((x.settings.pool for x in entries if (x.question, x.scenario) == wanted), ())
        request = Settings.request(
            wildcards,
            model,
            planning.config,
            backtest=model.backtest,
            pool=pool,
            seed=planning.config.seed,
            frequency=model.description.frequency,
            data=data,
            calibration=calibration if calibration.ratios else None,
        )
        files += calibrate.sources_of(calibration) if calibration.ratios else []
        yield replace(request, sources=sorted({*request.sources, *files}))


def _with_ancestors(names: list[str], data: DataSettings) -> tuple[DataSettings, list[Path]]:
    """Return the settings and the raw files of these series, and of all that they are derived from."""
    own: dict[str, DataSettings] = {}
    files: list[Path] = []
    while names:
        if (name := names.pop()) not in own:
            own[name] = settings_for(name, data)
            names += own[name].series[name].parents()
            # The series' own job says what is missing.
            with suppress(UserError):
                files += series_inputs(name, data, Path())[0]
    fetch = next((each.fetch for each in own.values() if each.fetch.vintage), Fetch())
    series = {name: own[name].series[name] for name in sorted(own)}
    sample = data.sample if own else DataSettings().sample
    return DataSettings(sample=sample, fetch=fetch, series=series), files


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.backtest.compute import Recalibration, Store, backtest_data, backtest_series
    from irandsge.data.as_known import SeriesAsKnown
    from irandsge.estimate.problem import problem_of
    from irandsge.study.observables import with_priors

    settings, store = Settings(**job.settings), Store(Path(job.folder, ".backtest"), job.code)
    if job.forced:
        shutil.rmtree(store.folder, ignore_errors=True)
    model, known, priors = settings.read_model(job), SeriesAsKnown(settings.data, Path()), settings.priors
    origins = Recalibration(model, known)
    if calibration := settings.calibration:
        names = [ratio.series for ratio in calibration.ratios.values()]
        origins = Recalibration(
            model,
            known,
            names,
            lambda x: settings.with_volatility(calibrate.calibrated(calibration, x).model, job),
        )
    common = (settings.backtest, settings.seed, settings.frequency, store)
    try:
        if observables := settings.observables:
            series, filters = settings.read_series(job), settings.filters
            result = backtest_series(
                origins.model_at, observables, series, known, *common, filters, priors, settings.pool
            )
        else:
            problem = problem_of(with_priors(model, priors), settings.datafile)
            result = backtest_data(problem, *common, lambda x: with_priors(origins.model_at(x), priors))
    except UserError as error:
        raise error.within(f"the backtest of {job.subject}") from None
    ratios = [row["name"] for row in read_csv(job.file("calibration")) if row["origin"] == "data"]
    result.facts["notices"] += origins.notices(ratios)
    result.write_files(out)


STAGE = Stage(
    rule="backtest_scenario",
    topic="evaluate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"model": "calibrate.model", "calibration": "calibrate.calibration", "series": SERIES},
    outputs={"facts": BacktestResult.FACTS, **BacktestResult.table_files()},
    targets=("backtest",),
    on_request=True,
    heavy=True,
    has_addresses=True,
    jobs=jobs,
    run=run,
)
