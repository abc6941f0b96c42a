"""A solved model: by perturbation, or under perfect foresight."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from irandsge._core.notices import Notice, notice
from irandsge.api.analysis import Analysis, Forecast, OptimalRule
from irandsge.api.labelled import Displayed, chosen, counted, whole_number, wide
from irandsge.api.policy import checked, told
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.model import Model
from irandsge.results import tabulate_analysis as tabulate
from irandsge.results.analysis import AnalysisResult
from irandsge.results.output import written_together
from irandsge.results.solution import SolutionResult, SolutionTables
from irandsge.results.tables import ComputedTable, long_rows
from irandsge.results.tabulate_solution import tabulate_path, tabulate_perturbation
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.stoch_simul import Perturbation, stoch_simul
from irandsge.solve.variance_by_horizon import variance_by_horizon

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Solved(Displayed, SolutionResult):
    """What both kinds of solution have."""

    @property
    def variables(self) -> list[str]:
        """The names of the declared variables."""
        return [each["name"] for each in self.facts["variables"]]

    @property
    def shocks(self) -> list[str]:
        """The names of the shocks."""
        return [each["name"] for each in self.facts["shocks"]]

    @property
    def parameters(self) -> "pd.Series":
        """The value of each parameter, as `steady_state_model` leaves it."""
        import pandas as pd

        values = {each["name"]: each["value"] for each in self.facts["parameters"]}
        return pd.Series(values, name="value", dtype=float).rename_axis("parameter")

    @property
    def steady_state(self) -> "pd.Series":
        """In levels, by variable. Under perfect foresight it is the final one."""
        return self.tables.steady_state.frame().set_index("variable")["value"].rename("steady_state")

    def write(self, folder: Path | str, figures: bool = False) -> None:
        """Write the files that `irandsge solve` writes. Your other files in the folder stay.

        Parameters
        ----------
        folder
            It is made if need be.
        figures
            Also draw `figures/`.

        Examples
        --------
        >>> solution.write("results/first_look")  # doctest: +SKIP
        """
        with written_together(Path(folder), last=self.FACTS) as scratch:
            self.write_files(scratch)
            if figures:
                from irandsge.report.render import render_solution  # display only

                render_solution(self, scratch)


class Solution(Solved):
    """A model solved by perturbation, as from `Model.solve` or `open_solution`.

    Every method honours the order, `loglinear` and `hp_filter` that it was solved with.

    Examples
    --------
    >>> solution = irandsge.load("defence").solve()
    >>> solution.order, solution.irf().shape[0]
    (1, 40)
    """

    def __init__(
        self, facts: dict[str, Any], tables: SolutionTables, solved: Perturbation | None = None
    ) -> None:
        super().__init__(facts, tables)
        self._solved = solved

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
        if self._solved is None and periods <= self.facts["periods"]:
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
        from irandsge.solve.policy.settings import HorizonSettings

        if horizons is None and (stored := self._extra("variance_by_horizon")):
            return told(Analysis, stored)
        settings = checked(HorizonSettings, **({} if horizons is None else {"horizons": horizons}))
        return told(Analysis, _by_horizon(self._engine("a decomposition by horizon"), settings.horizons))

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
        from irandsge.solve.outlook.forecast import ForecastSettings, forecast_solution, starting_state
        from irandsge.solve.policy.settings import StartSettings

        engine = self._engine("a forecast")
        settings = checked(
            ForecastSettings,
            periods=periods,
            conditions={} if conditions is None else dict(conditions),
            controls=[controls] if isinstance(controls, str) else controls,
            announced=announced,
            coverage=coverage,
        )
        levels = checked(StartSettings, start={} if start is None else dict(start)).start
        history = {(name, 0): levels[name] for name in chosen(levels, self.variables, "variable")}
        state, _ = starting_state(engine.first, history, engine.in_logs)
        outlook = forecast_solution(engine.first, settings, state)
        return told(Forecast, tabulate.tabulate_forecast(outlook, (), engine.in_logs, self.facts["shown"]))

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
        from irandsge.solve.policy.planner_value import planner_value

        if stored := self._extra("planner_objective"):
            return told(Analysis, stored)
        model = self._engine("the planner's objective").model
        if model.planner is None:
            remedy = "Add planner_objective, and ramsey_model or discretionary_policy."
            raise UserError("this model has no planner", file=model.path, remedy=remedy)
        return told(Analysis, tabulate.tabulate_planner_value(planner_value(model, self.order)))

    @property
    def rule(self) -> OptimalRule | None:
        """After `osr`, the optimal rule at which this is the solution."""
        stored = self._extra("osr")
        return OptimalRule(stored.facts, stored.tables) if stored else None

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

        Shocks are normal, no filter is applied, and orders 2 and 3 are pruned.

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
        from irandsge.api.plots import plot_irfs  # display only

        return plot_irfs({"": self}, shock, variables)

    def _extra(self, kind: str) -> AnalysisResult | None:
        if kind not in self.extras:
            return None
        return AnalysisResult(self.facts["extra_tables"][kind], {kind: self.extras[kind]})

    def _engine(self, purpose: str) -> Perturbation:
        if self._solved is None:
            remedy = "Solve the model again: a study's folder holds it as model.mod."
            raise UserError(f"a stored solution has only its tables, and {purpose} needs more", remedy=remedy)
        return self._solved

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
        """In levels: a column a variable, and a row a period, from 0 (the start) to one after the last."""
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
        from irandsge.api.plots import plot_path  # display only

        return plot_path(self, variables)

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        method = "by OccBin" if "regimes" in self.extras else "under perfect foresight"
        heading = f"Path {method}: {len(self.variables)} variables, {self.facts['periods']} periods"
        return heading, self.notices, self.path


def solve(model: Model, order: int | None = None, periods: int | None = None) -> Solution | TransitionPath:
    """As the model's command asks. Under perfect foresight `periods` is the length of the path."""
    if model.command and model.command.name == "occbin_solver":
        return _piecewise(model, periods)
    if not (model.command and model.command.name == "perfect_foresight"):
        return _perturb(model, order, periods)
    from irandsge.solve.paths.foresight import perfect_foresight  # the sparse solver is slow to import

    length = int(model.command.options.get("periods", 0)) if periods is None else periods
    model = with_policy(model)
    return TransitionPath(*tabulate_path(model, perfect_foresight(model, length)))


def _piecewise(model: Model, periods: int | None) -> TransitionPath:
    from irandsge.solve.paths.occbin import piecewise_linear_path

    path, binding = piecewise_linear_path(model, periods)
    solved = TransitionPath(*tabulate_path(model, path))
    axes = [[each.name for each in model.constraints], range(1, len(binding) + 1)]
    solved.extras = {
        "regimes": ComputedTable(
            ("name", "period", "binds"), lambda: long_rows(axes, binding.T[None].astype(int))
        )
    }
    outcome = f"Solved by OccBin: a constraint binds in {binding.any(axis=1).sum()} of {len(binding)} periods"
    solved.facts |= {"extra_tables": {"regimes": {}}, "outcome": outcome}
    return solved


def _perturb(model: Model, order: int | None, periods: int | None) -> Solution:
    command, extras, doubts = model.command, [], []
    if command and command.name == "osr":
        from irandsge.solve.policy.optimal_rule import osr  # the optimiser is slow to import

        rule = osr(model)
        model = at_values(model, rule.parameters)
        extras.append(tabulate.tabulate_rule(rule))
    solved = stoch_simul(model, order, periods)
    if command and command.horizons:
        extras.append(_by_horizon(solved, command.horizons))
    if command and command.name == "ramsey_policy":
        from irandsge.solve.policy.planner_value import planner_value

        try:
            extras.append(tabulate.tabulate_planner_value(planner_value(solved.model, solved.order)))
        except UserError as error:
            text = "The planner's objective was not evaluated: {cause}."
            doubts.append(notice("planner_value_missing", text, cause=error.cause))
    facts, tables = tabulate_perturbation(solved)
    facts["notices"] += [*doubts, *(each for extra in extras for each in extra.notices)]
    if extras:
        facts["extra_tables"] = {each.kind: each.facts for each in extras}
    solution = Solution(facts, tables, solved)
    solution.extras = {each.kind: each.tables[each.kind] for each in extras}
    return solution


def _by_horizon(solved: Perturbation, horizons: Sequence[int]) -> AnalysisResult:
    horizons, model = sorted(set(horizons)), solved.model
    shares = variance_by_horizon(solved.first, horizons)
    return tabulate.tabulate_variance_by_horizon(list(model.variables), list(model.shocks), horizons, shares)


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
    stored = SolutionResult.read(Path(folder))
    solution = (Solution if stored.facts["order"] else TransitionPath)(stored.facts, stored.tables)
    solution.extras = stored.extras
    return solution


def _from_one(periods: int) -> "pd.Index":
    import pandas as pd

    return pd.RangeIndex(1, periods + 1, name="period")
