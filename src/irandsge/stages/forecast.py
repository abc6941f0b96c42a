"""An estimated scenario's forecasts in one table, by series and in the series' own units."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.schema import Strict
from irandsge.results.analysis import AnalysisResult
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage


class Settings(Strict):
    analyses: tuple[str, ...]


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.estimated():
        entries, wanted = model.description.analyses.items(), ("forecast", wildcards["scenario"])
        names = [name for name, entry in entries if (entry.question, entry.scenario) == wanted]
        subjects = [f"{SCENARIO.format_map(wildcards)}/{name}" for name in names]
        yield Request(wildcards, Settings(analyses=tuple(names)), {"outlooks": subjects})


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.forecast.compute import by_series

    folders = {path.parent.name: path.parent for path in job.files("outlooks")}
    outlooks = {name: AnalysisResult.read(folders[name]) for name in Settings(**job.settings).analyses}
    by_series(outlooks).write(out / STAGE.outputs["table"])


STAGE = Stage(
    rule="tabulate_forecast",
    topic="solve",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"outlooks": Some("analysis")},
    outputs={"table": "forecast.csv"},
    targets=("all", "estimate", "solve"),
    jobs=jobs,
    run=run,
)
