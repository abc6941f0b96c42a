"""A model's results and those of its scenarios, as one language shows them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from irandsge.base.names import stderr_of
from irandsge.document.wording.language import Language
from irandsge.results.analysis import AnalysisResult
from irandsge.results.fit import FitResult
from irandsge.results.folder import CHECKSUMS, Folder, read_facts
from irandsge.results.posterior import PosteriorResult
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import Row, flag, value
from irandsge.views.symbols import Symbols

# How many variables a figure shows when we choose them, and when the model's file does.
MOST_VARIABLES, MOST_LISTED = 9, 24
# Over all shocks; more would keep `irandsge solve` waiting for its figures.
MOST_SHOCKS, MOST_PANELS = 20, 120


class ScenarioResults:
    """A solution and its posterior, either of which may be empty. A command's output has no `entry`."""

    def __init__(
        self,
        name: str,
        language: Language,
        solved: SolutionResult | None = None,
        posterior: PosteriorResult | None = None,
        files: Folder | None = None,
        entry: Mapping[str, Any] | None = None,
        description: Mapping[str, Any] | None = None,
    ) -> None:
        self.name = name
        self.language = language
        self.solved = solved or SolutionResult.stored(None)
        self.posterior = posterior or PosteriorResult.stored(None)
        self.files = files or Folder(None)
        self.entry = entry or {}
        self.description = description or {}
        self.estimated = posterior is not None
        # Empty in results that were made before fits were judged.
        self.fit = FitResult.stored(self.files.path if self.estimated else None)
        # The scenario whose estimates this one uses.
        self.estimates: ScenarioResults | None = self if self.estimated else None
        # Over the draws of those estimates, if they are another scenario's.
        self.bands: AnalysisResult | None = None

    @classmethod
    def of_study(
        cls, path: Path, language: Language, entry: Mapping[str, Any], description: Mapping[str, Any]
    ) -> "ScenarioResults":
        posterior = None
        if entry.get("estimated"):
            read_facts(path / "posterior" / PosteriorResult.FACTS, required=True)
            posterior = PosteriorResult.stored(path / "posterior")
        return cls(
            path.name, language, SolutionResult.stored(path), posterior, Folder(path), entry, description
        )

    @property
    def solution(self) -> dict[str, Any]:
        return self.solved.facts or self.posterior.facts

    @cached_property
    def symbols(self) -> Symbols:
        steady = self.solved.steady_levels or self.solution.get("steady_state", {})
        measured = {name: each["variable"] for name, each in self.measurements.items()}
        labels, sizes = self.description.get("labels", {}), [x for x in self._shock_sizes.values() if x]
        ladders = self.posterior.facts.get("volatility", [])
        return Symbols(self.solution, steady, labels, self.language, measured, sizes, ladders)

    @cached_property
    def _shock_sizes(self) -> dict[str, float | None]:
        """The size of each shock. A posterior on its own may know the sizes of the estimated shocks only."""
        centre = self.posterior.facts.get("centre", {})
        return {
            each["name"]: each.get("stderr", centre.get(stderr_of(each["name"])))
            for each in self.solution.get("shocks", [])
        }

    @cached_property
    def title(self) -> str:
        if self.entry.get("sweep"):
            parameter = self.description["sweeps"][self.entry["sweep"]]["parameter"]
            setting = self.entry["parameters"][parameter]
            name, number = self.symbols.label(parameter), self.language.digits(f"{setting:g}")
            return self.language.say("setting", name=name, value=number)
        if not self.entry.get("title") and self.name in ("paper", "data"):
            if self.name == "paper":
                return self.language.say("scenario_paper" if self.has_paper else "scenario_own")
            return self.language.say("scenario_estimate" if self.estimated else "scenario_data")
        return self.language.pick(self.entry.get("title"), self.name)

    @property
    def has_paper(self) -> bool:
        return bool(self.description.get("citation"))

    @property
    def frequency(self) -> str:
        """The name of the model's periods. A bare model file is quarterly only by default, and gets none."""
        frequency = self.description.get("frequency")
        described = any(self.description.get(key) for key in ("title", "ratios", "observables", "moments"))
        return frequency if frequency and (described or frequency == "annual") else "unknown"

    @property
    def period_label(self) -> str:
        return self.language.term("periods", self.frequency)

    @property
    def percent(self) -> str:
        """What the posterior's bands cover."""
        return self.language.digits(f"{100 * self.posterior.facts.get('coverage', 0.9):g}")

    def shock_size(self, shock: str) -> float | None:
        """A shock's standard deviation; its posterior median where responses are drawn as medians."""
        size = self._shock_sizes.get(shock)
        summary = self.estimates.posterior.tables.summary if self.estimates and self.has_bands else None
        if summary and stderr_of(shock) not in (self.entry.get("parameters") or {}):
            for row in summary.groups("parameter").get(stderr_of(shock), []):
                return value(row, "median") or size
        return size

    @property
    def observables(self) -> dict[str, Any]:
        return self.files.json("inputs/observables.json") if self.estimated else {}

    @property
    def measurements(self) -> dict[str, Mapping[str, Any]]:
        """The observables that the workflow made from series; those of a user's own data file are not."""
        return {each["name"]: each for each in self.observables.get("used", []) if each["frequency"]}

    def series_facts(self, name: str) -> dict[str, Any]:
        return read_facts(self.files.path.parents[1] / f"data/series/{name}.json") if self.files.path else {}

    def posterior_responses(self, shock: str, variable: str) -> list[Row]:
        table = self.bands.tables["counterfactual_irf"] if self.bands else self.posterior.tables.irf
        return table.responses(shock, variable)

    @property
    def has_bands(self) -> bool:
        return self.estimated or self.bands is not None

    def column_label(self, name: str) -> str:
        """Tells an observed column from its variable, and from the other columns of its series."""
        language, used = self.language, self.measurements.get(name, {})
        details = [language.say(key) for key in ("per_head", "across_gap") if used.get(key)]
        if used.get("detrend") == "growth" and not used.get("across_gap"):
            details.append(language.say("measure_growth"))
        details += [language.name(used["stretch"])] if used.get("stretch") else []
        if name.endswith("_annual") and used:
            details.append(language.term("frequency", "annual").lower())
        label = self.symbols.label(name)
        return language.say("qualified", name=label, detail=language.join(details)) if details else label

    @cached_property
    def shocks(self) -> list[str]:
        """Those that have responses and a size."""
        variable = next(iter(self.symbols.variables), "")
        found: list[str] = []
        for name, entry in self.symbols.shocks.items():
            # Looking for every shock's rows would mean a pass through a file that may be huge.
            if entry.get("stderr") != 0 and (found or self._has_responses(name, variable)):
                found.append(name)
        return found

    def _has_responses(self, shock: str, variable: str) -> bool:
        return any(each.tables.irf.responses(shock, variable) for each in (self.solved, self.posterior))

    def listed_shocks(self) -> list[str]:
        return self.shocks[:MOST_SHOCKS]

    def listed_variables(self) -> list[str]:
        """Those after `stoch_simul`, or else the first that the file declares."""
        room = min(MOST_LISTED, MOST_PANELS // max(1, len(self.listed_shocks())))
        return (self.symbols.shown or list(self.symbols.variables)[:MOST_VARIABLES])[:room]

    def selection_note(self) -> str:
        """Says so if the listed variables or shocks are not all that the file asks for."""
        counts = {
            "selection": (len(self.listed_variables()), len(self.symbols.shown or self.symbols.variables)),
            "shock_selection": (len(self.listed_shocks()), len(self.shocks)),
        }
        cut = (
            self.language.say(key, count=count, total=total)
            for key, (count, total) in counts.items()
            if count < total
        )
        return " ".join(cut)

    def notices(self) -> list[dict[str, Any]]:
        own = self.files.notices("scenario.json") + self.solved.facts.get("notices", [])
        of_estimate = (
            self.observables,
            self.posterior.facts,
            self.fit.facts,
            self.bands.facts if self.bands else {},
        )
        return own + [each for facts in of_estimate for each in facts.get("notices", [])]

    @cached_property
    def marks(self) -> list[str]:
        """The cautions that every figure and table made from this scenario carries."""
        if self.estimates is not self:
            unsolved = map(self.language.notice, self.bands.notices if self.bands else ())
            return [*self.estimates.marks, *unsolved] if self.estimates else []
        say, marks = self.language.say, []
        if not self.posterior.facts["converged"]:
            marks.append(say("mark_unconverged"))
        summary = self.posterior.tables.summary.rows
        repeating = sum(flag(row, "repeats_prior") for row in summary)
        fetch = say("mark_fetch", command="snakemake fetch") if self.observables.get("left_out") else ""
        if 2 * repeating > len(summary):
            marks.append(f"{say('mark_mostly_prior', count=repeating, total=len(summary))} {fetch}".strip())
        elif fetch and 3 * repeating > len(summary):
            marks.append(f"{say('mark_partly_prior', count=repeating, total=len(summary))} {fetch}")
        codes = {each["code"] for each in self.notices()}
        marks += [say(f"mark_{code}") for code in ("interpolated", "updated") if code in codes]
        if any(code.startswith("loses_to_") for code in codes):
            marks.append(say("mark_loses"))
        return marks

    @property
    def run_marks(self) -> list[str]:
        """The marks for what describes the data or the chains, on which a poor fit casts no doubt."""
        return [each for each in self.marks if each != self.language.say("mark_loses")]


def marks_of(scenarios: Sequence[ScenarioResults], side_by_side: bool = True) -> list[str]:
    """Each caution once, naming its scenarios unless it is true of them all."""
    owners: dict[str, list[ScenarioResults]] = {}
    for scenario in scenarios:
        for mark in scenario.marks:
            owners.setdefault(mark, []).append(scenario)
    marks = [mark if len(owned) == len(scenarios) else about(owned, mark) for mark, owned in owners.items()]
    return [*marks, *_unlike_marks(scenarios)] if side_by_side else marks


def _unlike_marks(scenarios: Sequence[ScenarioResults]) -> Iterator[str]:
    """Marks for scenarios that are shown beside estimates which they extend but do not use."""
    for estimated in dict.fromkeys(each.estimates for each in scenarios if each.estimates):
        language = estimated.language
        if titles := [
            each.title
            for each in scenarios
            if not each.estimates and each.entry.get("estimated_ancestor") == estimated.name
        ]:
            names = language.join(titles)
            yield language.say(
                "mark_posterior_not_taken", scenario=names, estimated=estimated.title, key="posterior: false"
            )


def about(scenarios: Sequence[ScenarioResults], message: str) -> str:
    language = scenarios[0].language
    return language.say("about", subject=language.join(each.title for each in scenarios), message=message)


def is_current(path: Path, current: Collection[Path] | None) -> bool:
    return path.is_file() if current is None else path in current


class ModelResults:
    """Of what is made on request, it holds only the `current` files; by default, all that are there."""

    def __init__(
        self, results: Path, name: str, language: Language, current: Collection[Path] | None = None
    ) -> None:
        self.name = name
        self.language = language
        self.current = current
        self.files = Folder(results / name)
        self.series = Folder(results / "data" / "series")
        self.description = self.files.json("description.json", required=True)
        self.scenarios = {
            scenario: ScenarioResults.of_study(results / name / scenario, language, entry, self.description)
            for scenario, entry in self.description["scenarios"].items()
            if not entry.get("on_request")
            or is_current(results / name / scenario / SolutionResult.FACTS, current)
        }
        for scenario in self.scenarios.values():
            if source := scenario.entry.get("posterior_from"):
                scenario.estimates = self.scenarios[source]
                if is_current(bands := results / name / scenario.name / "bands/counterfactual.json", current):
                    scenario.bands = AnalysisResult.read(bands.parent)
        self.analyses = {
            key: AnalysisResult.read(folder)
            for key, entry in self.description.get("analyses", {}).items()
            if is_current(
                (folder := results / name / entry["scenario"] / "analyses" / key) / CHECKSUMS, current
            )
        }
        self.paper = self.scenarios["paper"]
        self.paper.files.json(SolutionResult.FACTS, required=True)
        self.title = language.pick(self.description.get("title"), name)
        self.lead = self.scenarios.get(self.description.get("lead") or "")
        estimated = (each for each in self.scenarios.values() if each.estimated)
        self.estimated = sorted(estimated, key=lambda each: each is not self.lead)

    @cached_property
    def main(self) -> list[ScenarioResults]:
        """`paper`, and the scenario that leads; by default that is `data`, unless no data came into it."""
        if self.lead:
            return list(dict.fromkeys([self.paper, self.lead]))
        data = self.scenarios.get("data")
        if data is None:
            return [self.paper]
        differs = data.estimated or data.solution.get("parameters") != self.paper.solution.get("parameters")
        return [self.paper, data] if differs else [self.paper]

    @cached_property
    def variables(self) -> list[str]:
        """The few that the paper discusses: those of its figures, or else those that the file lists."""
        symbols = self.paper.symbols
        figures = sorted(self.description.get("figures", {}).values(), key=lambda each: not each["key"])
        drawn = [name for figure in figures for name in figure["variables"] if name in symbols.variables]
        if drawn:
            # Those that recur across figures come first.
            return sorted(dict.fromkeys(drawn), key=lambda name: -drawn.count(name))[:MOST_VARIABLES]
        return self.paper.listed_variables()
