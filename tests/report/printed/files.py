"""A folder of results, read with the standard library and none of the report's code."""

import csv
import json
from functools import cache, cached_property


class Files:
    def __init__(self, path):
        self.path, self.name = path, path.name
        self.json, self._table = cache(self._read_json), cache(self._read_table)

    def _read_json(self, name):
        return json.loads((self.path / name).read_text("utf-8")) if (self.path / name).is_file() else {}

    def _read_table(self, name):
        if not (self.path / name).is_file():
            return []
        with (self.path / name).open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))

    def rows(self, file, /, **where):
        return [x for x in self._table(file) if all(x[key] == str(wanted) for key, wanted in where.items())]

    def row(self, file, /, **where):
        """The one such row, or an empty one."""
        (found,) = self.rows(file, **where) or [{}]
        return found

    def distinct(self, file, *columns):
        found = dict.fromkeys(tuple(row[each] for each in columns) for row in self.rows(file))
        return [each[0] if len(columns) == 1 else each for each in found]


def number(row, column, factor=1.0):
    return float(row[column]) * factor if row.get(column) not in (None, "", "nan") else None


def english(text, default=""):
    return (text.get("en") if isinstance(text, dict) else text) or default


def span(first, last):
    return first if first == last else f"{first}–{last}"


def qualified(name, details):
    return f"{name} ({', '.join(filter(None, details))})" if any(details) else name


def particulars(used):
    """What an observed column's name says of it."""
    return ["per head"] * bool(used.get("per_head")) + ["change across a gap"] * bool(used.get("across_gap"))


def strings_in(content):
    if isinstance(content, str):
        yield content
    elif isinstance(content, dict | list):
        for each in content.values() if isinstance(content, dict) else content:
            yield from strings_in(each)


class Study(Files):
    @cached_property
    def models(self):
        return {x.parent.name: Model(x.parent, self) for x in sorted(self.path.glob("*/description.json"))}

    @cached_property
    def series(self):
        return {x.stem: self.json(f"data/series/{x.name}") for x in self.path.glob("data/series/*.json")}

    def series_label(self, name):
        facts = self.series.get(name, {})
        interpolated = any(each["code"] == "interpolated" for each in facts.get("notices", []))
        return english(facts.get("label"), name) + " (interpolated)" * interpolated


class Model(Files):
    def __init__(self, path, study):
        super().__init__(path)
        self.study, self.description = study, self.json("description.json")
        self.title = english(self.description["title"], self.name)
        self.scenarios = {
            name: Scenario(path / name, self, entry)
            for name, entry in self.description["scenarios"].items()
            if (path / name / "solution.json").is_file()
        }
        self.paper = self.scenarios["paper"]
        self.estimated = [each for each in self.scenarios.values() if each.entry["estimated"]]

    @cached_property
    def lead(self):
        return self.scenarios.get(self.description["lead"] or "data", self.paper)

    @cached_property
    def main(self):
        same = self.lead.solution["parameters"] == self.paper.solution["parameters"]
        if self.lead is self.paper or (same and not self.description["lead"] and not self.lead.estimates):
            return [self.paper]
        return [self.paper, self.lead]

    @cached_property
    def analyses(self):
        """Name -> its entry, scenario and files."""
        return {
            name: (entry, self.scenarios[entry["scenario"]], Files(folder))
            for name, entry in self.description["analyses"].items()
            if (folder := self.path / entry["scenario"] / "analyses" / name).is_dir()
        }

    @cached_property
    def verdicts(self):
        """The rows of the paper's claims, each with its verdict."""
        return [
            (row, "variant" if row["outcome"] == "fails" and row["holds_under"] else row["outcome"])
            for row in self.paper.rows("claims.csv")
        ]

    def tally(self, verdict=None, headline=False):
        return sum(
            verdict in (None, own) and (row["headline"] == "true" or not headline)
            for row, own in self.verdicts
        )

    def claim_number(self, claim):
        return claim + "*" * (self.paper.row("claims.csv", id=claim)["headline"] == "true")


class Scenario(Files):
    def __init__(self, path, model, entry):
        super().__init__(path)
        self.model, self.entry, self.solution = model, entry, self.json("solution.json")
        kinds = ("parameters", "shocks", "variables")
        self.symbols = {each["name"]: each for kind in kinds for each in self.solution[kind]}
        self.variables = [each["name"] for each in self.solution["variables"]]
        self.shocks = [each["name"] for each in self.solution["shocks"]]
        self.observables = self.json("inputs/observables.json")
        self.measured = {x["name"]: x for x in self.observables.get("used", []) if x["frequency"]}

    @property
    def estimates(self):
        return self if self.entry["estimated"] else self.model.scenarios.get(self.entry.get("posterior_from"))

    @property
    def banded_responses(self):
        """The file of its responses over posterior draws, if it has one."""
        files = ("posterior/irf.csv", "bands/counterfactual_irf.csv")
        return next((each for each in files if self.estimates and (self.path / each).is_file()), None)

    @cached_property
    def title(self):
        if sweep := self.entry["sweep"]:
            parameter = self.model.description["sweeps"][sweep]["parameter"]
            return f"{self.label(parameter)} = {self.entry['parameters'][parameter]:g}"
        usual = {
            "paper": "Paper's calibration"
            if self.model.description["citation"]
            else "The model file's values",
            "data": "Estimated model" if self.entry["estimated"] else "Calibrated to data",
        }
        return english(self.entry["title"], usual.get(self.name, self.name))

    def label(self, name):
        if name.startswith("stderr ") and name[7:] in self.shocks:
            return f"{self.label(name[7:])}, s.d."
        name = self.measured[name]["variable"] if name in self.measured else name
        return self.symbols.get(name, {}).get("long_name") or name

    def column_label(self, name):
        used = self.measured.get(name, {})
        details = [*particulars(used), used.get("stretch")]
        if used.get("detrend") == "growth" and not used.get("across_gap"):
            details.insert(-1, "growth")
        details += ["annual"] * (name.endswith("_annual") and bool(used))
        return qualified(self.label(name), details)

    def unit(self, variable):
        """The name of the unit in which a deviation is shown, and the factor that brings it there."""
        entry, steady = (
            self.symbols[variable],
            number(self.row("steady_state.csv", variable=variable), "value"),
        )
        if entry.get("log_deviation") and entry["unit"] == "level":
            sizes = [each["stderr"] for each in self.solution["shocks"] if each["stderr"]]
            return "Percent", 1 if min(sizes) >= 0.1 and max(sizes) >= 0.2 else 100
        if entry.get("log_deviation") or self.solution.get("loglinear"):
            return "Percent", 100
        if entry["unit"] == "points":
            return "Percentage points", 100
        return ("Percent", 100 / abs(steady)) if entry["unit"] == "percent" and steady else ("Own units", 1)

    def response(self, shock, variable):
        """The solution's, in the variable's unit."""
        factor = self.unit(variable)[1]
        return [number(x, "value", factor) for x in self.rows("irf.csv", shock=shock, variable=variable)]

    def shock_size(self, shock):
        """The posterior median where responses are medians, and otherwise the solution's."""
        name = f"stderr {shock}"
        if shock in self.shocks and self.banded_responses and name not in self.entry["parameters"]:
            row = self.estimates.row("posterior/summary.csv", parameter=name)
            return number(row, "median") or self.symbols[shock]["stderr"]
        return self.symbols.get(shock, {}).get("stderr")

    @property
    def percent(self):
        """What its bands cover."""
        return 100 * self.json("posterior/posterior.json").get("coverage", 0.9)

    def count(self, flag):
        return len(self.rows("posterior/summary.csv", **{flag: "true"}))

    @property
    def marginals(self):
        return {row["name"]: number(row, "log_marginal") for row in self.rows("fit.csv")}
