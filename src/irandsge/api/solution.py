"""A solved model: by perturbation, with its responses, moments and forecasts; or as a path."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from irandsge.api.analysis import Analysis, Forecast, OptimalRule, told
from irandsge.api.labelled import Written, checked, chosen, whole_number
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import counted, wide
from irandsge.solve.stoch_simul import Perturbation

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Solved(Written, SolutionResult):
    """What both kinds of solution have."""

    @property
    def variables(self) -> list[str]:
        """The names of the declared variables."""
        return [variable["name"] for variable in self.facts["variables"]]

    @property
    def shocks(self) -> list[str]:
        """The names of the shocks."""
        return [shock["name"] for shock in self.facts["shocks"]]

    @property
    def parameters(self) -> "pd.Series":
        """The value of each parameter, as `steady_state_model` leaves it."""
        import pandas as pd

        values = {each["name"]: each["value"] for each in self.facts["parameters"]}
        return pd.Series(values, name="value", dtype=float).rename_axis("parameter")

    @property
    def steady_state(self) -> "pd.Series":
        """The steady state in levels, by variable. Under perfect foresight it is the final one."""
        return self.tables.steady_state.frame().set_index("variable")["value"].rename("steady_state")


class Solution(Solved):
    """A model solved by perturbation, as from `Model.solve` or `open_solution`.

    Every method honours the order, `loglinear` and `hp_filter` that it was solved with.

    Examples
    --------
    >>> solution = irandsge.load("defence").solve()
    >>> solution.order, solution.irf().shape[0]
    (1, 40)
    """

    @property
    def order(self) -> int:
        """The order of approximation."""
        return int(self.facts["order"])

    def irf(self, periods: int | None = None) -> "pd.DataFrame":
        """Responses to one standard deviation of each shock, as deviations from the steady state.

        The rows are periods from 1 and the columns are (shock, variable). Under `loglinear` the deviations
        are of logarithms. Above order 1 they are the mean over histories.

        Parameters
        ----------
        periods
            The horizon; by default the file's `irf`, or 40.

        Examples
        --------
        >>> solution.irf(8)["eps_oil"][["y", "pi"]].shape
        (8, 2)
        """
        import pandas as pd

        periods = self.facts["periods"] if periods is None else whole_number(periods, "periods", 0)
        if self.solved is None and periods <= self.facts["periods"]:
            return counted(wide(self.tables.irf, "period", ["shock", "variable"], ["value"])).iloc[:periods]
        responses = self._engine("a longer horizon").responses(periods)[:, : len(self.variables)] + 0.0
        columns = pd.MultiIndex.from_product([self.shocks, self.variables], names=["shock", "variable"])
        return pd.DataFrame(responses.reshape(len(columns), periods).T, _from_one(periods), columns)

    def moments(self) -> "pd.DataFrame":
        """The theoretical `mean`, `std` and first `autocorrelation` of each variable; NaN where none exists.

        Examples
        --------
        >>> list(solution.moments().loc["y"].index)
        ['mean', 'std', 'autocorrelation']
        """
        return self.tables.moments.frame().set_index("variable")

    def variance_decomposition(self) -> "pd.DataFrame":
        """Each shock's share of each variable's variance, in percent: a row a variable, a column a shock.

        Examples
        --------
        >>> round(float(solution.variance_decomposition().loc["y"].sum()))
        100
        """
        return wide(self.tables.variance_decomposition, "variable", ["shock"], ["share"])

    def decision_rules(self) -> "pd.DataFrame":
        """A row a variable, and a column a term: a lagged state's deviation, a shock, or a product of two.

        Examples
        --------
        >>> solution.decision_rules().columns[0]
        'steady_state'
        """
        rules = self.tables.decision_rules.frame()
        rules["term"] = (rules["first"] + "*" + rules["second"]).str.rstrip("*")
        table = rules.pivot(index="variable", columns="term", values="coefficient")
        return table.loc[rules["variable"].unique(), rules["term"].unique()]

    def simulate(self, periods: int, seed: int | None = None, burn_in: int = 100) -> "pd.DataFrame":
        """Simulated series in levels, also under `loglinear`: a row a period and a column a variable.

        Shocks are normal, no filter is applied, and orders 2 and 3 are pruned. A simulation that crosses
        a kink, such as a `max`, is refused: solve such a model by OccBin.

        Parameters
        ----------
        periods
            The number of rows.
        seed
            The same seed gives the same series; with none, each call differs.
        burn_in
            The periods between the start, at the steady state, and the first row.

        Examples
        --------
        >>> solution.simulate(200, seed=1)["y"].size
        200
        """
        import pandas as pd

        periods, burn_in = whole_number(periods, "periods", 1), whole_number(burn_in, "burn_in", 0)
        rng = np.random.default_rng(None if seed is None else whole_number(seed, "seed", 0))
        paths = self._engine("a simulation").simulate(
            rng.standard_normal((burn_in + periods, len(self.shocks)))
        )
        return pd.DataFrame(paths[burn_in:], _from_one(periods), pd.Index(self.variables, name="variable"))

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

    def plot_irf(self, shock: str, variables: str | Sequence[str] | None = None) -> "Figure":
        """Draw the responses to one shock, with an ordinary Axes a variable, in the units of the report.

        Parameters
        ----------
        shock
            Its name in the model file.
        variables
            By default those after `stoch_simul`, or the first nine.

        Examples
        --------
        >>> len(solution.plot_irf("eps_oil", ["y", "pi"]).axes)
        2
        """
        from irandsge.api.plots import plot_irfs

        return plot_irfs({"": self}, shock, variables)

    def _extra(self, kind: str) -> AnalysisResult | None:
        if kind not in self.extras:
            return None
        return AnalysisResult(self.facts["extra_tables"][kind], {kind: self.extras[kind]})

    def _engine(self, purpose: str) -> Perturbation:
        """The solver's own result, which a stored solution lacks."""
        if self.solved is None:
            remedy = "Solve the model again: a study's folder holds it as model.mod."
            raise UserError(f"a stored solution has only its tables, and {purpose} needs more", remedy=remedy)
        return self.solved

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        details = [f"order {self.order}", *(["in logarithms"] if self.facts.get("loglinear") else [])]
        details += [f"moments after HP({smoothing:g})"] if (smoothing := self.facts.get("hp_filter")) else []
        heading = (
            f"Solution ({', '.join(details)}): {len(self.variables)} variables, {len(self.shocks)} shocks"
        )
        return heading, self.notices, self.steady_state.to_frame().join(self.moments())


class TransitionPath(Solved):
    """A model solved under perfect foresight or by OccBin, as from `Model.solve` or `open_solution`.

    Examples
    --------
    >>> irandsge.load("reform.mod").solve().path["c"]  # doctest: +SKIP
    """

    @property
    def path(self) -> "pd.DataFrame":
        """The path in levels: a column a variable, and a row a period, from 0 (the start) to one after the
        last.
        """
        return counted(wide(self.tables.path, "period", ["variable"], ["value"]))

    def plot(self, variables: str | Sequence[str] | None = None) -> "Figure":
        """Draw the paths in levels, with an ordinary Axes a variable.

        Parameters
        ----------
        variables
            By default the first nine.

        Examples
        --------
        >>> irandsge.load("reform.mod").solve().plot(["c", "k"])  # doctest: +SKIP
        """
        from irandsge.api.plots import plot_path

        return plot_path(self, variables)

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        method = "by OccBin" if "regimes" in self.extras else "under perfect foresight"
        heading = f"Path {method}: {len(self.variables)} variables, {self.facts['periods']} periods"
        return heading, self.notices, self.path


def open_solution(folder: Path | str) -> Solution | TransitionPath:
    """Open a solution that the workflow, a command or `Solution.write` has stored.

    Parameters
    ----------
    folder
        The one that holds `solution.json`. A file there that has been edited is refused.

    Examples
    --------
    >>> irandsge.open_solution("results/defence/paper").moments()  # doctest: +SKIP
    """
    return labelled_solution(SolutionResult.read(Path(folder)))


def labelled_solution(result: SolutionResult) -> Solution | TransitionPath:
    kind = Solution if result.facts["order"] else TransitionPath
    solution = kind(result.facts, result.tables, result.solved)
    solution.extras = result.extras
    return solution


def _from_one(periods: int) -> "pd.Index":
    import pandas as pd

    return pd.RangeIndex(1, periods + 1, name="period")
