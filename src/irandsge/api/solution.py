"""A solved model: by perturbation, or under perfect foresight."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from irandsge._core.notices import Notice
from irandsge.api.labelled import Displayed, counted, whole_number, wide
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.results.output import written_together
from irandsge.results.solution import SolutionResult, SolutionTables
from irandsge.results.tabulate_solution import tabulate_path, tabulate_perturbation
from irandsge.solve.stoch_simul import Perturbation, stoch_simul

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
        are of logarithms. At order 2 they are the mean over histories.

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

        Shocks are normal, no filter is applied, and order 2 is pruned.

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
    """A model solved under perfect foresight, as from `Model.solve` or `open_solution`.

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
        heading = (
            f"Path under perfect foresight: {len(self.variables)} variables, {self.facts['periods']} periods"
        )
        return heading, self.notices, self.path


def solve(model: Model, order: int | None = None, periods: int | None = None) -> Solution | TransitionPath:
    """As the model's command asks. Under perfect foresight `periods` is the length of the path."""
    if not (model.command and model.command.name == "perfect_foresight"):
        solved = stoch_simul(model, order, periods)
        return Solution(*tabulate_perturbation(solved), solved)
    from irandsge.solve.paths.foresight import perfect_foresight  # the sparse solver is slow to import

    length = int(model.command.options.get("periods", 0)) if periods is None else periods
    return TransitionPath(*tabulate_path(model, perfect_foresight(model, length)))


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
    return (Solution if stored.facts["order"] else TransitionPath)(stored.facts, stored.tables)


def _from_one(periods: int) -> "pd.Index":
    import pandas as pd

    return pd.RangeIndex(1, periods + 1, name="period")
