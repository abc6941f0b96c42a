"""The series that a job reads, cut to the study's sample."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from irandsge.base.notices import Notice
from irandsge.base.schema import Strict
from irandsge.data.series import Series, read_saved_series
from irandsge.data.settings import Filters, Sample
from irandsge.stages.runtime.job import Job

if TYPE_CHECKING:
    from collections.abc import Iterable

    from irandsge.study.config import Config
    from irandsge.study.load import StudyModel

SERIES_FOLDER = "results/data/series"


class UsesSeries(Strict):
    """The settings of a stage that has the input `series`."""

    frequency: Literal["quarterly", "annual"] = "quarterly"
    sample: Sample = Sample()
    filters: Filters = Filters()

    def read_series(self, job: Job) -> dict[str, Series]:
        names = (path.stem for path in job.files("series") if path.suffix == ".csv")
        return {name: read_saved_series(Path(SERIES_FOLDER), name).within(self.sample) for name in names}


def series_settings(model: "StudyModel", config: "Config") -> dict[str, Any]:
    return {
        "frequency": model.description.frequency,
        "sample": config.data.sample,
        "filters": config.data.filters,
    }


def notices_of(series: "Iterable[Series]") -> list[Notice]:
    """Warnings about a series, such as its being interpolated, go with every result that uses it."""
    return list({each["text"]: each for one in series for each in one.notices}.values())
