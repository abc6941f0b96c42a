"""Forecasts from past origins, by the model and the benchmarks."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from irandsge.base.files import read_csv
from irandsge.base.notices import notice
from irandsge.data.catalogue import series_inputs, settings_for
from irandsge.data.periods import PER_YEAR, jalali_from_gregorian, parse_label, period_label
from irandsge.data.series import Series
from irandsge.data.settings import DataSettings, Fetch
from irandsge.errors import UserError
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.modfile.model import Model
from irandsge.results.fit import BacktestResult
from irandsge.stages import calibrate
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.observing import Observing

# A data file's smaller labels count its rows, and its larger ones are Gregorian years.
_JALALI_YEARS = range(1300, 1700)


class Settings(Observing):
    backtest: BacktestSettings
    seed: int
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
        request = Settings.request(
            wildcards,
            model,
            planning.config,
            backtest=model.backtest,
            seed=planning.config.seed,
            frequency=model.description.frequency,
            data=data,
            calibration=calibration if calibration.ratios else None,
        )
        files += calibrate.sources_of(calibration) if calibration.ratios else []
        yield replace(request, sources=sorted({*request.sources, *files}))


def _with_ancestors(names: list[str], data: DataSettings) -> tuple[DataSettings, list[Path]]:
    """The settings and the raw files of these series, and of all that they are derived from."""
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
    return DataSettings(
        sample=data.sample if own else DataSettings().sample, fetch=fetch, series=series
    ), files


def run(job: Job, out: Path) -> None:
    from irandsge.api.backtest import backtest_problem, backtest_series
    from irandsge.data.as_known import SeriesAsKnown
    from irandsge.estimate.evaluation.backtest import Store
    from irandsge.estimate.problem import problem_of
    from irandsge.study.observables import with_priors

    settings, store = Settings(**job.settings), Store(Path(job.folder, ".backtest"), job.code)
    if job.forced:
        shutil.rmtree(store.folder, ignore_errors=True)
    model, known = settings.read_model(job), SeriesAsKnown(settings.data, Path())
    refused: list[str] = []
    undated: list[str] = []

    def model_at(origin: str) -> Model:
        if not (calibration := settings.calibration):
            return model
        if not (period := _jalali(origin)):
            undated.append(origin)
            return model
        series = {each.series: known(each.series, period) for each in calibration.ratios.values()}
        try:
            return calibrate.calibrated(calibration, series).model
        except UserError:
            refused.append(origin)
            return calibrate.calibrated(calibration, {name: Series(name) for name in series}).model

    common = (settings.backtest, settings.seed, settings.frequency, store)
    try:
        if settings.observables:
            series = settings.read_series(job)
            result = backtest_series(
                model_at, settings.observables, series, known, *common, settings.filters, settings.priors
            )
        else:
            problem = problem_of(with_priors(model, settings.priors), settings.datafile)
            result = backtest_problem(problem, *common, lambda x: with_priors(model_at(x), settings.priors))
    except UserError as error:
        raise error.within(f"the backtest of {job.subject}") from None
    if refused:
        text = (
            "The data up to {origins} give ratios that the model cannot meet, so the paper's are used there."
        )
        result.facts["notices"].append(notice("backtest_paper_ratios", text, origins=", ".join(refused)))
    ratios = [row["name"] for row in read_csv(job.file("calibration")) if row["origin"] == "data"]
    if undated and ratios:
        text = "The data file has no dates, so these are calibrated on the whole sample: {parameters}."
        result.facts["notices"].append(notice("leak_ratios", text, parameters=", ".join(ratios)))
    result.write_files(out)


def _jalali(label: str) -> str | None:
    """The year or quarter that a row's label names, if any."""
    try:
        index, frequency = parse_label(label)
    except ValueError:
        return None
    per_year = PER_YEAR[frequency]
    readings = (x for x in (index, jalali_from_gregorian(index, per_year)) if x // per_year in _JALALI_YEARS)
    return next((period_label(each, frequency) for each in readings), None)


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
    has_addresses=True,
    jobs=jobs,
    run=run,
)
