"""A model solved by perturbation: its responses, moments, rules and simulations."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from irandsge.api.labelled import whole_number
from irandsge.api.solution_questions import SolutionQuestions
from irandsge.api.solved import TransitionPath
from irandsge.base.notices import Notice
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import counted, wide

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Solution(SolutionQuestions):
    """A model solved by perturbation, as from `Model.solve` or `open_solution`.

    Every method honours the order, `loglinear` and `hp_filter` that it was solved with.

    Examples
    --------
    >>> solution = irandsge.load("defence").solve()
    >>> solution.order, solution.irf().shape[0]
    (1, 40)
    """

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

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        details = [f"order {self.order}", *(["in logarithms"] if self.facts.get("loglinear") else [])]
        details += [f"moments after HP({smoothing:g})"] if (smoothing := self.facts.get("hp_filter")) else []
        heading = (
            f"Solution ({', '.join(details)}): {len(self.variables)} variables, {len(self.shocks)} shocks"
        )
        return heading, self.notices, self.steady_state.to_frame().join(self.moments())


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
    solution.extras, solution.solved = result.extras, result.solved
    return solution


def _from_one(periods: int) -> "pd.Index":
    import pandas as pd

    return pd.RangeIndex(1, periods + 1, name="period")
