"""The report's entry points. They read result files and compute no economics."""

from collections.abc import Sequence
from pathlib import Path

from irandsge.report.language import LANGUAGES, Language
from irandsge.report.scenario import ModelResults, Scenario


def render_model(
    results: Path, model: str, language: str, out: Path, languages: Sequence[str] = LANGUAGES
) -> None:
    """Write a model's index.html, figures/, tables/ and tables.xlsx, for results/report/[fa/]MODEL/."""
    from irandsge.report.model_page import model_page
    from irandsge.report.publish import Place, publish

    place = Place(model, Language(language), languages)
    publish([model_page(ModelResults(results, model, place.language))], place, out)


def render_data(results: Path, language: str, out: Path, languages: Sequence[str] = LANGUAGES) -> None:
    """Write the data page and its files, for results/report/[fa/]data/."""
    from irandsge.report.data_page import data_page
    from irandsge.report.publish import Place, publish

    place = Place("data", Language(language), languages)
    publish([data_page(results, place.language)], place, out)


def render_index(
    results: Path, models: Sequence[str], language: str, out: Path, languages: Sequence[str] = LANGUAGES
) -> None:
    """Write index.html, oil.html, their files and the font of all pages, for results/report/[fa/]."""
    from irandsge.report.front_page import front_page
    from irandsge.report.oil_page import oil_page
    from irandsge.report.publish import Place, copy_assets, publish

    place = Place("", Language(language), languages)
    read = [ModelResults(results, name, place.language) for name in models]
    publish([front_page(results, read, place.language), oil_page(read, place.language)], place, out)
    copy_assets(out)


def render_solution(folder: Path) -> None:
    """Add figures/ to the output of `irandsge solve`."""
    from irandsge.report.figure_files import save_album
    from irandsge.report.standalone import solution_charts

    scenario = Scenario(folder, Language("en"))
    save_album(solution_charts(scenario), scenario.language, folder / "figures")


def render_posterior(folder: Path) -> None:
    """Add figures/ to the output of `irandsge estimate`."""
    from irandsge.report.figure_files import save_album
    from irandsge.report.standalone import posterior_charts

    scenario = Scenario(folder, Language("en"), posterior_only=True)
    save_album(posterior_charts(scenario), scenario.language, folder / "figures")
