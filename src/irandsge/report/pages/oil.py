"""The models' responses to one and the same oil shock."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irandsge.document.cells import fixed
from irandsge.document.content import (
    Block,
    Cell,
    Chart,
    Column,
    Line,
    Messages,
    Page,
    Panel,
    Section,
    Table,
    Values,
)
from irandsge.document.wording.language import Language
from irandsge.report.sections.responses import response
from irandsge.views.scenario import ModelResults, ScenarioResults

# Oil revenue is this many percent above its steady state, on average over the first year.
SHOCK_PERCENT = 10
YEARS = 6
ROLES = ("oil", "output", "consumption", "investment", "inflation")


@dataclass(frozen=True)
class OilResponse:
    """Paths by role, in percent, with inflation in percentage points at an annual rate."""

    model: ModelResults
    scenario: ScenarioResults
    style: int
    per_year: int
    paths: dict[str, Values]

    def years(self, role: str) -> Values:
        """The middle of each period, counted from the shock."""
        return (np.arange(len(self.paths[role])) + 0.5) / self.per_year


def oil_response(model: ModelResults, scenario: ScenarioResults, style: int) -> OilResponse | None:
    """The response to an oil shock; None unless the shock moves oil revenue by a known percentage."""
    names = model.description["oil_comparison"]
    per_year = 4 if model.description["frequency"] == "quarterly" else 1
    paths = {}
    for role in ROLES:
        unit, path = scenario.symbols.unit(names[role]), response(scenario, names["shock"], names[role])
        if len(path) >= per_year and unit.name != "level":
            paths[role] = path[: YEARS * per_year] * unit.factor * (per_year if role == "inflation" else 1)
    if "oil" not in paths or abs(first_year := paths["oil"][:per_year].mean()) < 1e-9:
        return None
    scaled = {role: path * SHOCK_PERCENT / first_year for role, path in paths.items()}
    return OilResponse(model, scenario, style, per_year, scaled)


def _marks(responses: Sequence[OilResponse], language: Language) -> list[str]:
    marks = [(each.model.title, mark) for each in responses for mark in each.scenario.marks]
    marks += [
        (each.model.title, language.say("oil_second_order"))
        for each in responses
        if each.scenario.solution.get("order") in (2, 3)
    ]
    return [language.say("about", subject=title, message=mark) for title, mark in marks]


def _chart(name: str, title: str, responses: Sequence[OilResponse], language: Language) -> Chart:
    say, panels = language.say, []
    for role in (*ROLES[1:], "oil"):
        lines = [
            Line(
                x.years(role), x.paths[role], x.model.title, x.style, "marked" if x.per_year == 1 else "line"
            )
            for x in responses
            if role in x.paths
        ]
        unit = say("unit_points" if role == "inflation" else "unit_percent")
        panels += [Panel(say(f"role_{role}"), lines, unit, say("years_after"))] if lines else []
    caption = say("oil_caption", percent=SHOCK_PERCENT)
    return Chart(f"oil_{name}", title, panels, caption, _marks(responses, language), columns=2)


def _table(name: str, title: str, responses: Sequence[OilResponse], language: Language) -> Table:
    say = language.say

    def year_mean(each: OilResponse, role: str, year: int) -> float | None:
        periods = each.paths.get(role, np.empty(0))[(year - 1) * each.per_year : year * each.per_year]
        return float(periods.mean()) if len(periods) == each.per_year else None

    cases = [(role, year) for role in ROLES[1:] for year in (1, 3)]
    rows: list[list[Cell]] = [
        [each.model.title, *(fixed(year_mean(each, role, year), 2) for role, year in cases)]
        for each in responses
    ]
    columns = [Column(say("model"), "label")]
    columns += [Column(say("year_number", number=year), group=say(f"role_{role}")) for role, year in cases]
    caption = say("oil_table_caption", percent=SHOCK_PERCENT)
    return Table(f"oil_{name}", title, columns, rows, caption, _marks(responses, language))


def _variables_table(models: Sequence[ModelResults], language: Language) -> Table:
    say = language.say
    rows = [
        [
            each.title,
            language.term("frequency", each.description["frequency"]),
            *(each.paper.symbols.label(each.description["oil_comparison"][role]) for role in ROLES),
        ]
        for each in models
    ]
    columns = [Column(say("model"), "label"), Column(say("frequency"), "short")]
    columns += [Column(say(f"role_{role}"), "short") for role in ROLES]
    return Table("oil_variables", say("oil_variables"), columns, rows, say("oil_variables_caption"))


def _on_data(model: ModelResults) -> ScenarioResults | None:
    lead = model.lead if model.lead and model.lead.entry.get("ratios") == "data" else None
    return lead or model.scenarios.get("data")


def oil_page(models: Sequence[ModelResults], language: Language) -> Page:
    say = language.say
    declared = [each for each in models if each.description.get("oil_comparison")]
    sections: list[Block] = []
    shown: set[str] = set()
    for name in ("paper", "data") if any(len(each.main) > 1 for each in declared) else ("paper",):
        chosen = ((each, each.paper if name == "paper" else _on_data(each)) for each in declared)
        found = (oil_response(each, x, style) for style, (each, x) in enumerate(chosen) if x)
        responses = [each for each in found if each]
        shown |= {each.model.name for each in responses if len(each.paths) == len(ROLES)}
        title = say("about", subject=say("oil_title"), message=say(f"scenario_{name}"))
        blocks: list[Block] = [
            _chart(name, title, responses, language),
            _table(name, title, responses, language),
        ]
        sections.append(Section(say(f"scenario_{name}"), blocks, name))
    sections.append(Section(say("oil_variables"), [_variables_table(declared, language)], "variables"))
    notes = [say("oil_incomplete", model=each.title) for each in declared if each.name not in shown]
    notes += [say("oil_undeclared", model=each.title) for each in models if each not in declared]
    return Page(say("nav_oil"), [*sections, Messages(notes, "note")], [say("oil_lead")], "oil.html")
