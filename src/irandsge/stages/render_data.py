"""The data page in one language."""

from pathlib import Path

from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import Request, Stage
from irandsge.stages.shared.pages import OF_DATA, PAGE_FILES, begin, sites


def run(job: Job, out: Path) -> None:
    from irandsge.report.publish import Wanted
    from irandsge.report.render import render_data

    site = begin(job, out)
    render_data(RESULTS, site.language, out, site.languages, site.pages, Wanted(**site.wanted))


STAGE = Stage(
    rule="render_data",
    topic="report",
    subject="{site}",
    folder="results/{site}/data",
    inputs={"data": OF_DATA},
    outputs={"page": "index.html"},
    may_write=PAGE_FILES,
    targets=("all", "report"),
    heavy=True,
    jobs=lambda planning: [
        Request(wildcards, site) for wildcards, site in sites(planning, "data") if "data" in site.pages
    ],
    run=run,
)
