"""The front page and the comparison of models, in one language."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import Planning, Request, Some, Stage
from irandsge.stages.shared.pages import OF_DATA, OF_MODELS, PAGE_FILES, begin, sites


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, site in sites(planning):
        yield Request(wildcards, site.model_copy(update={"models": list(planning.models)}))


def run(job: Job, out: Path) -> None:
    from irandsge.report.publish import Wanted
    from irandsge.report.render import render_index

    site = begin(job, out)
    current = set(map(Path, job.input_paths))
    render_index(
        RESULTS, site.models, site.language, out, site.languages, current, site.pages, Wanted(**site.wanted)
    )


STAGE = Stage(
    rule="render_index",
    topic="report",
    subject="{site}",
    folder="results/{site}",
    inputs={
        "data": OF_DATA,
        "models": OF_MODELS,
        "verdicts": "verdicts.table",
        "changes": "changes.table",
        "ranking": Some("compare"),
    },
    outputs={"page": "index.html"},
    may_write=(*PAGE_FILES, "oil.html", "assets/*"),
    targets=("all", "report"),
    jobs=jobs,
    run=run,
)
