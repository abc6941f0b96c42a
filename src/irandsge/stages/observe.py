"""A scenario and its data to the two files that an estimation reads."""

import glob
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from irandsge._core.files import write_csv, write_json, write_text
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.modfile.write import write_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.series import UsesSeries, notices_of, series_settings
from irandsge.study.model_yaml import Observable, PriorEntry


class Settings(UsesSeries):
    file: str
    datafile: str | None
    observables: dict[str, Observable]
    priors: dict[str, PriorEntry]


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, scenario in planning.estimated():
        observables, datafile = model.description.observables, model.datafile
        settings = Settings(
            file=model.file.as_posix(),
            datafile=model.description.datafile,
            observables=observables,
            priors=scenario.priors,
            **(series_settings(model, planning.config) if observables else {}),
        )
        # Dynare lets a datafile be named without its extension.
        candidates = [datafile, *datafile.parent.glob(f"{glob.escape(datafile.name)}.*")] if datafile else []
        sources = sorted(each for each in candidates if each.is_file() and each != model.file)
        yield Request(
            wildcards, settings, {"series": [each.series for each in observables.values()]}, sources
        )


def run(job: Job, out: Path) -> None:
    from irandsge.study.estimation_sample import sample_from_datafile, sample_from_series
    from irandsge.study.observables import with_priors

    settings = Settings(**job.settings)
    model, series = (
        replace(load_model(job.file("model"), for_estimation=True), path=Path(settings.file)),
        settings.read_series(job),
    )
    try:
        if settings.observables:
            sample = sample_from_series(
                model, settings.observables, series, settings.frequency, settings.filters
            )
        else:
            sample = sample_from_datafile(model, settings.datafile)
        model = with_priors(sample.model, settings.priors)
        if not model.estimated:
            raise UserError(
                "no parameter has a prior", remedy="Add estimated_params, or 'priors' in the config."
            )
    except UserError as error:
        raise error.within(job.subject) from None
    notices = [
        *sample.notices,
        *notices_of(series[each["series"]] for each in sample.used if each["frequency"]),
    ]
    facts = {"format_version": 1, "used": sample.used, "left_out": sample.left_out, "notices": notices}
    write_csv(out / STAGE.outputs["data"], ["period", *model.observables], sample.rows)
    write_text(out / STAGE.outputs["model"], write_model(model))
    write_json(out / STAGE.outputs["facts"], facts)


STAGE = Stage(
    rule="build_observables",
    topic="estimate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"model": "calibrate.model", "series": Some("series")},
    outputs={
        "model": "inputs/estimation.mod",
        "data": "inputs/observables.csv",
        "facts": "inputs/observables.json",
    },
    priority=10,
    jobs=jobs,
    run=run,
)
