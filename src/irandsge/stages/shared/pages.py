"""What the stages that draw on all the others share."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from irandsge.base.files import write_text
from irandsge.base.schema import Strict
from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import Planning, Some

_EVALUATION = ("fit", "bayes_factors", "backtest")
OF_DATA = Some("series")
OF_MODELS = Some(
    "describe",
    "observe",
    "mode",
    # The checksums stand for its other files.
    *(f"posterior.{name}" for name in ("summary", "sample", "facts", "checksums")),
    "solve",
    "moments",
    "claims",
    "welfare",
    *_EVALUATION,
    "bands",
    "analysis",
)

# What is written beside any page.
PAGE_FILES = (
    "tables.xlsx",
    "tables/*.csv",
    "tables/*.tex",
    "figures/*.svg",
    "figures/*.pdf",
    "figures/*.png",
    "figures/narrow/*.svg",
)
_ASKED = "figures/.asked"


class Site(Strict):
    """The settings of a job that renders pages."""

    language: str
    languages: list[str]
    # Those of `oil` and `data` that have something to show. A model's page sees only its own model.
    pages: list[str]
    # The fields of `report.publish.Wanted`.
    wanted: dict[str, Any]
    models: list[str] = []


def sites(planning: Planning, page: str = "") -> Iterator[tuple[dict[str, str], Site]]:
    """Yield the wildcards and settings of the page in the folder `page`, in each language."""
    report = planning.config.report
    languages: list[str] = sorted(set(report.languages))
    pages = ["oil"] * any(model.description.oil_comparison for model in planning.models.values())
    pages += ["data"] * bool(planning.config.data.series)
    for language in languages:
        folder = "report" if language == "en" else f"report/{language}"
        files = _files_asked_for(RESULTS / folder / page, planning.named)
        wanted = report.model_dump(exclude={"languages"}) | {"files": files}
        yield {"site": folder}, Site(language=language, languages=languages, pages=pages, wanted=wanted)


def _files_asked_for(folder: Path, named: Sequence[str]) -> list[str]:
    """Return the figures' files that the command line asks of a page, or that an earlier one did.

    Such a file is made with its page from then on, so that it is never older than the results.
    """
    earlier = (folder / _ASKED).read_text("utf-8").splitlines() if (folder / _ASKED).is_file() else []
    missing = (path for path in map(Path, named) if path.suffix and not path.exists())
    new = [path.relative_to(folder).as_posix() for path in missing if path.is_relative_to(folder / "figures")]
    return sorted({*earlier, *new})


def begin(job: Job, out: Path) -> Site:
    """Return a job's settings, and note for later runs the files that were asked for."""
    site = Site(**job.settings)
    if files := site.wanted["files"]:
        write_text(out / _ASKED, "".join(f"{file}\n" for file in files))
    return site
