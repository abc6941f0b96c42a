"""A scenario and its data to the two files that an estimation reads."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_csv, write_json, write_text
from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.modfile.write import write_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.series import SERIES, Observing, notices_of


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.estimated():
        yield Observing.request(wildcards, model, planning.config)


def run(job: Job, out: Path) -> None:
    from irandsge.estimate.options import filter_options
    from irandsge.study.estimation_sample import sample_from_datafile, sample_from_series
    from irandsge.study.observables import with_priors

    settings = Observing(**job.settings)
    model, series = settings.read_model(job), settings.read_series(job)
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
    kept = {each.name for each in model.volatility}
    if dropped := {name: each.needs for name, each in settings.volatility.items() if name not in kept}:
        text = "The changing volatility {ladders} is left out: the data on {observables} are too sparse."
        needs = ", ".join(dict.fromkeys(name for each in dropped.values() for name in each))
        notices.append(notice("volatility_left_out", text, ladders=", ".join(dropped), observables=needs))
    facts = {"format_version": 1, "used": sample.used, "left_out": sample.left_out, "notices": notices}
    facts["presample"] = filter_options(model).presample
    facts["series"] = [each.model_dump(mode="json") for each in sample.series]
    facts["data_means"] = sample.data_means
    write_csv(out / STAGE.outputs["data"], ["period", *model.observables], sample.rows)
    write_text(out / STAGE.outputs["model"], write_model(model))
    write_json(out / STAGE.outputs["facts"], facts)


STAGE = Stage(
    rule="build_observables",
    topic="estimate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"model": "calibrate.model", "series": SERIES},
    outputs={
        "model": "inputs/estimation.mod",
        "data": "inputs/observables.csv",
        "facts": "inputs/observables.json",
    },
    priority=20,
    jobs=jobs,
    run=run,
)
