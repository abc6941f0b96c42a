"""The report's entry points. They read result files and compute no economics."""

from collections.abc import Collection, Sequence
from pathlib import Path

from irandsge.document.wording.language import LANGUAGES, Language
from irandsge.report.pages.data import data_page
from irandsge.report.pages.front import front_page
from irandsge.report.pages.model import model_page
from irandsge.report.pages.oil import oil_page
from irandsge.report.publish import USUAL, PageLocation, Wanted, copy_assets, publish
from irandsge.results.tables import StoredTable
from irandsge.views.scenario import ModelResults, is_current

# Pages that a study may have nothing to put on.
OPTIONAL_PAGES = ("oil", "data")


def render_model(
    results: Path,
    model: str,
    language: str,
    out: Path,
    languages: Sequence[str] = LANGUAGES,
    current: Collection[Path] | None = None,
    pages: Sequence[str] = OPTIONAL_PAGES,
    wanted: Wanted = USUAL,
) -> None:
    """Write a model's index.html, report.docx, figures/, tables/ and tables.xlsx, for report/[fa/]MODEL/."""
    place = PageLocation(model, Language(language), languages, pages)
    page = model_page(ModelResults(results, model, place.language, current))
    publish([page], place, out, wanted, word=True, formats=["pdf", "narrow"])


def render_data(
    results: Path,
    language: str,
    out: Path,
    languages: Sequence[str] = LANGUAGES,
    pages: Sequence[str] = OPTIONAL_PAGES,
    wanted: Wanted = USUAL,
) -> None:
    """Write the data page and its files, for results/report/[fa/]data/."""
    place = PageLocation("data", Language(language), languages, pages)
    publish([data_page(results, place.language)], place, out, wanted, formats=["narrow"])


def render_index(
    results: Path,
    models: Sequence[str],
    language: str,
    out: Path,
    languages: Sequence[str] = LANGUAGES,
    current: Collection[Path] | None = None,
    pages: Sequence[str] = OPTIONAL_PAGES,
    wanted: Wanted = USUAL,
) -> None:
    """Write index.html, oil.html, their files and the font of all pages, for results/report/[fa/]."""
    place = PageLocation("", Language(language), languages, pages)
    read = [ModelResults(results, name, place.language, current) for name in models]
    ranked = StoredTable(results / "compare.csv").rows if is_current(results / "compare.csv", current) else []
    front = front_page(results, read, place.language, ranked, has_data="data" in pages)
    publish([front, oil_page(read, place.language)] if "oil" in pages else [front], place, out, wanted)
    copy_assets(out)
