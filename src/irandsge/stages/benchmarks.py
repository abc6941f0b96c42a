"""Autoregressions and a Minnesota VAR on a scenario's observations."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import read_csv, read_json, write_json
from irandsge.base.schema import Strict
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage


class Settings(Strict):
    seed: int


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, _, _ in planning.estimated():
        yield Request(wildcards, Settings(seed=planning.config.seed))


def run(job: Job, out: Path) -> None:
    import numpy as np

    from irandsge.estimate.evaluation.panel import Column, Panel
    from irandsge.results.tables import column
    from irandsge.results.tabulate_fit import benchmark_facts

    facts, rows = read_json(job.file("facts")), read_csv(job.file("data"))
    data = np.column_stack([column(rows, each["name"]) for each in facts["used"]])
    columns = tuple(Column(each["latent"], tuple(each["weights"])) for each in facts["used"])
    panel, periods = Panel(data, columns, facts["presample"]), [row["period"] for row in rows]
    write_json(out / STAGE.outputs["facts"], benchmark_facts(panel, periods, Settings(**job.settings).seed))


STAGE = Stage(
    rule="fit_benchmarks",
    topic="evaluate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"data": "observe.data", "facts": "observe.facts"},
    outputs={"facts": "benchmarks.json"},
    heavy=True,
    jobs=jobs,
    run=run,
)
