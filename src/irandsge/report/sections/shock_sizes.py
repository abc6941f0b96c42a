"""Brings the responses that share a figure to one size of shock, and says so."""

import math
from collections.abc import Sequence

from irandsge.views.scenario import ScenarioResults


class ShockSizes:
    """The shock's standard deviation in each scenario, and the factors that bring them to one size.

    That is the estimated size if there is one, so that its band is drawn as it is, and otherwise the first.
    """

    def __init__(self, scenarios: Sequence[ScenarioResults], shock: str) -> None:
        self.language = scenarios[0].language
        self.own = {each: size for each in scenarios if (size := each.shock_size(shock))}
        self.common = next((self.own[x] for x in sorted(self.own, key=lambda x: not x.has_bands)), 0.0)
        self.differ = any(not math.isclose(size, self.common) for size in self.own.values())
        self.swept = self.differ and self._is_swept()
        self.scales = {
            each: self.common / size
            for each, size in self.own.items()
            if not self.swept and not math.isclose(size, self.common)
        }

    def _is_swept(self) -> bool:
        """Whether these are the points of a sweep over the size itself, or over the variance."""
        sweep, *others = {each.entry.get("sweep") for each in self.own}
        if not sweep or others:
            return False
        points = [
            (size, abs(each.entry["parameters"][each.description["sweeps"][sweep]["parameter"]]))
            for each, size in self.own.items()
        ]
        ratios = ([setting / size**power for size, setting in points] for power in (1, 2))
        return any(math.isclose(min(each), max(each), rel_tol=1e-6) for each in ratios)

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
