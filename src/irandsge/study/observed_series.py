"""What an estimation took out of each series, kept so that a forecast can put it back."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, Literal

from irandsge.base.schema import Strict
from irandsge.data.periods import Frequency, parse_label, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Method
from irandsge.estimate.problem import Problem
from irandsge.study.gaps import Levels, weights_on_levels
from irandsge.study.measurement import figures, has_enough
from irandsge.study.model_yaml import Observable
from irandsge.study.observables import FILTERS, ObservedColumn, variable_of

# No log change in a period is this large, so such a rate is in percent already.
_LARGEST_LOG_CHANGE = 2.0


class ObservedSeries(Strict):
    """The figures are in logs if `link.log`, by the model period in which each ends."""

    name: str
    link: Observable
    method: Method | Literal["none"]
    per_year: int
    # The observed variables of the model that hold it, and one of them that is of a single period.
    columns: tuple[str, ...]
    each_period: str | None
    # What was subtracted, for one period of the model.
    mean: float
    figures: dict[str, float]
    # Annual figures of a quarterly model.
    years: dict[str, float]
    # What a filter took out, for one period of the model. It is dated `trend_delay` periods before its key,
    # since an annual figure speaks of the middle of its year.
    trend: dict[str, float] = {}
    trend_delay: float = 0.0
    # Whether a year's figure is the total of its quarters.
    flow: bool = False
    per_head: bool = False

    @property
    def share(self) -> float:
        """A model period's amount, over that of the figures: a quarter, for a flow that has only years."""
        # With `annual: sum` or `growth`, the model's side is a single quarter's already.
        at_annual_rate = sum(weights_on_levels(self.link)) == 1
        return 0.25 if self.flow and at_annual_rate and self.years and not self.figures else 1.0

    @property
    def levels(self) -> Levels:
        periods, years = ({parse_label(x)[0]: own[x] for x in own} for own in (self.figures, self.years))
        return Levels(periods, years, weights_on_levels(self.link), self.flow and self.link.log)

    @property
    def differenced(self) -> bool:
        return self.link.growth or self.method == "growth"

    @property
    def filtered(self) -> bool:
        return self.method in FILTERS

    @property
    def is_log_change(self) -> bool:
        """Whether the model observes a growth rate, which can be given in percent a year."""
        if self.differenced:
            return self.link.log
        small = all(abs(each) < _LARGEST_LOG_CHANGE for each in (self.figures or self.years).values())
        return self.link.annual == "growth" and not self.filtered and small


def observed_series(
    columns: Sequence[ObservedColumn], series: Mapping[str, Series], frequency: Frequency
) -> list[ObservedSeries]:
    found = []
    for name in dict.fromkeys(each.observable for each in columns):
        own = [each for each in columns if each.observable == name]
        first, source = own[0], series[own[0].link.series]
        link, steps = first.link, {each.step: each.frequency for each in own}
        seen = figures(link, source, first.frequency, link.growth or first.method == "growth")
        if (mean := first.drift) is None:
            mean = fmean(seen[t // first.step] - x for t, x in first.values.items()) / sum(first.weights)
        elif frequency == "quarterly" and has_enough(source, "annual"):
            # A single year may be tied to the quarters by nothing but the change across a gap.
            steps[4] = "annual"
        dated = {
            step: {
                period_label(step * (index + 1) - 1, frequency): value
                for index, value in figures(link, source, at).items()
            }
            for step, at in steps.items()
        }
        finest = [each for each in own if each.step == first.step and each.method in FILTERS]
        trend = {
            period: (seen[period // first.step] - cycle) / sum(first.weights)
            for each in finest
            for period, cycle in each.values.items()
        }
        found.append(
            ObservedSeries(
                name=variable_of(name),
                link=link,
                method=first.method,
                per_year=4 if frequency == "quarterly" else 1,
                columns=tuple(each.name for each in own),
                each_period=first.name if first.step == 1 and not first.across else None,
                mean=0.0 if first.method in FILTERS else mean,
                figures=dated.get(1, {}),
                years=dated.get(4, {}),
                trend={period_label(period, frequency): trend[period] for period in sorted(trend)},
                trend_delay=fmean(range(len(first.weights)), first.weights),
                flow=source.measure == "flow",
                per_head=source.per_head,
            )
        )
    return found


def restore(problem: Problem, facts: Mapping[str, Any]) -> list[ObservedSeries]:
    """From observables.json. `problem` gets back the means that `prefilter` took from its data file."""
    problem.data_means = facts.get("data_means") or problem.data_means
    return [ObservedSeries(**each) for each in facts.get("series", ())]
