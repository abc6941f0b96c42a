"""A scenario's final parameter values, steady state, responses and moments."""

from dataclasses import replace
from pathlib import Path

from irandsge._core.files import format_cell, read_csv, read_json, write_csv, write_json, write_text
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model, Place, Skipped
from irandsge.modfile.write import write_model
from irandsge.solve.stoch_simul import write_solution
from irandsge.stages.runtime.job import Job
from irandsge.study.calibration import broken_guards
from irandsge.study.model_yaml import Guard


def run(job: Job, out: Path) -> None:
    folder = Path(job.folder)
    model = load_model(folder / "inputs/model.mod")
    facts = read_json(folder / "inputs/scenario.json")
    entries = read_csv(folder / "inputs/calibration.csv")
    means: dict[str, float] = {}
    if job.settings["estimated"]:
        posterior = read_json(folder / "posterior/posterior.json")
        means = posterior["centre"]
        model = _at(model, means)
        facts["converged"] = posterior["converged"]
        unsolvable = any(each["code"] == "mean_unsolvable" for each in posterior["notices"])
        source = (
            "posterior "
            + ("mode" if unsolvable else "mean")
            + ("" if facts["converged"] else ", NOT CONVERGED")
        )
    skipped = tuple(
        Skipped(Place(**each["place"]), each["text"], each["reason"]) for each in facts.pop("skipped")
    )
    try:
        if guards := [Guard(**entry) for entry in job.settings["guards"]]:
            before = [each for each in facts["notices"] if each["code"] != "guard_broken"]
            facts["notices"] = before + broken_guards(model, guards)
        write_solution(replace(model, skipped=skipped), out, job.settings["order"], job.settings["periods"])
    except UserError as error:
        raise error.within(f"{job.subject} at the posterior mean" if means else job.subject) from None

    solved = {each["name"]: each["value"] for each in read_json(out / "solution.json")["parameters"]}
    for entry in entries:
        entry["value"] = format_cell((solved | model.shock_values).get(entry["name"]))
        if entry["name"] in means:
            entry.update(origin="estimated", source=source, note="", guess="false")
    write_csv(
        out / "calibration.csv",
        list(entries[0]) if entries else ["name", "value", "origin"],
        (list(entry.values()) for entry in entries),
    )
    write_text(out / "model.mod", write_model(model))
    write_json(out / "scenario.json", facts)


def _at(model: Model, values: dict[str, float]) -> Model:
    """Measurement errors of the workflow's own observables are no part of the model, and are passed over."""
    declared = model.shocks.keys() | set(model.observables)
    sizes = {
        name: value for name, value in values.items() if name.partition(" ")[2].split(", ")[0] in declared
    }
    parameters = {name: value for name, value in values.items() if name in model.parameters}
    return replace(
        model, parameter_values=model.parameter_values | parameters, shock_values=model.shock_values | sizes
    )
