"""One model's figures, tables and page in one language."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_text
from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import MODEL, Planning, Request, Stage
from irandsge.stages.shared.pages import OF_MODELS, PAGE_FILES, begin, sites
from irandsge.stages.shared.series import SERIES

# Snakemake packs only a declared folder, and deletes that whole. So it is not `figures`, which users open.
_PACKED = ".figures"


def jobs(planning: Planning) -> Iterator[Request]:
    for name, model in planning.models.items():
        for wildcards, site in sites(planning, name):
            yield Request(wildcards | {"model": name}, site, {"results": [name], "series": model.series})


def run(job: Job, out: Path) -> None:
    from irandsge.report.publish import Wanted
    from irandsge.report.render import render_model

    site = begin(job, out)
    name, current = Path(job.folder).name, set(map(Path, job.input_paths))
    render_model(
        RESULTS, name, site.language, out, site.languages, current, site.pages, Wanted(**site.wanted)
    )
    write_text(out / _PACKED / "about.txt", "Copies of the main figures, for `snakemake --report`.\n")
    for figure in out.glob("figures/*.pdf"):
        shutil.copy(figure.with_suffix(".png"), out / _PACKED)


STAGE = Stage(
    rule="render_model",
    topic="report",
    subject="{site}/{model}",
    folder="results/{site}/{model}",
    inputs={"results": OF_MODELS, "series": SERIES},
    outputs={"page": "index.html", "workbook": "tables.xlsx", "word": "report.docx", "packed": f"{_PACKED}/"},
    may_write=PAGE_FILES,
    reported={"workbook": MODEL, "packed": MODEL},
    targets=("all", "report"),
    heavy=True,
    jobs=jobs,
    run=run,
)
