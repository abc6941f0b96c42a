"""A scenario's final parameter values, steady state, responses and moments."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from irandsge.base.files import format_cell, read_csv, read_json, write_csv, write_json, write_text
from irandsge.base.schema import Strict
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Place, Skipped
from irandsge.modfile.write import write_model
from irandsge.results.folder import CHECKSUMS
from irandsge.results.posterior import centre_kind
from irandsge.results.solution import EXTRAS
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.study.model_yaml import Guard

_TABLES = ("steady_state", "irf", "moments", "variance_decomposition", "decision_rules")


class Settings(Strict):
    guards: tuple[Guard, ...]
    order: int | None
    periods: int | None
    planner: PlannerSettings | None = None
    posterior_from: str | None = None
    changed: tuple[str, ...] = ()


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, scenario in planning.scenarios():
        about = model.description
        source = scenario.posterior_from
        settings = Settings(
            guards=about.guards if scenario.estimated or source else (),
            order=about.order,
            periods=about.periods,
            planner=scenario.planner,
            posterior_from=source,
            changed=scenario.changed if source else (),
        )
        estimated = [f"{model.name}/{source or wildcards['scenario']}"]
        yield Request(
            wildcards, settings, {"posterior": estimated, "calibrated": estimated if source else []}
        )


def run(job: Job, out: Path) -> None:
    from irandsge.run.solving import solve
    from irandsge.solve.policy.delegation import with_planner
    from irandsge.study.at_draws import own_changes
    from irandsge.study.calibration import broken_guards

    settings, model = Settings(**job.settings), load_model(job.file("model"))
    facts, entries = read_json(job.file("facts")), read_csv(job.file("calibration"))
    centre: dict[str, float] = {}
    for posterior in map(read_json, job.files("posterior")):
        centre, facts["converged"] = posterior["centre"], posterior["converged"]
        if settings.posterior_from:
            kept = own_changes(load_model(job.file("calibrated")), model, settings.changed)
            centre = {name: value for name, value in centre.items() if name not in kept}
            facts["posterior_from"] = settings.posterior_from
        model = at_values(model, centre)
        source = f"posterior {centre_kind(posterior)}{'' if facts['converged'] else ', NOT CONVERGED'}"
    skipped = tuple(
        Skipped(Place(**each["place"]), each["text"], each["reason"]) for each in facts.pop("skipped")
    )
    try:
        if settings.guards:
            before = [each for each in facts["notices"] if each["code"] != "guard_broken"]
            facts["notices"] = before + broken_guards(model, settings.guards)
        if settings.planner:
            model = with_planner(model, settings.planner)
        solution = solve(replace(model, skipped=skipped), settings.order, settings.periods)
    except UserError as error:
        raise error.within(f"{job.subject} at the estimates" if centre else job.subject) from None

    solved = {each["name"]: each["value"] for each in solution.facts["parameters"]}
    for entry in entries:
        entry["value"] = format_cell((solved | model.shock_values).get(entry["name"]))
        if entry["name"] in centre:
            entry.update(origin="estimated", source=source, note="", guess="false")
    header = list(entries[0]) if entries else ["name", "value", "origin"]
    solution.write_files(out)
    write_csv(out / STAGE.outputs["calibration"], header, (list(entry.values()) for entry in entries))
    write_text(out / STAGE.outputs["model"], write_model(model))
    write_json(out / STAGE.outputs["facts"], facts)


STAGE = Stage(
    rule="solve_scenario",
    topic="solve",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        "model": "calibrate.model",
        "calibration": "calibrate.calibration",
        "facts": "calibrate.facts",
        "posterior": Some("posterior.facts"),
        "calibrated": Some("calibrate.model"),
    },
    outputs={
        "model": "model.mod",
        "calibration": "calibration.csv",
        "facts": "scenario.json",
        "solution": "solution.json",
        "checksums": CHECKSUMS,
        **{name: f"{name}.csv" for name in _TABLES},
    },
    may_write=[f"{name}.csv" for name in ("path", *EXTRAS)],
    targets=("all", "solve"),
    jobs=jobs,
    run=run,
)
