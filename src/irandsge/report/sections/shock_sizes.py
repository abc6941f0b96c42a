"""Brings the responses that share a figure to one size of shock, and says so."""

import math
from collections.abc import Sequence

from irandsge.report.model.scenario import ScenarioResults


class ShockSizes:
    """The shock's standard deviation in each scenario, and the factors that bring them to the first's."""

    def __init__(self, scenarios: Sequence[ScenarioResults], shock: str) -> None:
        self.language = scenarios[0].language
        self.own = {each: size for each in scenarios if (size := each.shock_size(shock))}
        self.common = next(iter(self.own.values()), 0.0)
        self.differ = any(not math.isclose(size, self.common) for size in self.own.values())
        # A sweep that changes the size is about the size.
        sweep, *others = {each.entry.get("sweep") for each in scenarios}
        self.swept = self.differ and bool(sweep) and not others
        self.scales = {
            each: self.common / size
            for each, size in self.own.items()
            if not self.swept and not math.isclose(size, self.common)
        }

    def _written(self, size: float) -> str:
        return self.language.digits(f"{size:.3g}")

    def details(self, scenario: ScenarioResults) -> list[str]:
        """For the legend, which goes wherever the figure goes."""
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
