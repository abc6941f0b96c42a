"""Figures of impulse responses and of perfect-foresight paths."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from irandsge.base.units import Unit
from irandsge.document.content import Band, Chart, Line, Panel, Section, Values
from irandsge.document.figures.style import COLOURS
from irandsge.document.rounding import NEGLIGIBLE
from irandsge.document.wording.language import Language
from irandsge.results.tables import Row, column
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of
from irandsge.views.titles import titled


class ShockSizes:
    """The shock's standard deviation in each scenario, and the factors that bring them to one size.

    That is the estimated size if there is one, so that its band is drawn as it is, and otherwise the first.
    """

    def __init__(self, scenarios: Sequence[ScenarioResults], shock: str) -> None:
        self.language = scenarios[0].language
        self.own = {each: size for each in scenarios if (size := each.shock_size(shock))}
        self.common = next((self.own[x] for x in sorted(self.own, key=lambda x: not x.has_bands)), 0.0)
        self.differ = any(not math.isclose(size, self.common) for size in self.own.values())
        self.swept = self.differ and self._is_swept()
        self.scales = {
            each: self.common / size
            for each, size in self.own.items()
            if not self.swept and not math.isclose(size, self.common)
        }

    def _is_swept(self) -> bool:
        """Whether these are the points of a sweep over the size itself, or over the variance."""
        sweep, *others = {each.entry.get("sweep") for each in self.own}
        if not sweep or others:
            return False
        points = [
            (size, abs(each.entry["parameters"][each.description["sweeps"][sweep]["parameter"]]))
            for each, size in self.own.items()
        ]
        ratios = ([setting / size**power for size, setting in points] for power in (1, 2))
        return any(math.isclose(min(each), max(each), rel_tol=1e-6) for each in ratios)

    def _written(self, size: float) -> str:
        return self.language.digits(f"{size:.3g}")

    def details(self, scenario: ScenarioResults) -> list[str]:
        """Return a scenario's size of shock for the legend, which goes wherever the figure goes."""
        if scenario in self.scales:
            return [self.language.say("shock_scaled", size=self._written(self.common))]
        if self.differ and scenario in self.own:
            return [self.language.say("shock_size", size=self._written(self.own[scenario]))]
        return []

    def caption(self) -> str:
        say, size = self.language.say, self._written(self.common)
        if not self.scales:
            return (
                say("responses_caption", size=size)
                if self.own and not self.swept
                else say("responses_caption_unsized")
            )
        own = (say("qualified", name=self._written(x), detail=each.title) for each, x in self.own.items())
        parts = [say("responses_caption_scaled", size=size, sizes=self.language.join(own))]
        parts += [say("scaled_bands")] * any(each.has_bands for each in self.scales)
        parts += [say("scaled_beyond_first_order")] * any(
            x.solution.get("order") in (2, 3) for x in self.scales
        )
        return " ".join(parts)


# How many lines of a long sweep the legend names.
NAMED_SHADES = 5


def response(scenario: ScenarioResults, shock: str, variable: str) -> Values:
    """The deviation from the steady state in the variable's own units; empty if the scenario has none."""
    return column(scenario.solved.tables.irf.responses(shock, variable), "value")


def posterior_response(rows: Sequence[Row], statistic: str, unit: Unit) -> Values:
    """Return a statistic of the responses. Percentages are of each draw's own steady state."""
    if unit.relative and rows[0].get(f"percent_{statistic}"):
        return column(rows, f"percent_{statistic}")
    return column(rows, statistic) * unit.factor


def _panel(
    scenarios: Sequence[ScenarioResults],
    shock: str,
    variable: str,
    legend: Sequence[tuple[str, str]],
    scales: Mapping[ScenarioResults, float],
) -> Panel:
    first = scenarios[0]
    having = [each for each in scenarios if variable in each.symbols.variables] or [first]
    units = {each: each.symbols.unit(variable) for each in having}
    if len({unit.name for unit in units.values()}) > 1:
        # A steady state of zero in one scenario leaves only levels to compare.
        units = dict.fromkeys(having, Unit("level", 1.0))
    # A posterior may keep more periods than the model's file asks for.
    periods = min(filter(None, (len(response(each, shock, variable)) for each in having)), default=None)
    layers: list[Line | Band] = []
    for style, (scenario, (label, band)) in enumerate(zip(scenarios, legend, strict=True)):
        if scenario not in units:
            continue
        path = response(scenario, shock, variable)[:periods] * units[scenario].factor
        scale = scales.get(scenario, 1.0)
        if rows := scenario.posterior_responses(shock, variable)[:periods]:
            low, high = (posterior_response(rows, end, units[scenario]) for end in ("low", "high"))
            layers.append(Band(column(rows, "period"), scale * low, scale * high, band, style))
            path = posterior_response(rows, "median", units[scenario])
        if len(path):
            layers.append(Line(np.arange(1.0, len(path) + 1), scale * path, label, style))
    symbols = having[0].symbols
    return Panel(
        symbols.label(variable), layers, symbols.axis(units[having[0]]), first.period_label, "periods"
    )


def _legend(scenarios: Sequence[ScenarioResults], sizes: ShockSizes) -> list[tuple[str, str]]:
    """The labels of each scenario's line and band."""
    language, say = scenarios[0].language, scenarios[0].language.say
    labels = []
    for each in scenarios:
        details = [say("median")] * each.has_bands + sizes.details(each)
        line = say("qualified", name=each.title, detail=language.join(details)) if details else each.title
        if len(scenarios) == 1:
            line = say("posterior_median") if each.has_bands else ""
        phrase = "posterior_bands" if sum(x.has_bands for x in scenarios) > 1 else "posterior_band"
        labels.append((line, say(phrase, percent=each.percent)))
    return labels


def _shaded(chart: Chart, scenarios: Sequence[ScenarioResults]) -> Chart:
    """Shade a sweep with more points than there are colours from dark to light, and name a few lines."""
    sweep, *others = {each.entry.get("sweep") for each in scenarios}
    if not sweep or others or len(scenarios) <= len(COLOURS):
        return chart
    parameter = scenarios[0].description["sweeps"][sweep]["parameter"]
    # A line's style is the place of its scenario.
    order = sorted(range(len(scenarios)), key=lambda i: scenarios[i].entry["parameters"][parameter])
    ranks: dict[object, int] = {place: rank for rank, place in enumerate(order)}
    named = np.linspace(0, len(order) - 1, NAMED_SHADES).round()

    def shaded(panel: Panel) -> Panel:
        lines = {ranks[each.style]: each for each in panel.layers if isinstance(each, Line)}
        graded = [
            replace(line, shade=rank / (len(order) - 1), label=line.label if rank in named else "")
            for rank, line in sorted(lines.items())
        ]
        # So many bands would hide the lines.
        return replace(panel, layers=graded)

    note = scenarios[0].language.say("shades_caption", count=len(order))
    return replace(chart, panels=list(map(shaded, chart.panels)), caption=f"{chart.caption} {note}")


def response_chart(
    name: str, scenarios: Sequence[ScenarioResults], shock: str, variables: Sequence[str], title: str = ""
) -> Chart:
    """A panel a variable and a line a scenario; an estimated scenario has its posterior median and band."""
    language, sizes = scenarios[0].language, ShockSizes(scenarios, shock)
    legend = _legend(scenarios, sizes)
    panels = [_panel(scenarios, shock, variable, legend, sizes.scales) for variable in variables]
    owner = next((each for each in scenarios if shock in each.symbols.shocks), scenarios[0])
    title = title or language.say("responses_to", shock=owner.symbols.shock_label(shock))
    panels = [panel for panel in panels if panel.layers]
    notes = dict.fromkeys(each.symbols.unit_note(variables) for each in scenarios)
    caption = f"{sizes.caption()} {next(iter(notes)) if len(notes) == 1 else ''}".strip()
    return _shaded(Chart(name, title, panels, caption, marks_of(scenarios)), scenarios)


def _moves(panel: Panel) -> bool:
    paths = (x for each in panel.layers for x in ([each.low, each.high] if isinstance(each, Band) else []))
    lines = (each.y for each in panel.layers if isinstance(each, Line))
    return any((np.abs(each) > 100 * NEGLIGIBLE).any() for each in (*lines, *paths))


def _without_flat_panels(chart: Chart, language: Language) -> Chart:
    """Drop the panels in which nothing moves. If that is all of them they stay, since it is the news."""
    moving, flat = [x for x in chart.panels if _moves(x)], [x.title for x in chart.panels if not _moves(x)]
    if not (moving and flat):
        return chart
    note = language.say("no_response", names=language.join(flat, clauses=True))
    return replace(chart, panels=moving, caption=f"{chart.caption} {note}")


def key_figure(model: ModelResults) -> tuple[str, Sequence[str]]:
    """The shock and variables of the figure marked `key`, or else of the first that the model has."""
    figures = sorted(model.description.get("figures", {}).values(), key=lambda each: not each["key"])
    if figures:
        return figures[0]["shock"], figures[0]["variables"]
    return next(iter(model.main[-1].shocks), ""), model.variables


def declared_chart(model: ModelResults, name: str, figure: Mapping[str, Any]) -> Chart:
    """A figure that the model's description asks for."""
    names = (
        model.description["sweeps"][figure["sweep"]]["scenarios"] if figure["sweep"] else figure["scenarios"]
    )
    scenarios = [model.scenarios[each] for each in names if each in model.scenarios]
    if list(names) == ["paper", "data"]:
        scenarios = model.main
    title = model.language.pick(figure["title"])
    return response_chart(f"irf_{name}", scenarios or model.main, figure["shock"], figure["variables"], title)


def shock_chart(
    scenarios: Sequence[ScenarioResults], shock: str, variables: Sequence[str], name: str = "shock"
) -> Chart:
    chart = response_chart(f"{name}_{shock}", scenarios, shock, variables)
    return _without_flat_panels(chart, scenarios[0].language)


def path_chart(name: str, scenarios: Sequence[ScenarioResults], variables: Sequence[str]) -> Chart:
    """Perfect-foresight paths, in levels: there may be two steady states to deviate from."""
    first, panels = scenarios[0], []
    for variable in variables:
        lines = [
            Line(
                column(rows, "period"), column(rows, "value"), each.title if len(scenarios) > 1 else "", style
            )
            for style, each in enumerate(scenarios)
            if (rows := each.solved.tables.path.groups("variable").get(variable))
        ]
        if lines:
            values = np.concatenate([line.y for line in lines])
            crosses = bool(values.min() <= 0 <= values.max()) or math.isclose(values.min(), 0, abs_tol=1e-9)
            unit = first.language.say("level")
            panels.append(
                Panel(first.symbols.label(variable), lines, unit, first.period_label, "periods", crosses)
            )
    key = "surprise_paths" if any("regimes" in each.solved.extras for each in scenarios) else "paths"
    title, caption = first.language.say(key), first.language.say(f"{key}_caption")
    return _shaded(Chart(name, title, panels, caption, marks_of(scenarios)), scenarios)


def _undrawn(model: ModelResults) -> Iterator[tuple[str, str, list[ScenarioResults]]]:
    """(name, title, scenarios) of each sweep, and each scenario with its parent, that no figure shows."""
    figures = model.description.get("figures", {}).values()
    for name, sweep in model.description.get("sweeps", {}).items():
        if not any(figure["sweep"] == name for figure in figures):
            varied = model.language.say("varying", name=model.paper.symbols.label(sweep["parameter"]))
            title = model.language.pick(sweep["title"]) or varied
            yield name, title, [model.scenarios[each] for each in sweep["scenarios"]]
    drawn = {
        "paper",
        model.lead.name if model.lead else "data",
        *(
            name
            for x in figures
            if not x["sweep"] and x["scenarios"] != ["paper", "data"]
            for name in x["scenarios"]
        ),
    }
    for name, scenario in model.scenarios.items():
        if name not in drawn and not scenario.entry.get("sweep"):
            title = model.language.say(
                "about", subject=model.language.say("scenario"), message=scenario.title
            )
            yield (
                name,
                title,
                [model.scenarios.get(scenario.entry.get("extends") or "", model.paper), scenario],
            )


def overlay_sections(model: ModelResults) -> Iterator[Section]:
    """Yield the figures of each scenario or sweep for which nobody declared one.

    The shocks are those of the model's figures, or all of them if it has none.
    """
    figures = model.description.get("figures", {}).values()
    for name, title, scenarios in _undrawn(model):
        subject = title if scenarios[-1].entry.get("sweep") else scenarios[-1].title
        active = scenarios[-1].shocks
        cases: dict[str, Sequence[str]] = {}
        for figure in (each for each in figures if each["shock"] in active):
            cases.setdefault(figure["shock"], figure["variables"])
        cases = cases or dict.fromkeys(scenarios[-1].listed_shocks(), model.variables)
        charts = [shock_chart(scenarios, x, variables, f"overlay_{name}") for x, variables in cases.items()]
        charts.append(path_chart(f"overlay_{name}_paths", scenarios, model.variables))
        charts = [titled(each, subject, model.language) for each in charts]
        yield Section(title, charts, folded=not scenarios[-1].entry.get("sweep"))
