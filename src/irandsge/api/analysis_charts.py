"""The figure of an analysis that was made in Python or by a command."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from irandsge.api.labelled import chosen
from irandsge.document.content import Band, Chart, Line, Panel
from irandsge.document.wording.language import Language
from irandsge.report.sections.analysis_charts import CHARTS
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import column
from irandsge.views.scenario import ScenarioResults

_MOST_PANELS = 9


def chart_of(result: AnalysisResult, variables: str | Sequence[str] | None = None) -> Chart | None:
    if (draw := {**CHARTS, "forecast": _forecast}.get(result.kind)) is None:
        return None
    known = [] if result.kind == "determinacy" else list(result.tables[result.kind].groups("variable"))
    if variables is None or result.kind in ("frontier", "determinacy"):
        variables = result.facts.get("shown") or known[:_MOST_PANELS]
    chart = draw(result, ScenarioResults("", Language("en")), chosen(variables, known, "variable"))
    return replace(chart, warnings=[each["text"] for each in result.notices])


def save_chart(result: AnalysisResult, out: Path) -> None:
    from irandsge.document.figures.figure_files import save_album

    if chart := chart_of(result):
        save_album([chart], Language("en"), out)


def _forecast(result: AnalysisResult, _: ScenarioResults, variables: Sequence[str]) -> Chart:
    band, panels = f"{100 * result.facts['settings']['coverage']:g}% band", []
    for name in variables:
        rows = result.tables["forecast"].groups("variable")[name]
        x, mean, low, high = (column(rows, each) for each in ("period", "mean", "low", "high"))
        layers: list[Band | Line] = [Band(x, low, high, band), Line(x, mean, "Mean")]
        unit = "Logarithm" if result.facts["loglinear"] else "Level"
        panels.append(Panel(name, layers, unit, "Period", "periods", zero_line=False))
    return Chart(
        "forecast", "Conditional forecast" if result.facts["settings"]["conditions"] else "Forecast", panels
    )
