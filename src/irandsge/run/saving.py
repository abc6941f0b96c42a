"""Writing a result into a folder of the user's, with its figures if they are wanted."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from irandsge.errors import UserError
from irandsge.modfile.model import AT_A_POINT
from irandsge.results.analysis import AnalysisResult
from irandsge.results.folder import FORMAT_VERSION, written_together
from irandsge.results.posterior import PosteriorResult
from irandsge.results.result import Result
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import ResultTable

# The kinds of result that a file's commands give beside solutions, posteriors and analyses.
COMMAND_KINDS = ("estimates", "unsolved", *AT_A_POINT)


def command_result(kind: str, facts: Mapping[str, Any], tables: Mapping[str, ResultTable]) -> AnalysisResult:
    return AnalysisResult({"format_version": FORMAT_VERSION, "kind": kind, **facts}, tables)


def save(result: Result | AnalysisResult, folder: Path, figures: bool = False) -> None:
    """Write the result's files in place of the last result that was written there. Other files stay."""
    if isinstance(result, PosteriorResult) and PosteriorResult.stored(folder).facts not in ({}, result.facts):
        raise UserError("another posterior is stored here", file=folder, remedy="Name a new folder.")
    facts = result.FACTS if isinstance(result, Result) else f"{result.kind}.json"
    with written_together(folder, last=facts) as scratch:
        result.write_files(scratch)
        if figures:
            draw(result, scratch)


def draw(result: Result | AnalysisResult, folder: Path) -> None:
    """Write `folder/figures/`, if the result has figures."""
    from irandsge.report.standalone import render_history, render_posterior, render_solution

    if isinstance(result, SolutionResult):
        render_solution(result, folder)
    elif isinstance(result, PosteriorResult):
        render_posterior(result, folder)
    elif isinstance(result, AnalysisResult) and result.kind not in COMMAND_KINDS:
        from irandsge.analyses.presentation import standalone
        from irandsge.document.figures.figure_files import save_album

        if chart := (show := standalone(result)).own_chart():
            save_album([chart], show.language, folder / "figures")
    elif isinstance(result, AnalysisResult) and "smoothed_variables" in result.tables:
        render_history(result.facts, result.tables, folder)
