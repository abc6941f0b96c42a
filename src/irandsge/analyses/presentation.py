"""How the result of an analysis is shown: in Python, and as a section of a model's page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from irandsge.analyses.registry import declared, maker_of
from irandsge.document.content import Block, Chart, Column, Paragraph, Section, Table
from irandsge.document.wording.language import Language
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import Row, value
from irandsge.views.cautions import in_words
from irandsge.views.scenario import MOST_VARIABLES, ModelResults, ScenarioResults, marks_of
from irandsge.views.titles import titled

if TYPE_CHECKING:
    import pandas as pd


class Presentation:
    """The base of `Show`, in each analysis's show.py, which overrides what it needs."""

    # In Python: the line above the table, and the columns that label its rows.
    heading = ""
    index: Sequence[str] = ()

    def __init__(self, name: str, result: AnalysisResult, scenarios: Sequence[ScenarioResults]) -> None:
        """`scenarios` are the one asked about, which gives the language and labels, and then its others."""
        self.name, self.result, self.scenarios, self.scenario = name, result, scenarios, scenarios[0]
        self.facts, self.tables, self.table = result.facts, result.tables, result.tables[result.kind]
        self.language = self.scenario.language
        self.say, self.label = self.language.say, self.scenario.symbols.label

    @property
    def title(self) -> str:
        """The phrase `analysis_NAME` of its words.toml."""
        return self.language.term("analysis", self.name)

    def frame(self) -> "pd.DataFrame":
        """Return the labelled table that Python gives as `.table`."""
        long, index = self.table.frame(), list(self.index)
        if long.empty or not index:
            return long
        return long.set_index(index).sort_index(level=index[:-1] or None, sort_remaining=False)

    def printed(self) -> tuple[str, "pd.DataFrame"]:
        """Return the heading and the table that Python prints."""
        return self.heading or self.title, self.frame()

    def chart(self, variables: Sequence[str]) -> Chart | None:
        """Return the figure that Python gives as `.plot()`, if there is one."""
        return None

    def blocks(self, variables: Sequence[str]) -> Sequence[Chart | Table | None]:
        """Return the figures and tables of its section of the report."""
        return [self.chart(variables)]

    def own_chart(self, variables: Sequence[str] | None = None) -> Chart | None:
        """Return the figure on its own, with the result's notices; by default of the first nine variables."""
        if variables is None:
            variables = self.facts.get("shown") or self.variables()[:MOST_VARIABLES]
        chart = self.chart(variables)
        return chart and replace(chart, warnings=[notice["text"] for notice in self.result.notices])

    def variables(self) -> list[str]:
        """Return those that the result has rows for."""
        return list(self.table.groups("variable")) if "variable" in next(iter(self.table.rows), ()) else []

    def default_variables(self, model: ModelResults) -> list[str]:
        """Return those that the report shows if the config names none."""
        known = self.variables()
        return [name for name in model.variables if name in known]

    def notice(self, notice: Mapping[str, Any]) -> str:
        return in_words(notice, self.scenario)

    def subject(self, model: ModelResults, name: str) -> str:
        """Return what tells the analysis `name` from the others of its kind; empty if it needs nothing."""
        entries = model.description["analyses"]
        alike = [entries[key]["scenario"] for key, x in model.analyses.items() if x.kind == self.result.kind]
        if len(alike) == 1:
            return ""
        return self.scenario.title if alike.count(self.scenario.name) == 1 else self.language.name(name)

    def section(self, model: ModelResults, name: str) -> Section:
        """Return the section of the analysis that the config calls `name`."""
        language, entry = self.language, model.description["analyses"][name]
        subject = language.pick(entry["title"]) or self.subject(model, name)
        title = self.say("about", subject=self.title, message=subject) if subject else self.title
        notices = [self.notice(notice) for notice in self.result.notices]
        if self.facts.get("left_out"):
            return Section(title, [Paragraph(text) for text in notices])
        warnings = [*marks_of(self.scenarios), *notices]
        blocks: list[Block] = [
            replace(titled(block, subject, language), name=f"analysis_{name}_{block.name}", warnings=warnings)
            for block in self.blocks(entry["variables"] or self.default_variables(model))
            if block
        ]
        opening = [self.say("analysis_of", scenario=self.scenario.title), self._parameters_used()]
        text = " ".join(filter(None, [*opening, language.pick(entry["note"])]))
        return Section(subject if entry["title"] else title, [Paragraph(text), *blocks])

    def _parameters_used(self) -> str:
        if declared()[self.name].needs == "estimates":
            return ""
        if self.facts.get("draws"):
            return self.say("analysis_bands", count=self.facts["draws"])
        said = any(notice["code"] == "no_bands" for notice in self.result.notices)
        return self.say("analysis_at_mean") if self.scenario.estimates and not said else ""

    def interval(self, row: Row, key: str, decimals: int | None = None) -> str:
        """Return the band of one of a row's `banded` columns; empty unless there were posterior draws."""
        low, high, number = value(row, f"{key}_low"), value(row, f"{key}_high"), self.language.number
        if low is None or high is None:
            return ""
        return self.say("from_to", low=number(low, decimals), high=number(high, decimals))

    def with_interval(self, title: str, group: str = "") -> list[Column]:
        """Return a column of numbers, and one for their intervals."""
        return [Column(title, group=group), Column(self.say("interval", percent=90), group=group)]


def presented(result: AnalysisResult, scenarios: Sequence[ScenarioResults]) -> Presentation:
    """Return the `Show` of the analysis that made this result."""
    if (name := maker_of(result.kind)) is None:
        cause = f"a result of the kind '{result.kind}' has no labelled table or figure"
        raise UserError(cause, remedy="Read its CSV files, or its `tables`.")
    return _show(name).Show(name, result, scenarios)


def standalone(result: AnalysisResult) -> Presentation:
    """Return the `Show` of a result that is no part of a study: in English, with symbols for labels."""
    return presented(result, [ScenarioResults("", Language("en"))])


def section_blocks(model: ModelResults, section: str) -> list[Block]:
    """Return what the analyses put in a section of a model's page.

    Those of the config come first, in its order. Then comes each `blocks(model)` of a show.py.
    """
    names = [name for name, analysis in declared().items() if analysis.section == section]
    blocks: list[Block] = []
    for name, result in model.analyses.items():
        if (key := maker_of(result.kind)) and key in names:
            entry = model.description["analyses"][name]
            scenarios = [entry["scenario"], *declared()[key].others(entry[key], entry["against"])]
            blocks.append(presented(result, [model.scenarios[x] for x in scenarios]).section(model, name))
    return blocks + [x for show in map(_show, names) if hasattr(show, "blocks") for x in show.blocks(model)]


def _show(name: str) -> ModuleType:
    return import_module(f"irandsge.analyses.{name}.show")
