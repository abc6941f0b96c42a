"""The report's entry points. They read result files and compute no economics."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from irandsge.document.wording.language import LANGUAGES, Language
from irandsge.report.publish import USUAL, PageLocation, Wanted, copy_assets, publish
from irandsge.results.posterior import PosteriorResult, PosteriorTables
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import ResultTable, StoredTable
from irandsge.views.scenario import ModelResults, ScenarioResults, is_current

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
    from irandsge.report.pages.model import model_page

    place = PageLocation(model, Language(language), languages, pages)
    publish(
        [model_page(ModelResults(results, model, place.language, current))], place, out, wanted, word=True, formats=["pdf", "narrow"]
    )


def render_data(
    results: Path,
    language: str,
    out: Path,
    languages: Sequence[str] = LANGUAGES,
    pages: Sequence[str] = OPTIONAL_PAGES,
    wanted: Wanted = USUAL,
) -> None:
    """Write the data page and its files, for results/report/[fa/]data/."""
    from irandsge.report.pages.data import data_page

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
    from irandsge.report.pages.front import front_page
    from irandsge.report.pages.oil import oil_page

    place = PageLocation("", Language(language), languages, pages)
    read = [ModelResults(results, name, place.language, current) for name in models]
    ranked = StoredTable(results / "compare.csv").rows if is_current(results / "compare.csv", current) else []
    front = front_page(results, read, place.language, ranked, has_data="data" in pages)
    publish([front, oil_page(read, place.language)] if "oil" in pages else [front], place, out, wanted)
    copy_assets(out)


def render_solution(solution: SolutionResult, out: Path) -> None:
    """Write figures/ for a command's solution."""
    from irandsge.document.figures.figure_files import save_album
    from irandsge.report.standalone import solution_charts

    scenario = ScenarioResults("", Language("en"), solved=solution)
    save_album(solution_charts(scenario), scenario.language, out / "figures")


def render_posterior(posterior: PosteriorResult, out: Path) -> None:
    """Write figures/ for a command's posterior."""
    from irandsge.document.figures.figure_files import save_album
    from irandsge.report.standalone import posterior_charts

    scenario = ScenarioResults("", Language("en"), posterior=posterior)
    save_album(posterior_charts(scenario), scenario.language, out / "figures")


def render_history(facts: dict[str, Any], tables: Mapping[str, ResultTable], out: Path) -> None:
    """Write figures/ for a command that smooths the data at one point, from tables like a posterior's."""
    from irandsge.document.figures.figure_files import save_album
    from irandsge.report.standalone import history_charts

    own = {name: tables.get(name, StoredTable()) for name in PosteriorResult.table_files()}
    history = PosteriorResult(
        facts | {"converged": True}, PosteriorTables(**own | {"forecast": StoredTable()})
    )
    scenario = ScenarioResults("", Language("en"), posterior=history)
    save_album(history_charts(scenario), scenario.language, out / "figures")
