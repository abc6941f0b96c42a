"""How a job gets its data: the study's series cut to the sample, or the model's own data file."""

import glob
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from irandsge.base.notices import Notice
from irandsge.base.schema import Strict
from irandsge.data.series import Series, read_saved_series
from irandsge.data.settings import Filters, Sample
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Request, Some
from irandsge.study.model_yaml import LadderSettings, Observable, PriorEntry

if TYPE_CHECKING:
    from irandsge.study.config import Config
    from irandsge.study.load import StudyModel

SERIES_FOLDER = Path("results/data/series")
# Without their checks, which only the pages read.
SERIES = Some("series.table", "series.facts")
_WORD = re.compile(r"'([^'\n]{1,200})'|\"([^\"\n]{1,200})\"|([A-Za-z_][\w./\\-]{0,200})")
_ENDINGS = ("", ".m", ".mat", ".xls", ".xlsx")


class UsesSeries(Strict):
    """The settings of a stage that has the input `series`."""

    frequency: Literal["quarterly", "annual"] = "quarterly"
    sample: Sample = Sample()
    filters: Filters = Filters()

    def read_series(self, job: Job) -> dict[str, Series]:
        names = (path.stem for path in job.files("series") if path.suffix == ".csv")
        return {name: read_saved_series(SERIES_FOLDER, name).within(self.sample) for name in names}


class Observing(UsesSeries):
    """The settings of a stage that makes a scenario's observables from the inputs `model` and `series`."""

    file: str
    datafile: str | None
    observables: dict[str, Observable]
    priors: dict[str, PriorEntry]
    volatility: dict[str, LadderSettings] = {}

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
            volatility=scenario.volatility,
            **(series_settings(model, config) if observables else {}) | own,
        )
        sources = [path for path in datafile_sources(datafile) if path != model.file] if datafile else []
        return Request(wildcards, settings, {"series": [x.series for x in observables.values()]}, sources)

    def read_model(self, job: Job) -> Model:
        model = replace(load_model(job.file("model"), for_estimation=True), path=Path(self.file))
        try:
            return self.with_volatility(model, job)
        except UserError as error:
            raise error.within(job.subject) from None

    def with_volatility(self, model: Model, job: Job) -> Model:
        """Return the model with the ladders whose `needs` today's data meet."""
        from irandsge.study.measurement import has_enough
        from irandsge.study.volatility import with_volatility

        seen = set(model.observables)
        if self.observables and any(each.needs for each in self.volatility.values()):
            series = self.read_series(job)
            seen = {
                x for x, link in self.observables.items() if has_enough(series[link.series], self.frequency)
            }
        return with_volatility(
            model, {x: each for x, each in self.volatility.items() if seen >= set(each.needs)}
        )


def series_settings(model: "StudyModel", config: "Config") -> dict[str, Any]:
    """The fields of `UsesSeries` for this model."""
    data = config.data
    return {"frequency": model.description.frequency, "sample": data.sample, "filters": data.filters}


def notices_of(series: Iterable[Series]) -> list[Notice]:
    """The warnings about these series, each once. They go with every result that uses the series."""
    return list({notice["text"]: notice for one in series for notice in one.notices}.values())


def datafile_sources(datafile: Path) -> list[Path]:
    """The user's files that an estimation's `datafile` stands for.

    They are those of that name with any extension, as Dynare allows, and all that their MATLAB scripts name.
    """
    files = set(filter(Path.is_file, [datafile, *datafile.parent.glob(f"{glob.escape(datafile.name)}.*")]))
    scripts = [path for path in files if path.suffix.lower() == ".m"]
    for script in scripts:
        text = script.read_text(encoding="utf-8", errors="replace")
        words = {"".join(match).replace("\\", "/").replace("\0", "") for match in _WORD.findall(text)}
        named = {datafile.parent / f"{word}{ending}" for word in words for ending in _ENDINGS}
        new = {path for path in named - files if os.path.isfile(path)}  # noqa: PTH113 (any text may be asked)
        scripts += [path for path in new if path.suffix == ".m"]
        files |= new
    return sorted(files)
