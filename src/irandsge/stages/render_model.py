"""One model's figures, tables and page in one language."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import MODEL, Planning, Request, Some, Stage
from irandsge.stages.shared.pages import OF_MODELS, Site, sites


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, site in sites(planning):
        for name, model in planning.models.items():
            yield Request(wildcards | {"model": name}, site, {"results": [name], "series": model.series})


def run(job: Job, out: Path) -> None:
    from irandsge.report.render import render_model

    site = Site(**job.settings)
    name, current = Path(job.folder).name, set(map(Path, job.input_paths))
    render_model(RESULTS, name, site.language, out, site.languages, current, site.pages)


STAGE = Stage(
    rule="render_model",
    topic="report",
    subject="{site}/{model}",
    folder="results/{site}/{model}",
    inputs={"results": OF_MODELS, "series": Some("series")},
    outputs={"page": "index.html", "workbook": "tables.xlsx", "figures": "figures/"},
    extra_outputs={"word": "report.docx"},
    reported={"workbook": MODEL, "figures": MODEL},
    targets=("all", "report"),
    heavy=True,
    jobs=jobs,
    run=run,
)
