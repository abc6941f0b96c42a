"""The figure of each kind of analysis. `scenario` gives the language and the labels."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from irandsge.document.content import Band, Chart, Line, Panel, Stack
from irandsge.document.figures.style import OTHER_FILL
from irandsge.report.sections.outlook import history_chart, outlook_chart
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import column, distinct
from irandsge.views.scenario import ScenarioResults

_STATUSES = ("determinate", "indeterminate", "explosive", "singular", "no_steady_state")


def _multipliers(result: AnalysisResult, scenario: ScenarioResults, variables: Sequence[str]) -> Chart:
    language, label, panels = scenario.language, scenario.symbols.label, []
    for name in variables:
        rows = result.tables[result.kind].groups("variable")[name]
        lines: list[Line | Band] = [
            Line(
                column(rows, "horizon"), column(rows, key), language.term("multiplier", key), style, "marked"
            )
            for style, key in enumerate(("cumulative", "present_value"))
        ]
        if rows[0].get("cumulative_low"):
            x, low, high = (column(rows, each) for each in ("horizon", "cumulative_low", "cumulative_high"))
            lines.append(Band(x, low, high, language.say("band")))
        panels.append(
            Panel(
                label(name),
                lines,
                language.say("multiplier_axis"),
                language.say("analysis_horizon"),
                "periods",
            )
        )
    return Chart(
        "multipliers",
        language.say("multipliers_of", name=label(result.facts["settings"]["spending"])),
        panels,
    )


def _variance(result: AnalysisResult, scenario: ScenarioResults, variables: Sequence[str]) -> Chart:
    """There are only so many fills, so the shocks that matter least share one."""
    say, label, table, panels = scenario.language.say, scenario.symbols.label, result.tables[result.kind], []
    shocks, x = distinct(table.rows, "shock"), np.array(distinct(table.rows, "horizon"), dtype=float)
    groups = table.groups("variable")
    shares = np.nan_to_num([column(groups[name], "share").reshape(len(shocks), -1) for name in variables])
    ranked = np.argsort(-shares.sum(axis=(0, 2)), kind="stable") if variables else np.arange(0)
    for name, own in zip(variables, shares, strict=True):
        parts = [(label(shocks[i]), fill, own[i]) for fill, i in enumerate(ranked[:OTHER_FILL])]
        if len(ranked) > OTHER_FILL:
            parts.append((say("other_shocks"), OTHER_FILL, own[ranked[OTHER_FILL:]].sum(axis=0)))
        panels.append(
            Panel(label(name), [Stack(x, parts)], say("unit_percent"), say("analysis_horizon"), "periods")
        )
    return Chart("variance_by_horizon", say("analysis_variance"), panels)


def _frontier(result: AnalysisResult, scenario: ScenarioResults, _: Sequence[str]) -> Chart:
    say = scenario.language.say
    (first, x), (second, y) = (
        (say("std_of", name=scenario.symbols.label(name)), column(rows, "std"))
        for name, rows in result.tables[result.kind].groups("variable").items()
    )
    lines = [Line(x, y, say("best_rules"), 0, "marked")]
    if None not in (initial := result.facts["initial"]):
        lines.append(Line(np.array(initial[:1]), np.array(initial[1:]), say("own_rule"), "ink", "rings"))
    return Chart("frontier", say("analysis_frontier"), [Panel("", lines, second, first, zero_line=False)])


def _determinacy(result: AnalysisResult, scenario: ScenarioResults, _: Sequence[str]) -> Chart:
    """A shaded cell a point. With one parameter the cells make a strip."""
    language, names, rows = (
        scenario.language,
        [*result.facts["parameters"], ""],
        result.tables["determinacy"].rows,
    )
    xs, ys = column(rows, "x"), np.nan_to_num(column(rows, "y"))
    across, up = (np.diff(np.unique(each)).max(initial=0) / 2 or 0.5 for each in (xs, ys))
    layers: list[Band | Line] = []
    seen = set()
    for (x, status), run in groupby(
        zip(xs, ys, rows, strict=True), lambda each: (each[0], each[2]["status"])
    ):
        heights = [y for _, y, _ in run]
        label = "" if status in seen else language.term("determinacy", status)
        low, high = np.full(2, heights[0] - up), np.full(2, heights[-1] + up)
        layers.append(
            Band(np.array([x - across, x + across]), low, high, label, _STATUSES.index(status), True)
        )
        seen.add(status)
    x, y = (np.array([result.facts["initial"].get(name, 0.0)]) for name in names[:2])
    layers.append(Line(x, y, language.say("own_rule"), "ink", "rings"))
    first, second = map(scenario.symbols.label, names[:2])
    return Chart(
        "determinacy",
        language.say("analysis_determinacy"),
        [Panel("", layers, second, first, zero_line=False)],
    )


CHARTS: dict[str, Callable[[AnalysisResult, ScenarioResults, Sequence[str]], Chart]] = {
    "multipliers": _multipliers,
    "variance_by_horizon": _variance,
    "frontier": _frontier,
    "determinacy": _determinacy,
    "outlook": outlook_chart,
    "history": history_chart,
}
