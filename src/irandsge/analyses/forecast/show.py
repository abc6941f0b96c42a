"""A forecast's fan charts, table and sentences, in the units of the data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from irandsge.analyses.presentation import Presentation
from irandsge.document.cells import fixed
from irandsge.document.content import Band, Cell, Chart, Column, Line, Panel, Section, Table, Values
from irandsge.document.wording.language import Language
from irandsge.results.tables import Row, column, distinct, value
from irandsge.views.catalogue import series_label
from irandsge.views.scenario import ModelResults
from irandsge.views.timeline import Timeline

_MOST_DATES = 6


def fan_layers(
    language: Language, x: Values, rows: Sequence[Row], past_x: Values, past: Values, factor: float = 1.0
) -> list[Band | Line]:
    """Return the 90% and 50% bands, the `past` and the median. `x` places the origin and `rows`."""
    q05, q25, q50, q75, q95 = (
        np.append(past[past_x == x[0]], factor * column(rows, share))
        for share in ("q05", "q25", "q50", "q75", "q95")
    )
    return [
        Band(x, q05, q95, language.say("interval", percent=90)),
        Band(x, q25, q75, language.say("interval", percent=50), inner=True),
        Line(past_x, past, language.say("smoothed"), "ink", "thin"),
        Line(x, q50, language.say("median_forecast")),
    ]


class Show(Presentation):
    heading = "Forecast"
    index = ("case", "variable", "measure", "period")

    @property
    def dates(self) -> list[str]:
        return distinct(self.table.rows, "period")

    def blocks(self, variables: Sequence[str]) -> list[Chart | Table]:
        return [self.chart(variables), self._table(variables), self._shocks_chart()]

    def default_variables(self, model: ModelResults) -> list[str]:
        return list(dict.fromkeys([*self.facts["shown"], *self._set_by_cases]))

    def notice(self, notice: Mapping[str, Any]) -> str:
        if not (case := notice["args"].get("case")):
            return super().notice(notice)
        message = super().notice({**notice, "text": notice["text"].removeprefix(f"{case}: ")})
        return self.say("about", subject=self._cases[case], message=message)

    def section(self, model: ModelResults, name: str) -> Section:
        """Return the section. Every estimated scenario has a forecast, and only the leading one's is open."""
        folded = self.scenario not in model.estimated[:1] and not self.facts.get("left_out")
        return replace(super().section(model, name), folded=folded)

    def chart(self, variables: Sequence[str]) -> Chart:
        """Return the baseline's fan after the recent past, with the median of each case."""
        say, history, panels = self.say, self.tables["outlook_past"], []
        timeline = Timeline(distinct([*history.rows, *self.table.rows], "period"))
        x = timeline.place([self.facts["origin"], *self.dates])
        for name, measure in self._readings(variables):
            past = history.groups("variable", "measure")[name, measure]
            before, smoothed = timeline.place(distinct(past, "period")), column(past, "smoothed")
            layers = fan_layers(self.language, x, self._rows("baseline", name, measure), before, smoothed)
            if np.isfinite(data := column(past, "data")).any():
                layers.append(Line(before, data, say("data"), "ink", "points"))
            for style, (case, title) in enumerate(self._cases.items(), 1):
                median = np.append(smoothed[before == x[0]], column(self._rows(case, name, measure), "q50"))
                layers.append(Line(x, median, title, style))
            unit, axis = self._unit(name, measure), timeline.label(self.language)
            panels.append(Panel(self._name(name), layers, unit, axis, "years", measure != "level"))
        ragged = self.with_ends("outlook_ragged", self.facts["last_figures"])
        return Chart(
            "outlook", self._from_origin, panels, " ".join([*self._caption("outlook_caption"), *ragged])
        )

    def sentence(self, variables: Sequence[str], step: int) -> str:
        """Say the baseline's median and 90% interval for each variable, in the period with this index."""
        language, parts = self.language, []
        for name, measure in self._readings(variables):
            row = self._rows("baseline", name, measure)[step]
            numbers = {
                key: language.number(float(row[share] or "nan"), None if measure == "level" else 1)
                for key, share in (("median", "q50"), ("low", "q05"), ("high", "q95"))
            }
            label, unit = self._name(name), self._unit(name, measure)
            if measure != "growth" and unit != self.say("outlook_level"):
                label = self.say("qualified", name=label, detail=unit)
            kind = "level" if measure != "growth" else "rate" if self._is_rate(name) else "growth"
            parts.append(self.say(f"forecast_{kind}_of", name=label, **numbers))
        return self.say("forecast_for", period=language.period(self.dates[step]), forecasts=" ".join(parts))

    def with_ends(self, phrase: str, ends: Mapping[str, str | None]) -> list[str]:
        """Return the sentence `phrase`, which lists series with their last periods, if there are any."""
        say, language = self.say, self.language
        listed = [
            say("qualified", name=self._name(name), detail=language.period(end) if end else say("left_out"))
            for name, end in ends.items()
        ]
        return [say(phrase, series=language.join(listed))] if listed else []

    def _table(self, variables: Sequence[str]) -> Table:
        """Return the baseline's interval and each median, in the first period and at each year's end."""
        say, dates = self.say, self.dates
        ends = [
            step for step, date in enumerate(dates) if step == 0 or date.endswith("Q4") or "Q" not in date
        ]
        steps, rows = ends[:_MOST_DATES], list[list[Cell]]()
        lines = [
            ("baseline", "q50", say("median_forecast")),
            ("baseline", "q05", say("outlook_low")),
            ("baseline", "q95", say("outlook_high")),
            *((case, "q50", title) for case, title in self._cases.items()),
        ]
        for name, measure in self._readings(variables):
            heading = say("qualified", name=self._name(name), detail=self._unit(name, measure))
            for case, share, title in lines:
                numbers = [value(self._rows(case, name, measure)[step], share) for step in steps]
                rows.append([heading, title, *(x if measure == "level" else fixed(x, 1) for x in numbers)])
        columns = [Column(say("variable"), "heading"), Column(say("outlook_case"), "label")]
        columns += [Column(self.language.period(dates[step])) for step in steps]
        caption = " ".join(self._caption("outlook_table_caption"))
        return Table("outlook", self._from_origin, columns, rows, caption)

    def _shocks_chart(self) -> Chart:
        """Return the paths of the shocks that some case moves by a tenth of a standard deviation or more."""
        say, table, timeline, panels = self.say, self.tables["outlook_shocks"], Timeline(self.dates), []
        x, axis, paths = (
            timeline.place(self.dates),
            timeline.label(self.language),
            table.groups("case", "shock"),
        )
        for shock, rows in table.groups("shock").items():
            if (np.abs(column(rows, "size")) >= 0.1).any():
                lines = [
                    Line(x, column(paths[case, shock], "size"), title, style, "marked")
                    for style, (case, title) in enumerate(self._cases.items(), 1)
                ]
                title = self.scenario.symbols.shock_label(shock)
                panels.append(Panel(title, lines, say("outlook_sizes"), axis, "years"))
        return Chart("shocks", say("outlook_shocks"), panels, say("outlook_shocks_caption"))

    @property
    def _cases(self) -> dict[str, str]:
        """The title of each case."""
        cases = self.facts["settings"]["cases"]
        return {name: self.language.pick(case["title"], name) for name, case in cases.items()}

    @property
    def _set_by_cases(self) -> list[str]:
        return [name for case in self.facts["settings"]["cases"].values() for name in case["level"]]

    @property
    def _from_origin(self) -> str:
        return self.say("outlook_from", origin=self.language.period(self.facts["origin"]))

    def _caption(self, phrase: str) -> list[str]:
        pooled = self.language.join(map(self._name, self.facts.get("pooled", ())))
        sentences = [self.say(phrase), *[self.say("outlook_pooled", series=pooled)] * bool(pooled)]
        return [*sentences, self.say("outlook_cases")] if self._cases else sentences

    def _rows(self, case: str, name: str, measure: str) -> list[Row]:
        return self.table.groups("case", "variable", "measure")[case, name, measure]

    def _readings(self, variables: Sequence[str]) -> list[tuple[str, str]]:
        """Return each variable with the measure to show: any growth, unless a case sets its level."""
        known, readings = self.table.groups("variable", "measure"), []
        for name in variables:
            measures = ("level",) if name in self._set_by_cases else ("growth", "level", "cycle")
            readings.append(next((name, measure) for measure in measures if (name, measure) in known))
        return readings

    def _name(self, name: str) -> str:
        if series := self.facts["series"].get(name):
            return series_label(series, self.scenario.series_facts(series), self.language)
        return self.label(name)

    def _unit(self, name: str, measure: str) -> str:
        series = self.facts["series"].get(name) if measure == "level" else None
        units = self.language.pick(self.scenario.series_facts(series).get("units")) if series else ""
        return units or self.language.term("outlook", measure)

    def _is_rate(self, name: str) -> bool:
        """Return whether the measure `growth` is the series itself, as for inflation, and not its growth."""
        return any(
            used["series"] == self.facts["series"].get(name)
            and used["detrend"] in ("demean", "none")
            and not used.get("growth")
            for used in self.scenario.measurements.values()
        )
