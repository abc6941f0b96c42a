"""The jobs that prepare series."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.data.catalogue import series_inputs, settings_for
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from irandsge.stages.paths import CHECKS, SERIES, series_files
from irandsge.stages.runtime.job import Job, to_hash


def data_jobs(settings: DataSettings) -> Iterator[Job]:
    yield Job(
        "fetch", "study", "data/raw", [], settings=settings.model_dump(mode="json", exclude_defaults=True)
    )
    for name in settings.series:
        outputs = [f"{name}.csv", f"{name}.json"]
        try:
            files, parents = series_inputs(name, settings, Path())
        except UserError as error:
            # Raised only if the series is needed: the remedy may be `snakemake fetch`.
            yield Job("series", name, SERIES, outputs, settings={"refusal": str(error)})
            continue
        own = settings_for(name, settings).model_dump(mode="json", exclude_defaults=True)
        yield Job("series", name, SERIES, outputs, series_files(parents), own, to_hash(files))
        shown = settings_for(name, settings, check=True).model_dump(mode="json", exclude_defaults=True)
        yield Job("check", name, CHECKS, outputs, series_files([name]), shown)
