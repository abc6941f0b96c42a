"""What an estimated model makes of the sample: smoothed paths, their decomposition, and forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from irandsge.analyses.forecast.show import fan_layers
from irandsge.document.content import Band, Chart, Line, Panel, Stack, Values
from irandsge.document.figures.style import INITIAL_FILL, OTHER_FILL
from irandsge.document.rounding import NEGLIGIBLE
from irandsge.report.sections.posterior import paged
from irandsge.results.tables import Row, column, distinct
from irandsge.views.scenario import ScenarioResults
from irandsge.views.timeline import Timeline

MOST_DECOMPOSED = 6


class History:
    def __init__(self, scenario: ScenarioResults, variables: Sequence[str], suffix: str = "") -> None:
        """Shows the observed variables and then `variables`. `suffix` ends the name of each figure."""
        self.scenario, self.suffix = scenario, suffix
        self.symbols, self.say = scenario.symbols, scenario.language.say
        self.smoothed = scenario.posterior.tables.smoothed_variables.groups("variable")
        self.observed = scenario.posterior.tables.observed.groups("observable")
        self.used = scenario.measurements
        self.timeline = Timeline(distinct(scenario.posterior.tables.smoothed_variables.rows, "period"))
        seen = [self.used[name]["variable"] if name in self.used else name for name in self.observed]
        wanted = [name for name in dict.fromkeys([*seen, *variables]) if name in self.smoothed]
        self.variables = wanted[: max(12, len(set(seen)))]
        # The paper's first variable is its subject, so it is decomposed even if many others are observed.
        self.decomposed = list(dict.fromkeys([*variables[:1], *wanted]))[:MOST_DECOMPOSED]

    def _x(self, rows: Sequence[Row]) -> Values:
        return self.timeline.place([row["period"] for row in rows])

    def _panel(self, title: str, layers: Sequence[Line | Band | Stack], unit: str) -> Panel:
        return Panel(title, layers, unit, self.timeline.label(self.scenario.language), "years")

    def _band(self, rows: Sequence[Row], factor: float = 1.0) -> list[Line | Band]:
        """Return the path's band, unless the posterior was stored without one or the data fix the path."""
        if "low" not in rows[0]:
            return []
        low, high = (column(rows, end) * factor for end in ("low", "high"))
        if (high - low).max() <= NEGLIGIBLE * np.abs(high).max():
            return []
        return [Band(self._x(rows), low, high, self.say("posterior_band", percent=self.scenario.percent))]

    def _paged(self, name: str, panels: Sequence[Panel], note: str = "") -> list[Chart]:
        caption = f"{self.say(f'{name}_caption')} {note}".strip()
        return paged(name + self.suffix, self.say(name), panels, caption, self.scenario)

    def fit(self) -> list[Chart]:
        facts, panels = self.scenario.posterior.facts, []
        steady = facts.get("mean_steady_state") or facts.get("steady_state", self.symbols.steady_state)
        for name, rows in self.observed.items():
            own, used = self.smoothed.get(name, []), self.used.get(name)
            # The workflow's measurements are log deviations or rates; a user's file may hold anything.
            factor, level = 100.0 if used else 1.0, steady.get(name, 0.0)
            layers = [
                Line(self._x(own), (column(own, "value") + level) * factor, self.say("model")),
                Line(self._x(rows), column(rows, "value") * factor, self.say("data"), "ink", "points"),
            ]
            panel = self._panel(
                self.scenario.column_label(name), layers, self.say("hundredths" if used else "level")
            )
            panels.append(replace(panel, zero_line=level == 0))
        return self._paged("fit", panels)

    def _is_annual_mean(self, used: Mapping[str, Any]) -> bool:
        """Whether a figure is the year's mean of the very quantity that its variable's panel shows."""
        links = self.scenario.entry.get("observables") or self.scenario.description.get("observables", {})
        link = links.get(used["observable"])
        if used["detrend"] in ("growth", "none") or used.get("growth"):
            return False
        if not link or link["expression"] or link["annual"] != "mean":
            return False
        unit = self.symbols.unit(used["variable"]).name
        return used["frequency"] == "annual" and unit == ("percent" if link["log"] else "points")

    def variable_charts(self) -> list[Chart]:
        panels = []
        for name in self.variables:
            rows, unit = self.smoothed[name], self.symbols.unit(name)
            layers = [
                *self._band(rows, unit.factor),
                Line(self._x(rows), column(rows, "value") * unit.factor, self.say("smoothed"), kind="thin"),
            ]
            for used in self.used.values():
                if used["variable"] == name and self._is_annual_mean(used):
                    seen = self.observed.get(used["name"], [])
                    middle = self._x(seen) - (1 - self.timeline.step) / 2
                    layers.append(
                        Line(middle, 100 * column(seen, "value"), self.say("annual_data"), "ink", "points")
                    )
            panels.append(self._panel(self.symbols.label(name), layers, self.symbols.axis(unit)))
        mixed = self.timeline.step < 1 and any(each["frequency"] == "annual" for each in self.used.values())
        return self._paged("smoothed_variables", panels, self.say("smoothed_within_year") * mixed)

    def shock_charts(self) -> list[Chart]:
        panels = [
            self._panel(
                self.symbols.label(name),
                [*self._band(rows), Line(self._x(rows), column(rows, "value"), kind="thin")],
                self.say("unit_level"),
            )
            for name, rows in self.scenario.posterior.tables.smoothed_shocks.groups("shock").items()
        ]
        return self._paged("smoothed_shocks", panels)

    def decomposition_chart(self) -> Chart:
        """Stack each shock's part. The five that matter most across the panels have a colour each."""
        table, parts = self.scenario.posterior.tables.historical_decomposition, dict[str, dict[str, Values]]()
        for name in (name for name in self.decomposed if name in self.smoothed):
            by_shock: dict[str, list[Row]] = {}
            for row in table.rows_of(name):
                by_shock.setdefault(row["shock"], []).append(row)
            factor = self.symbols.unit(name).factor
            parts[name] = {shock: column(rows, "value") * factor for shock, rows in by_shock.items()}
        weights: dict[str, float] = {}
        for own in parts.values():
            total = sum(np.abs(path).sum() for path in own.values()) or 1.0
            for shock, path in own.items():
                weights[shock] = weights.get(shock, 0.0) + np.abs(path).sum() / total
        ranked = sorted(
            (x for x in weights if x != "initial" and weights[x] > NEGLIGIBLE), key=lambda x: -weights[x]
        )
        panels = []
        for name, own in parts.items():
            if not own:
                continue
            stack = [
                (self.symbols.label(shock), fill, own[shock])
                for fill, shock in enumerate(ranked[:OTHER_FILL])
            ]
            if rest := ranked[OTHER_FILL:]:
                stack.append((self.say("other_shocks"), OTHER_FILL, np.sum([own[x] for x in rest], axis=0)))
            stack.append((self.say("initial_state"), INITIAL_FILL, own["initial"]))
            x, unit = self._x(self.smoothed[name]), self.symbols.unit(name)
            total = Line(
                x, column(self.smoothed[name], "value") * unit.factor, self.say("smoothed"), "ink", "thin"
            )
            panels.append(
                self._panel(self.symbols.label(name), [Stack(x, stack), total], self.symbols.axis(unit))
            )
        title, caption = self.say("decomposition"), self.say("decomposition_caption")
        columns = min(2, len(panels))
        return Chart(f"decomposition{self.suffix}", title, panels, caption, self.scenario.marks, columns)

    def forecast_charts(self) -> list[Chart]:
        forecasts, panels = self.scenario.posterior.tables.forecast.groups("variable"), []
        for name in (each for each in self.variables if each in forecasts and forecasts[each][0]["mean"]):
            rows, unit = forecasts[name], self.symbols.unit(name)
            recent = self.smoothed[name][-max(2 * len(rows), 8) :]
            past_x, past = self._x(recent), column(recent, "value") * unit.factor
            x = past_x[-1] + self.timeline.step * np.append(0, column(rows, "horizon"))
            layers = fan_layers(self.scenario.language, x, rows, past_x, past, unit.factor)
            panels.append(self._panel(self.symbols.label(name), layers, self.symbols.axis(unit)))
        return self._paged("forecast", panels)

    def charts(self) -> list[Chart]:
        smoothed = [*self.variable_charts(), *self.shock_charts(), *self.fit()]
        return [self.decomposition_chart(), *smoothed, *self.forecast_charts()]
