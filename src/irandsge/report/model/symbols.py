"""The long names of a model's symbols, and the units in which its variables are shown."""

from collections.abc import Mapping
from typing import Any

from irandsge._core.names import kind_of, members
from irandsge._core.units import Unit, unit_of
from irandsge.report.wording.language import Language


class Symbols:
    def __init__(
        self,
        listing: Mapping[str, Any],
        steady_state: Mapping[str, float],
        labels: Mapping[str, str],
        language: Language,
        measured: Mapping[str, str],
    ) -> None:
        """`listing` is solution.json or posterior.json, and `labels` are the Persian names.

        `measured` maps each observable that the workflow added to the variable that it measures.
        """
        self._measured = measured
        self._in_logs = listing.get("loglinear", False)
        self.variables = {each["name"]: each for each in listing.get("variables", [])}
        self.shocks = {each["name"]: each for each in listing.get("shocks", [])}
        self.parameters = {each["name"]: each for each in listing.get("parameters", [])}
        self.shown: list[str] = list(listing.get("shown") or [])
        self.steady_state = steady_state
        self.language = language
        self._labels = labels if language.persian else {}
        self._entries = self.parameters | self.shocks | self.variables

    def label(self, name: str) -> str:
        """Also for the estimated quantities `stderr e` and `corr a, b`."""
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
        if kind_of(name) == "corr":
            first, second = map(self.label, members(name))
            return self.language.say("correlation_of", first=first, second=second)
        return self.language.pick(self._entries.get(name, {}).get("long_name"), name)

    def shock_label(self, name: str) -> str:
        return self.long_name(name) or self.language.say("shock_named", name=name)

    def long_name(self, name: str) -> str:
        """Empty where it would only repeat the name."""
        label = self.label(name)
        return "" if label == self.language.name(name) else label

    def unit(self, variable: str) -> Unit:
        declared = self.variables.get(variable, {}).get("unit")
        return unit_of(declared, self.steady_state.get(variable, 0.0), self._in_logs)

    def axis(self, unit: Unit) -> str:
        return self.language.term("unit", unit.name)
