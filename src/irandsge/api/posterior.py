"""An estimated model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from irandsge.api.estimated import ENDS
from irandsge.api.labelled import chosen
from irandsge.api.posterior_questions import PosteriorQuestions
from irandsge.api.solution import Solution
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.posterior import centre_kind
from irandsge.results.tables import ResultTable, counted, wide

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Posterior(PosteriorQuestions):
    """A model's posterior, as from `Model.estimate` or `open_posterior`.

    Bands are equal-tailed, and 90% unless the file gives `mh_conf_sig`.

    Examples
    --------
    >>> posterior.summary.loc["rho", "hpd_low"] < posterior.mean["rho"]
    np.True_
    """

    @property
    def summary(self) -> pd.DataFrame:
        """By parameter, the columns of `summary.csv`: prior, mode, mean, interval, R-hat, ESS and flags."""
        return self.tables.summary.frame().set_index("parameter")

    @property
    def mean(self) -> pd.Series:
        """The posterior mean, by parameter."""
        return self.summary["mean"]

    @property
    def mode(self) -> pd.Series:
        """The posterior mode, by parameter."""
        return self.summary["mode"]

    @property
    def centre(self) -> pd.Series:
        """The point for results that need one: the mean, unless the model there is unlike its draws.

        It is then the median, the mode or a central draw; the Series' name says which.
        """
        centre = pd.Series(self.facts["centre"], name=centre_kind(self.facts))
        return centre.rename_axis("parameter")

    @property
    def log_marginal(self) -> pd.Series:
        """The log marginal likelihood, by Laplace's method, the modified harmonic mean and any `smc`.

        As in Dynare, the prior is not rescaled for its bounds. Compare models by `fit()`.
        """
        keys = {
            "laplace": "log_marginal_laplace",
            "harmonic_mean": "log_marginal_mhm",
            "smc": "log_marginal_smc",
        }
        return pd.Series(
            {name: self.facts[key] for name, key in keys.items() if key in self.facts}, dtype=float
        )

    @property
    def draws(self) -> pd.DataFrame:
        """Every kept draw: a column a parameter, and a row a (chain, draw), both counted from 1."""
        names = self.summary.index
        draws, _ = self._origin.draws()
        axes = [range(1, length + 1) for length in draws.shape[:2]]
        return pd.DataFrame(
            draws.reshape(-1, len(names)), pd.MultiIndex.from_product(axes, names=["chain", "draw"]), names
        )

    def irf(self) -> pd.DataFrame:
        """Responses to one standard deviation: periods from 1, and columns (shock, variable, statistic).

        Examples
        --------
        >>> list(posterior.irf()["e"]["y"].columns)
        ['mean', 'low', 'median', 'high']
        """
        return counted(
            wide(self.tables.irf, "period", ["shock", "variable"], ["mean", "low", "median", "high"])
        )

    def moments(self) -> pd.DataFrame:
        """Unfiltered theoretical moments, by variable, each with its posterior `mean`, `low` and `high`.

        Examples
        --------
        >>> list(posterior.moments()["std"].columns)
        ['mean', 'low', 'high']
        """
        return wide(self.tables.moments, "variable", ["statistic"], ENDS).rename_axis(
            columns=["moment", "statistic"]
        )

    def variance_decomposition(self) -> pd.DataFrame:
        """Shares of variance in percent: a row a variable, and columns (shock, statistic).

        Examples
        --------
        >>> float(posterior.variance_decomposition().loc["y", ("e", "mean")].round())
        100.0
        """
        return wide(self.tables.variance_decomposition, "variable", ["shock"], ENDS)

    def smooth(self, bands: bool = False) -> pd.DataFrame:
        """The posterior mean of each variable's past, in levels, on the data's index.

        An observable's trend, and a mean that `prefilter` took from it, are put back.

        Parameters
        ----------
        bands
            Give each variable the columns `mean`, `low` and `high`.

        Examples
        --------
        >>> posterior.smooth().index.equals(data.index)
        True
        """
        table = self.tables.smoothed_variables
        column = "level" if "level" in table.rows[0] else "value"  # version 0.1.0 has only deviations
        return self._in_levels(self._past(table, ["variable"], bands, column), column == "value")

    def smoothed_shocks(self, bands: bool = False) -> pd.DataFrame:
        """The posterior mean of each past shock, on the data's index.

        Parameters
        ----------
        bands
            Give each shock the columns `mean`, `low` and `high`.

        Examples
        --------
        >>> list(posterior.smoothed_shocks().columns)
        ['e']
        """
        return self._past(self.tables.smoothed_shocks, ["shock"], bands)

    def decomposition(self, variable: str, bands: bool = False) -> pd.DataFrame:
        """Each shock's mean part in a variable's deviation from its steady state; `initial` is the start's.

        Parameters
        ----------
        variable
            Its name in the model file.
        bands
            Give each part the columns `mean`, `low` and `high`.

        Examples
        --------
        >>> list(posterior.decomposition("y").columns)
        ['e', 'initial']
        """
        (name,) = chosen([variable], self.variables, "variable")
        return self._past(self.tables.historical_decomposition, ["variable", "shock"], bands)[name]

    def _past(self, table: ResultTable, keys: list[str], bands: bool, mean: str = "value") -> pd.DataFrame:
        if not bands:
            return self._dated(wide(table, "period", keys, [mean]))
        columns = [mean, *(("level_low", "level_high") if mean == "level" else ENDS[1:])]
        if "low" not in table.rows[0]:
            cause = "this posterior was stored with its history at one point, without bands"
            raise UserError(cause, file=self._origin.folder, remedy="Run it again; its chains are kept.")
        names = dict(zip(columns, ENDS, strict=True))
        return self._dated(wide(table, "period", keys, columns)).rename(columns=names, level=len(keys))

    def solve(self) -> Solution:
        """The first-order solution at `centre`.

        Examples
        --------
        >>> bool(posterior.solve().parameters["rho"] == posterior.centre["rho"])
        True
        """
        solved = self._origin.solve()
        return Solution(solved.facts, solved.tables, solved.solved)

    def plot_irf(self, shock: str, variables: str | Sequence[str] | None = None) -> "Figure":
        """Draw the median response to one shock and its band, with an ordinary Axes a variable.

        Parameters
        ----------
        shock
            Its name in the model file.
        variables
            By default those that the file lists, or the first nine.

        Examples
        --------
        >>> len(posterior.plot_irf("e", ["y"]).axes)
        1
        """
        from irandsge.api.plots import plot_irfs

        return plot_irfs({"": self}, shock, variables)

    def plot(self, kind: str = "densities", names: str | Sequence[str] | None = None) -> "Figure":
        """Draw one of the report's figures on ordinary Axes.

        Parameters
        ----------
        kind
            `densities` (prior and posterior) or `traces`, of parameters. Or `smoothed`, `decomposition` or
            `forecast`, of variables as deviations from the steady state.
        names
            The parameters or variables. By default all parameters, or the observed variables.

        Examples
        --------
        >>> len(posterior.plot("densities").axes)
        2
        """
        from irandsge.api.plots import plot_posterior

        return plot_posterior(self, kind, names)

    def _display(self) -> tuple[str, Sequence[Notice], pd.DataFrame]:
        facts, verdict = self.facts, "converged" if self.converged else "NOT CONVERGED"
        heading = f"Posterior ({verdict}): {facts['chains']} chains of {facts['draws']:,} draws"
        shown = [
            "prior_family",
            "prior_mean",
            "prior_sd",
            "mean",
            "sd",
            "hpd_low",
            "hpd_high",
            "r_hat",
            "ess_bulk",
        ]
        return heading, self.notices, self.summary[shown]
