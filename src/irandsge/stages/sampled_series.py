"""The series that a job reads, cut to the study's sample."""

from collections.abc import Iterable
from pathlib import Path

from irandsge._core.notices import Notice
from irandsge.data.series import Series, read_saved_series
from irandsge.data.settings import Sample
from irandsge.stages.paths import SERIES
from irandsge.stages.runtime.job import Job


def sampled_series(job: Job, names: Iterable[str]) -> dict[str, Series]:
    return {
        name: read_saved_series(Path(SERIES), name).within(Sample(**job.settings["sample"])) for name in names
    }


def notices_of(series: Iterable[Series]) -> list[Notice]:
    """Warnings about a series, such as its being interpolated, go with every result that uses it."""
    return list({each["text"]: each for one in series for each in one.notices}.values())
