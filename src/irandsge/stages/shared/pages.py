"""What the stages that draw on all the others share."""

from collections.abc import Iterator

from irandsge.base.schema import Strict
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


class Site(Strict):
    """One language's report."""

    language: str
    languages: list[str]
    # Those of `oil` and `data` that have something to show. A model's page sees only its own model.
    pages: list[str]
    models: list[str] = []


def sites(planning: Planning) -> Iterator[tuple[dict[str, str], Site]]:
    """With the wildcards of each."""
    languages: list[str] = sorted(set(planning.config.report.languages))
    pages = ["oil"] * any(each.description.oil_comparison for each in planning.models.values())
    pages += ["data"] * bool(planning.config.data.series)
    for language in languages:
        folder = "report" if language == "en" else f"report/{language}"
        yield {"site": folder}, Site(language=language, languages=languages, pages=pages)
