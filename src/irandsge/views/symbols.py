"""The long names of a model's symbols, and the units in which its variables are shown."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from irandsge.base.names import kind_of, members
from irandsge.base.units import Unit, unit_of
from irandsge.document.content import Code
from irandsge.document.wording.language import Language, split_numbers

# As a fraction this is 10%, which no model gives to every one of its shocks.
LARGE_SHOCK = 0.1


class Symbols:
    def __init__(
        self,
        listing: Mapping[str, Any],
        steady_state: Mapping[str, float],
        labels: Mapping[str, str],
        language: Language,
        measured: Mapping[str, str],
        shock_sizes: Sequence[float] = (),
        ladders: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        """`listing` is solution.json or posterior.json, and `labels` are the Persian names.

        `measured` maps each observable that the workflow added to the variable that it measures.
        """
        self._measured = measured
        self._of_ladders = {
            name: (x["name"], part) for x in ladders for part, name in x["parameters"].items()
        }
        self._in_logs = listing.get("loglinear", False)
        # A linear model's file does not say whether 1% is 0.01 or 1, but the sizes of its shocks do.
        in_percent = (
            bool(shock_sizes) and min(shock_sizes) >= LARGE_SHOCK and max(shock_sizes) >= 2 * LARGE_SHOCK
        )
        self._log_unit = Unit("log_percent", 1.0) if in_percent else Unit("log_fraction", 100.0)
        self.variables = {each["name"]: each for each in listing.get("variables", [])}
        self.shocks = {each["name"]: each for each in listing.get("shocks", [])}
        self.parameters = {each["name"]: each for each in listing.get("parameters", [])}
        self.shown: list[str] = list(listing.get("shown") or [])
        self.steady_state = steady_state
        self.language = language
        self._labels = labels if language.persian else {}
        self._entries = self.parameters | self.shocks | self.variables

    def label(self, name: str) -> str:
        """A symbol's label, also for the estimated quantities `stderr e` and `corr a, b`."""
        name = self._measured.get(name, name)
        if name in self._labels:
            return self.language.pick(self._labels[name])
        if kind_of(name) == "stderr":
            (subject,) = members(name)
            observed = subject in self.variables or subject in self._measured
            label = self.label(subject)
            # Several columns may measure one variable, each with an error of its own.
            if list(self._measured.values()).count(self._measured.get(subject, "")) > 1:
                label = self.language.say("qualified", name=label, detail=subject)
            return self.language.say("measurement_error_of" if observed else "stderr_of", name=label)
        if name in self._of_ladders:
            ladder, part = self._of_ladders[name]
            kind, _, shock = part.partition("_")
            return self.language.say(f"ladder_{kind}", name=self.label(ladder), shock=self.label(shock))
        if kind_of(name) == "corr":
            first, second = map(self.label, members(name))
            return self.language.say("correlation_of", first=first, second=second)
        return self.language.pick(self._entries.get(name, {}).get("long_name"), name)

    def code(self, name: str) -> Code:
        """A name with its symbol in the equations; a standard deviation is a sigma."""
        if kind_of(name) == "stderr":
            (subject,) = members(name)
            tex, of_error = self.code(subject).tex, "" if subject in self.shocks else r"^{\mathrm{me}}"
            return Code(name, tex and rf"\sigma_{{{tex}}}{of_error}")
        return Code(name, self._entries.get(self._measured.get(name, name), {}).get("tex", ""))

    def equation(self, name: str) -> str:
        """The numbers in brackets after a name are the paper's, and need no entry in `labels`."""
        words, numbers = split_numbers(name)
        own = self._labels.get(name) or (self._labels.get(words) and self._labels[words] + numbers)
        # A name tag may be a symbol's name, whose label then serves.
        return self.language.pick(own) if own else self.language.translate(name)

    def shock_label(self, name: str) -> str:
        return self.long_name(name) or self.language.say("shock_named", name=name)

    def long_name(self, name: str) -> str:
        """A symbol's long name; empty where it would only repeat the name."""
        label = self.label(name)
        return "" if label == self.language.name(name) else label

    def unit(self, variable: str) -> Unit:
        entry = self.variables.get(variable, {})
        declared = entry.get("unit")
        if entry.get("log_deviation") and declared == "level":
            return self._log_unit
        in_logs = self._in_logs or entry.get("log_deviation", False)
        return unit_of(declared, self.steady_state.get(variable, 0.0), in_logs)

    def unit_note(self, variables: Iterable[str]) -> str:
        """How a linear model's variables were read, if any of these was."""
        guessed = self._log_unit in map(self.unit, variables)
        return self.language.say(f"note_{self._log_unit.name}") if guessed else ""

    def axis(self, unit: Unit) -> str:
        return self.language.term("unit", unit.name)
