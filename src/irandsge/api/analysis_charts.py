"""The figure of each kind of analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from irandsge.api.labelled import chosen
from irandsge.report.figures.style import OTHER_FILL
from irandsge.report.model.content import Band, Chart, Line, Panel, Stack
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import Row, column, distinct

Names = str | Sequence[str] | None
_MOST_PANELS = 9
_STATUSES = ("determinate", "indeterminate", "explosive", "singular", "no_steady_state")


def chart_of(result: AnalysisResult, variables: Names = None) -> Chart | None:
    if result.kind not in _CHARTS:
        return None
    return replace(
        _CHARTS[result.kind](result, variables), warnings=[each["text"] for each in result.notices]
    )


def save_chart(result: AnalysisResult, out: Path) -> None:
    from irandsge.report.figures.figure_files import save_album
    from irandsge.report.wording.language import Language

    if chart := chart_of(result):
        save_album([chart], Language("en"), out)


def _by_variable(result: AnalysisResult, variables: Names) -> dict[str, list[Row]]:
    groups = result.tables[result.kind].groups("variable")
    if variables is None:
        variables = result.facts.get("shown") or list(groups)[:_MOST_PANELS]
    return {name: groups[name] for name in chosen(variables, list(groups), "variable")}


def _forecast(result: AnalysisResult, variables: Names) -> Chart:
    band, panels = f"{100 * result.facts['settings']['coverage']:g}% band", []
    for name, rows in _by_variable(result, variables).items():
        x, mean, low, high = (column(rows, each) for each in ("period", "mean", "low", "high"))
        layers: list[Band | Line] = [Band(x, low, high, band), Line(x, mean, "Mean")]
        unit = "Logarithm" if result.facts["loglinear"] else "Level"
        panels.append(Panel(name, layers, unit, "Period", "periods", zero_line=False))
    return Chart(
        "forecast", "Conditional forecast" if result.facts["settings"]["conditions"] else "Forecast", panels
    )


def _multipliers(result: AnalysisResult, variables: Names) -> Chart:
    labels, panels = {"cumulative": "Cumulative", "present_value": "Present value"}, []
    for name, rows in _by_variable(result, variables).items():
        x = column(rows, "horizon")
        lines = [Line(x, column(rows, key), labels[key], style, "marked") for style, key in enumerate(labels)]
        panels.append(Panel(name, lines, "For each unit spent", "Horizon", "periods"))
    return Chart("multipliers", f"Multipliers of {result.facts['settings']['spending']}", panels)


def _variance(result: AnalysisResult, variables: Names) -> Chart:
    """There are only so many fills, so the shocks that matter least share one."""
    groups, table, panels = _by_variable(result, variables), result.tables[result.kind], []
    shocks, x = distinct(table.rows, "shock"), np.array(distinct(table.rows, "horizon"), dtype=float)
    shares = np.nan_to_num([column(rows, "share").reshape(len(shocks), -1) for rows in groups.values()])
    ranked = np.argsort(-shares.sum(axis=(0, 2)), kind="stable") if groups else np.arange(0)
    for name, own in zip(groups, shares, strict=True):
        parts = [(shocks[i], fill, own[i]) for fill, i in enumerate(ranked[:OTHER_FILL])]
        if len(ranked) > OTHER_FILL:
            parts.append(("Other shocks", OTHER_FILL, own[ranked[OTHER_FILL:]].sum(axis=0)))
        panels.append(Panel(name, [Stack(x, parts)], "Percent", "Horizon", "periods"))
    return Chart("variance_by_horizon", "Shares of the variance of forecast errors", panels)


def _frontier(result: AnalysisResult, _: Names) -> Chart:
    (first, x), (second, y) = (
        (name, column(rows, "std")) for name, rows in _by_variable(result, None).items()
    )
    lines = [Line(x, y, "Best rules", 0, "marked")]
    if None not in (initial := result.facts["initial"]):
        lines.append(Line(np.array(initial[:1]), np.array(initial[1:]), "The model's rule", "ink", "rings"))
    panel = Panel(
        "", lines, f"Standard deviation of {second}", f"Standard deviation of {first}", zero_line=False
    )
    return Chart("frontier", "Volatility frontier", [panel])


def _determinacy(result: AnalysisResult, _: Names) -> Chart:
    """A shaded cell a point. With one parameter the cells make a strip."""
    names, rows = [*result.facts["parameters"], ""], result.tables["determinacy"].rows
    xs, ys = column(rows, "x"), np.nan_to_num(column(rows, "y"))
    across, up = (np.diff(np.unique(each)).max(initial=0) / 2 or 0.5 for each in (xs, ys))
    layers: list[Band | Line] = []
    seen = set()
    for (x, status), run in groupby(
        zip(xs, ys, rows, strict=True), lambda each: (each[0], each[2]["status"])
    ):
        heights = [y for _, y, _ in run]
        label = "" if status in seen else status.replace("_", " ").capitalize()
        low, high = np.full(2, heights[0] - up), np.full(2, heights[-1] + up)
        layers.append(
            Band(np.array([x - across, x + across]), low, high, label, _STATUSES.index(status), True)
        )
        seen.add(status)
    x, y = (np.array([result.facts["initial"].get(name, 0.0)]) for name in names[:2])
    layers.append(Line(x, y, "The model's rule", "ink", "rings"))
    panel = Panel("", layers, names[1], names[0], zero_line=False)
    return Chart("determinacy", "Where the rule is determinate", [panel])


_CHARTS: dict[str, Callable[[AnalysisResult, Names], Chart]] = {
    "forecast": _forecast,
    "multipliers": _multipliers,
    "variance_by_horizon": _variance,
    "frontier": _frontier,
    "determinacy": _determinacy,
}
