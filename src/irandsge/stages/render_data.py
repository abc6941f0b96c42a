"""The data page in one language."""

from pathlib import Path

from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import Request, Stage
from irandsge.stages.shared.pages import OF_DATA, Site, sites


def run(job: Job, out: Path) -> None:
    from irandsge.report.render import render_data

    site = Site(**job.settings)
    render_data(RESULTS, site.language, out, site.languages)


STAGE = Stage(
    rule="render_data",
    topic="report",
    subject="{site}",
    folder="results/{site}/data",
    inputs={"data": OF_DATA},
    outputs={"page": "index.html"},
    targets=("all", "report"),
    jobs=lambda planning: [Request(wildcards, site) for wildcards, site in sites(planning)],
    run=run,
)
