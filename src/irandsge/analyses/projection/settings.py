"""The arguments of `Solution.forecast`, `Posterior.forecast` and Dynare's commands. It has no config key."""

import math
from collections.abc import Container

from pydantic import Field, field_validator

from irandsge.analyses.declaration import Declaration
from irandsge.base.schema import Names, Strict
from irandsge.solve.outlook.conditions import Conditions, Paths


class ForecastSettings(Strict):
    """`conditions` give a variable's or a shock's values from period 1, with None where it is free.

    `controls` are the shocks that may move to meet them; by default all may. `coverage` is of the band.
    `start` has a solved model's levels in period 0.
    """

    periods: int = Field(default=12, ge=1, le=100_000)
    conditions: dict[str, list[float | None]] = {}
    controls: Names = ()
    announced: bool = False
    coverage: float = Field(default=0.9, gt=0, lt=1)
    start: dict[str, float] = Field(default={}, exclude=True)

    @field_validator("conditions", mode="before")
    @classmethod
    def _from_arrays(cls, given: object) -> object:
        """Accept a DataFrame or arrays, in which NaN is free. A single number is of the first period."""
        if not hasattr(given, "items"):
            return given
        paths = {}
        for name, path in given.items():
            path = path.tolist() if hasattr(path, "tolist") else path
            values = path if hasattr(path, "__iter__") and not isinstance(path, str) else [path]
            paths[name] = [None if isinstance(x, float) and math.isnan(x) else x for x in values]
        return paths

    def conditions_for(self, shocks: Container[str]) -> Conditions:
        """Return the conditions for a model with these shocks. Any other name is a variable's."""
        on_shocks: Paths = {name: path for name, path in self.conditions.items() if name in shocks}
        on_levels: Paths = {name: path for name, path in self.conditions.items() if name not in shocks}
        return Conditions(level=on_levels, shocks=on_shocks, controls=self.controls, announced=self.announced)


ANALYSIS = Declaration(tables=("forecast", "forecast_shocks"))
