"""The methods of `Solution` that look ahead or judge a policy."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from irandsge.api.analysis import Analysis, Forecast, OptimalRule, told
from irandsge.api.labelled import checked, chosen
from irandsge.api.solved import Solved
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult
from irandsge.results.solution import SolutionTables
from irandsge.solve.stoch_simul import Perturbation

if TYPE_CHECKING:
    import pandas as pd


class SolutionQuestions(Solved):
    """Most need the solver's own result, which a stored solution lacks."""

    def __init__(
        self, facts: dict[str, Any], tables: SolutionTables, solved: Perturbation | None = None
    ) -> None:
        super().__init__(facts, tables)
        self._solved = solved

    @property
    def order(self) -> int:
        """The order of approximation."""
        return int(self.facts["order"])

    def variance_by_horizon(self, horizons: Sequence[int] | None = None) -> Analysis:
        """Each shock's share of the variance of forecast errors, in percent, at first order and unfiltered.

        The table has a row for each (variable, horizon) and a column a shock. Horizon 1 is the impact.

        Parameters
        ----------
        horizons
            By default those of the file's `conditional_variance_decomposition`, or 1, 4, 8, 20 and 40.

        Examples
        --------
        >>> round(float(solution.variance_by_horizon([4]).table.loc["y", 4].sum()))
        100
        """
        from irandsge.analyses.shared.settings import HorizonSettings
        from irandsge.analyses.variance.compute import variance_shares

        if horizons is None and (stored := self._extra("variance_by_horizon")):
            return told(Analysis, stored)
        settings = checked(HorizonSettings, **({} if horizons is None else {"horizons": horizons}))
        engine = self._engine("a decomposition by horizon")
        return told(Analysis, variance_shares(engine.model, engine.first, sorted(set(settings.horizons))))

    def forecast(
        self,
        periods: int = 12,
        conditions: Mapping[str, Sequence[float | None]] | None = None,
        *,
        start: Mapping[str, float] | None = None,
        controls: str | Sequence[str] = (),
        announced: bool = False,
        coverage: float = 0.9,
    ) -> Forecast:
        """A first-order forecast in levels, or in logarithms under `loglinear`, perhaps under conditions.

        It is refused if its band reaches past a kink, such as a `max`.

        Parameters
        ----------
        periods
            The number of rows.
        conditions
            By variable or shock, its values from period 1 in the forecast's units; None leaves one free.
        start
            Levels in period 0, by variable. The others, and earlier periods, are at the steady state.
        controls
            The shocks that may move to meet the conditions. By default the likeliest of all do.
        announced
            Whether people learn in period 1 of all those shocks. Otherwise each is a surprise.
        coverage
            The probability of the band.

        Examples
        --------
        >>> solution.forecast(4, {"eps_oil": [0.1, 0.1]}, announced=True).shocks["eps_oil"].tolist()
        [0.1, 0.1, 0.0, 0.0]
        """
        from irandsge.analyses.projection.compute import from_levels
        from irandsge.analyses.projection.settings import ForecastSettings

        engine = self._engine("a forecast")
        settings = checked(
            ForecastSettings,
            periods=periods,
            conditions=conditions,
            controls=controls,
            announced=announced,
            coverage=coverage,
            start={} if start is None else dict(start),
        )
        chosen(settings.start, self.variables, "variable")
        return told(Forecast, from_levels(engine, settings, self.facts["shown"]))

    def replay(self, shocks: "pd.DataFrame", without: str | Sequence[str] = ()) -> "pd.DataFrame":
        """The first-order path from the steady state under given shocks, in levels: a column a variable.

        Parameters
        ----------
        shocks
            A row a period and a column a shock, such as `posterior.smoothed_shocks()`. Others are zero.
        without
            Shocks to leave out.

        Examples
        --------
        >>> solution.replay(solution.forecast(4, {"eps_oil": [0.1]}).shocks).index.tolist()
        [1, 2, 3, 4]
        """
        import pandas as pd

        from irandsge.solve.outlook.history import replay

        engine, given = self._engine("a replay"), pd.DataFrame(shocks)
        chosen(given.columns, self.shocks, "shock")
        values = given.apply(pd.to_numeric, errors="coerce").reindex(columns=self.shocks, fill_value=0.0)
        if not np.isfinite(values.to_numpy(float)).all():
            raise UserError("every shock must be a finite number in every period", remedy="Write 0 for none.")
        left_out = chosen(without, self.shocks, "shock")
        path = replay(engine.first, values.to_numpy(float), without=left_out)[:, : len(self.variables)]
        columns = pd.Index(self.variables, name="variable")
        return pd.DataFrame(np.exp(path) if engine.in_logs else path, given.index, columns)

    def planner_objective(self) -> Analysis:
        """Under Ramsey policy or discretion, the discounted sum of the objective, at this solution's order.

        The table has the `unconditional` value, and the `conditional` one from the steady state. Under
        commitment, `conditional_zero_multipliers` is for a planner who starts with no promises to keep.

        Examples
        --------
        >>> irandsge.load("ramsey.mod").solve(order=2).planner_objective()  # doctest: +SKIP
        """
        from irandsge.analyses.planner_objective.compute import planner_value

        if stored := self._extra("planner_objective"):
            return told(Analysis, stored)
        model = self._engine("the planner's objective").model
        if model.planner is None:
            remedy = "Add planner_objective, and ramsey_model or discretionary_policy."
            raise UserError("this model has no planner", file=model.path, remedy=remedy)
        return told(Analysis, planner_value(model, self.order))

    @property
    def rule(self) -> OptimalRule | None:
        """After `osr`, the optimal rule at which this is the solution."""
        stored = self._extra("osr")
        return OptimalRule(stored.facts, stored.tables) if stored else None

    def _extra(self, kind: str) -> AnalysisResult | None:
        if kind not in self.extras:
            return None
        return AnalysisResult(self.facts["extra_tables"][kind], {kind: self.extras[kind]})

    def _engine(self, purpose: str) -> Perturbation:
        if self._solved is None:
            remedy = "Solve the model again: a study's folder holds it as model.mod."
            raise UserError(f"a stored solution has only its tables, and {purpose} needs more", remedy=remedy)
        return self._solved
