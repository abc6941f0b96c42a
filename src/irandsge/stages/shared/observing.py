"""What the stages that make a scenario's observables share."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Request
from irandsge.stages.shared.datafile import datafile_sources
from irandsge.stages.shared.series import UsesSeries, series_settings
from irandsge.study.model_yaml import Observable, PriorEntry

if TYPE_CHECKING:
    from irandsge.study.config import Config
    from irandsge.study.load import StudyModel


class Observing(UsesSeries):
    """The settings of a stage that has the inputs `model` and `series`."""

    file: str
    datafile: str | None
    observables: dict[str, Observable]
    priors: dict[str, PriorEntry]

    @classmethod
    def request(cls, wildcards: dict[str, str], model: "StudyModel", config: "Config", **own: Any) -> Request:
        scenario = model.scenarios[wildcards["scenario"]]
        observables = scenario.observables
        datafile = None if observables else model.datafile
        settings = cls(
            file=model.file.as_posix(),
            datafile=model.description.datafile,
            observables=observables,
            priors=scenario.priors,
            **(series_settings(model, config) if observables else {}) | own,
        )
        sources = [each for each in datafile_sources(datafile) if each != model.file] if datafile else []
        return Request(wildcards, settings, {"series": [x.series for x in observables.values()]}, sources)

    def read_model(self, job: Job) -> Model:
        return replace(load_model(job.file("model"), for_estimation=True), path=Path(self.file))
