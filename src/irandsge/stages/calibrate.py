"""A scenario's switches, overrides and ratios to a flat model file whose steady state has been checked."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.base.files import write_json, write_text
from irandsge.data.series import Series
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import with_starting_values
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.modfile.reader import ModelReader
from irandsge.modfile.write import write_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.series import SERIES, UsesSeries, notices_of, series_settings
from irandsge.study.model_yaml import Guard, Parameter, Ratio

if TYPE_CHECKING:
    from irandsge.study.calibration import Calibration
    from irandsge.study.config import Config
    from irandsge.study.load import StudyModel


# A model without these words reads no other file, and so the planner need not parse it for each scenario.
_NAMES_A_FILE = re.compile(rb"include(?!d)|load|(?:xls|csv|dlm)read|_file")


class Settings(UsesSeries):
    file: str
    defines: dict[str, bool | int | float | str]
    overrides: dict[str, float]
    estimated: bool
    ratios: dict[str, Ratio]
    guards: tuple[Guard, ...]
    parameters: dict[str, Parameter]

    @cached_property
    def _reader(self) -> ModelReader:
        return ModelReader(Path(self.file), self.defines)

    def load(self, overrides: Mapping[str, float]) -> Model:
        model = self._reader.for_estimation(overrides) if self.estimated else self._reader.model(overrides)
        return with_starting_values(model, self.estimated)


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.scenarios():
        settings = settings_of(model, wildcards["scenario"], planning.config)
        series = [ratio.series for ratio in settings.ratios.values()]
        yield Request(wildcards, settings, {"series": series}, sources_of(settings))


def settings_of(model: "StudyModel", name: str, config: "Config") -> Settings:
    scenario = model.scenarios[name]
    asked = model.description.ratios if scenario.ratios == "data" else {}
    ratios = {key: ratio for key, ratio in asked.items() if key not in scenario.parameters}
    return Settings(
        file=model.file.as_posix(),
        defines=scenario.defines,
        overrides=scenario.parameters,
        estimated=scenario.estimated or bool(scenario.posterior_from),
        ratios=ratios,
        guards=model.description.guards,
        parameters=model.description.parameters,
        **(series_settings(model, config) if ratios else {}),
    )


def sources_of(settings: Settings) -> list[Path]:
    """The model file, what it includes or loads under these switches, and any MATLAB that it may call."""
    file = Path(settings.file)
    scripts = sorted(file.parent.glob("*.m"))
    if not any(_NAMES_A_FILE.search(path.read_bytes().replace(b"\0", b"")) for path in (file, *scripts)):
        return [file, *scripts]
    included = load_model(file, settings.defines, for_estimation=settings.estimated).sources
    return [*map(_from_study, included), *scripts]


def _from_study(path: Path) -> Path:
    try:
        return Path(os.path.relpath(path))
    except ValueError:  # on another of Windows' drives
        return path


def run(job: Job, out: Path) -> None:
    from irandsge.solve.solution import solve_model
    from irandsge.study.calibration import Calibration, calibration_entries, write_calibration

    settings = Settings(**job.settings)
    ratios, series, paper = settings.ratios, settings.read_series(job), settings.load({})
    try:
        if _is_path(paper) and not (ratios or settings.guards):
            calibration = Calibration(settings.load(settings.overrides), {}, (), [])
        else:
            calibration = calibrated(settings, series)
        if not _is_path(calibration.model):
            # Later stages read the flat copy; failing here gives errors the lines of the user's own file.
            solve_model(calibration.model)
    except UserError as error:
        raise error.within(job.subject) from None

    model = calibration.model
    entries = calibration_entries(calibration, paper, settings.parameters, ratios, settings.overrides)
    used = [series[ratios[name].series] for name in calibration.from_data]
    facts = {
        "format_version": 1,
        "notices": [*model.notices, *calibration.notices, *notices_of(used)],
        "skipped": [asdict(statement) for statement in model.skipped],
    }
    write_text(out / STAGE.outputs["model"], write_model(model))
    write_calibration(entries, out / STAGE.outputs["calibration"])
    write_json(out / STAGE.outputs["facts"], facts)


def calibrated(settings: Settings, series: Mapping[str, Series]) -> "Calibration":
    """The scenario with its ratios set from these series."""
    from irandsge.study.calibration import calibrate, measure_ratios

    ratios, overrides = settings.ratios, settings.overrides
    statistics = measure_ratios(ratios, series, settings.frequency, settings.filters)
    return calibrate(
        lambda values: settings.load(overrides | dict(values)), ratios, statistics, settings.guards
    )


def _is_path(model: Model) -> bool:
    return model.command is not None and model.command.name == "perfect_foresight"


STAGE = Stage(
    rule="calibrate_scenario",
    topic="calibrate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"series": SERIES},
    outputs={
        "model": "inputs/model.mod",
        "calibration": "inputs/calibration.csv",
        "facts": "inputs/scenario.json",
    },
    priority=20,
    jobs=jobs,
    run=run,
)
