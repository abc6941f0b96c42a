"""A scenario's switches, overrides and ratios to a flat model file whose steady state has been checked."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from irandsge._core.files import write_json, write_text
from irandsge.data.series import Series
from irandsge.data.settings import Filters, Sample
from irandsge.data.statistics.ratios import estimate_ratio
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import with_starting_values
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.modfile.write import write_model
from irandsge.solve.solution import solve_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.sampled_series import notices_of, sampled_series
from irandsge.study.calibration import Calibration, Measured, calibrate
from irandsge.study.calibration_table import calibration_entries, write_calibration
from irandsge.study.model_yaml import Guard, Parameter, Ratio


def run(job: Job, out: Path) -> None:
    settings = job.settings
    ratios = {name: Ratio(**entry) for name, entry in settings["ratios"].items()}
    series = sampled_series(job, {ratio.series: None for ratio in ratios.values()})

    def load(overrides: Mapping[str, float]) -> Model:
        model = load_model(
            settings["file"], settings["defines"], overrides, for_estimation=settings["estimated"]
        )
        return with_starting_values(model, settings["estimated"])

    paper = load({})
    try:
        if paper.command and paper.command.name == "perfect_foresight" and not (ratios or settings["guards"]):
            calibration = Calibration(load(settings["overrides"]), {}, (), [])
        else:
            guards = [Guard(**entry) for entry in settings["guards"]]
            statistics = _statistics(job, ratios, series)
            calibration = calibrate(
                lambda values: load({**settings["overrides"], **values}), ratios, statistics, guards
            )
        _check_solvable(calibration.model)
    except UserError as error:
        raise error.within(job.subject) from None

    model = calibration.model
    parameters = {name: Parameter(**entry) for name, entry in settings["parameters"].items()}
    entries = calibration_entries(calibration, paper, parameters, ratios, settings["overrides"])
    used = [series[ratios[name].series] for name in calibration.from_data]
    facts = {
        "format_version": 1,
        "notices": [*model.notices, *calibration.notices, *notices_of(used)],
        "skipped": [asdict(each) for each in model.skipped],
    }
    write_text(out / "inputs/model.mod", write_model(model))
    write_calibration(entries, out / "inputs/calibration.csv")
    write_json(out / "inputs/scenario.json", facts)


def _statistics(job: Job, ratios: Mapping[str, Ratio], series: Mapping[str, Series]) -> dict[str, Measured]:
    statistics = {}
    for name, ratio in ratios.items():
        filters = Filters(**job.settings["filters"])
        found = estimate_ratio(
            series[ratio.series],
            Sample(),
            ratio.statistic,
            ratio.kind,
            job.settings["frequency"],
            filters.moments,
            filters.smoothing,
        )
        if found:
            statistics[name] = Measured(*found)
    return statistics


def _check_solvable(model: Model) -> None:
    """Later stages read the flat copy; failing here gives errors the lines of the user's own file."""
    if not model.command or model.command.name != "perfect_foresight":
        solve_model(model)
