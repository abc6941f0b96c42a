"""The statistical benchmarks on a scenario's observations."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import file_hash, read_csv, read_json, write_json
from irandsge.base.schema import Strict
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage


class Settings(Strict):
    seed: int


def jobs(planning: Planning) -> Iterator[Request]:
    """Offer each job its parent's files: a scenario that changes only priors has the same benchmarks."""
    for wildcards, model, scenario in planning.estimated():
        parent = model.scenarios.get(scenario.extends or "")
        alike = parent and parent.observables == scenario.observables and not parent.on_request
        uses = {"parent": [f"{model.name}/{scenario.extends}"] if alike else []}
        yield Request(wildcards, Settings(seed=planning.config.seed), uses)


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.fit.benchmarks import benchmark_facts, stored_panel

    own, parents, seed = [job.file("data"), job.file("facts")], job.files("parent"), job.settings["seed"]
    if list(map(file_hash, own)) == list(map(file_hash, parents[:2])):
        facts = read_json(parents[2])
    else:
        facts = benchmark_facts(*stored_panel(read_csv(own[0]), read_json(own[1])), seed)
    write_json(out / STAGE.outputs["facts"], facts)


STAGE = Stage(
    rule="fit_benchmarks",
    topic="evaluate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        "data": "observe.data",
        "facts": "observe.facts",
        "parent": Some("observe.data", "observe.facts", "benchmarks.facts"),
    },
    outputs={"facts": "benchmarks.json"},
    heavy=True,
    jobs=jobs,
    run=run,
)
