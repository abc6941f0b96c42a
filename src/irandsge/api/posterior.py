"""An estimated model."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from irandsge._core.notices import Notice, notice
from irandsge._core.schema import from_keywords
from irandsge.api.analysis import Analysis
from irandsge.api.backtest import Backtest, backtest_problem
from irandsge.api.fit import judge_fit, stored_fit
from irandsge.api.labelled import Displayed, chosen, counted, warn, whole_number, wide
from irandsge.api.origin import Origin
from irandsge.api.outlook import Conditions, forecast_in_levels
from irandsge.api.solution import Solution
from irandsge.data.period_index import continue_index, index_from_labels
from irandsge.errors import UserError
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.problem import Problem
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.model import Model as ParsedModel
from irandsge.results.analysis import AnalysisResult
from irandsge.results.fit import FitResult
from irandsge.results.output import written_together
from irandsge.results.posterior import PosteriorResult
from irandsge.results.tables import distinct
from irandsge.results.tabulate_solution import tabulate_perturbation
from irandsge.solve.stoch_simul import stoch_simul

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from irandsge.api.model import Model
    from irandsge.study.counterfactual import AtDraws

_ENDS = ("mean", "low", "high")
_STORED_FORECAST = (
    "Version 0.1.0 did not keep the model, so this is its stored forecast around the steady state at the "
    "posterior mean. For an exact one, pass the model to open_posterior."
)


class Posterior(Displayed, PosteriorResult):
    """A model's posterior, as from `Model.estimate` or `open_posterior`. Bands are 90% and equal-tailed.

    Examples
    --------
    >>> posterior.summary.loc["rho", "hpd_low"] < posterior.mean["rho"]
    np.True_
    """

    _origin: Origin
    # Set by whoever has them at hand; otherwise they are made from the stored files.
    _model: ParsedModel | None = None
    _index: pd.Index | None = None
    _stored_fit: FitResult | None = None
    # A temporary folder, which lasts as long as this object.
    _scratch: Any = None

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Use `open_posterior`, which also finds the folder."""
        posterior = super().read(folder)
        posterior._origin = Origin(folder)
        posterior._stored_fit = stored_fit(folder, posterior)
        return posterior

    @property
    def converged(self) -> bool:
        """Whether every parameter has R-hat below 1.01 and a bulk effective sample size of 400 or more."""
        return bool(self.facts["converged"])

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this estimate and its fit, each with a `code` and a `text`."""
        return [*super().notices, *(self._stored_fit.notices if self._stored_fit else ())]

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
    def log_marginal(self) -> pd.Series:
        """The log marginal likelihood, by Laplace's method, the modified harmonic mean and any `smc`."""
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
        draws, _ = self._origin.draws(list(names))
        axes = [range(1, length + 1) for length in draws.shape[:2]]
        return pd.DataFrame(
            draws.reshape(-1, len(names)), pd.MultiIndex.from_product(axes, names=["chain", "draw"]), names
        )

    @property
    def variables(self) -> list[str]:
        """The names of the model's variables."""
        return [each["name"] for each in self.facts["variables"]]

    @property
    def shocks(self) -> list[str]:
        """The names of the model's shocks."""
        return [each["name"] for each in self.facts["shocks"]]

    def fit(self) -> pd.DataFrame:
        """The log marginal likelihood of the `model`, of independent autoregressions and of a Minnesota VAR.

        All are of the same observations. The other columns give the method, and the lags and tightness.

        Examples
        --------
        >>> list(posterior.fit()["log_marginal"].index)
        ['model', 'ar', 'bvar']
        """
        return self._fit.tables.fit.frame().set_index("name")

    def predictive_checks(self) -> pd.DataFrame:
        """The data's volatilities and correlations, beside those of samples simulated from the posterior.

        Examples
        --------
        >>> list(posterior.predictive_checks()["statistic"])
        ['std', 'autocorrelation']
        """
        return self._fit.tables.predictive_checks.frame()

    def measurement_errors(self) -> pd.DataFrame:
        """Each measurement error's size, and its share of its series' variance in percent.

        Examples
        --------
        >>> posterior.measurement_errors().empty
        True
        """
        return self._fit.tables.measurement_errors.frame()

    def backtest(self, first_origin: str | int | None = None, *, seed: int = 1, **settings: Any) -> Backtest:
        """Forecast from each past origin, re-estimating yearly on the data up to it. No draw is reused.

        The data are taken as the likelihood saw them. For a study's series, use the target `backtest`,
        which also detrends them anew at each origin.

        Parameters
        ----------
        first_origin
            A period of the data; by default, three quarters of the way through.
        seed
            The same seed gives the same forecasts.
        **settings
            The other keys of `backtest` in the config, such as `horizons`.

        Examples
        --------
        >>> posterior.backtest("1395Q4").summary  # doctest: +SKIP
        """
        given = from_keywords(BacktestSettings, {"first_origin": first_origin, **settings})
        return backtest_problem(self._problem, given, whole_number(seed, "seed", 0))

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
        return wide(self.tables.moments, "variable", ["statistic"], _ENDS).rename_axis(
            columns=["moment", "statistic"]
        )

    def variance_decomposition(self) -> pd.DataFrame:
        """Shares of variance in percent: a row a variable, and columns (shock, statistic).

        Examples
        --------
        >>> float(posterior.variance_decomposition().loc["y", ("e", "mean")].round())
        100.0
        """
        return wide(self.tables.variance_decomposition, "variable", ["shock"], _ENDS)

    def smooth(self) -> pd.DataFrame:
        """The best estimate of each variable at the posterior mean, in levels, on the data's index.

        An observable's trend, and a mean that `prefilter` took from it, are put back.

        Examples
        --------
        >>> posterior.smooth().index.equals(data.index)
        True
        """
        table = self.tables.smoothed_variables
        column = "level" if "level" in table.rows[0] else "value"  # version 0.1.0 has only deviations
        return self._in_levels(self._dated(wide(table, "period", ["variable"], [column])), column == "value")

    def smoothed_shocks(self) -> pd.DataFrame:
        """The best estimate of each shock at the posterior mean, on the data's index.

        Examples
        --------
        >>> list(posterior.smoothed_shocks().columns)
        ['e']
        """
        return self._dated(wide(self.tables.smoothed_shocks, "period", ["shock"], ["value"]))

    def decomposition(self, variable: str) -> pd.DataFrame:
        """Each shock's part in a variable's deviation from its steady state; `initial` is the first state's.

        Parameters
        ----------
        variable
            Its name in the model file.

        Examples
        --------
        >>> list(posterior.decomposition("y").columns)
        ['e', 'initial']
        """
        (name,) = chosen([variable], self.variables, "variable")
        return self._dated(
            wide(self.tables.historical_decomposition, "period", ["variable", "shock"], ["value"])[name]
        )

    def forecast(self, periods: int = 12, conditions: Conditions | None = None) -> pd.DataFrame:
        """A forecast in levels from the end of the data, with columns (variable, `mean`, `low` or `high`).

        The band allows for future shocks, and for doubt about the present state and the parameters.

        Parameters
        ----------
        periods
            The number of rows, whose index goes on from the data's.
        conditions
            Levels that some variables take from the first period on, with None where one is free. The
            likeliest shocks deliver them, each as a surprise. They do not change the parameters.

        Examples
        --------
        >>> posterior.forecast(4, conditions={"y": [0.5]})["y"].iloc[0].round(6).tolist()
        [0.5, 0.5, 0.5]
        """
        periods = whole_number(periods, "periods", 1)
        conditions = {} if conditions is None else conditions
        index = continue_index(self._periods, periods)
        stored = wide(self.tables.forecast, "horizon", ["variable"], ["mean", "q05", "q95"])
        columns = pd.MultiIndex.from_product([self.variables, _ENDS], names=["variable", "statistic"])
        if not (self._model or self._origin.stored_model or len(conditions)) and periods <= len(stored):
            warn([notice("stored_forecast", _STORED_FORECAST)])
            return self._in_levels(pd.DataFrame(stored.to_numpy()[:periods], index, columns))
        table, notices = forecast_in_levels(self._problem, self._sample, periods, conditions, (0.05, 0.95))
        warn(notices)
        return pd.DataFrame(np.moveaxis(table, 0, -1).reshape(periods, -1), index, columns)

    def outlook(
        self, periods: int = 12, origin: str | int | None = None, cases: Mapping[str, Any] | None = None
    ) -> Analysis:
        """A dated forecast with cases, as the analysis `forecast` of a study makes it.

        The table has a row for each (case, variable, measure, period). The series of a posterior from the
        workflow come in their own units, and in percent on a year earlier.

        Parameters
        ----------
        periods
            How far it looks ahead.
        origin
            The last period whose data are used; by default the last that there is.
        cases
            By name: `level`, `growth` or `shocks`, and perhaps `periods`, `controls` and `announced`.

        Examples
        --------
        >>> table = posterior.outlook(2, cases={"high": {"level": {"y": 0.5}}}).table
        >>> table.loc["high", "y", "level"]["mean"].round(6).tolist()
        [0.5, 0.5]
        """
        from irandsge.study.analysis_settings import OutlookSettings
        from irandsge.study.outlook.forecast import outlook
        from irandsge.study.outlook.observed import restore

        settings = from_keywords(OutlookSettings, {"periods": periods, "origin": origin, "cases": cases})
        series = restore(self._problem, self._origin.observed)
        return self._told(outlook(self._problem, self._sample, settings, series))

    def counterfactual(self, parameters: Mapping[str, float], periods: int = 40) -> Analysis:
        """Volatilities with some parameters changed, beside the estimated ones at the same draws.

        The table has a row a variable. Bands of responses are in `tables["counterfactual_irf"]`.

        Parameters
        ----------
        parameters
            The new values. As in estimation, what the file computed from them does not follow.
        periods
            The length of the responses.

        Examples
        --------
        >>> bool(posterior.counterfactual({"rho": 0}).table.loc["y", "change"] < 0)
        True
        """
        from irandsge.study.counterfactual import AtDraws, counterfactual

        draws, periods = list(map(self._problem.values, self._sample)), whole_number(periods, "periods", 1)
        return self._told(
            counterfactual(AtDraws(self._problem.model), self._with(parameters), draws, periods)
        )

    def replay(
        self,
        parameters: Mapping[str, float] | None = None,
        without: str | Sequence[str] = (),
        start: str | int | None = None,
    ) -> Analysis:
        """The past that the same shocks would have made with other parameters, or without some of them.

        The table has a row for each (variable, period), in deviations from the estimated steady state.

        Parameters
        ----------
        parameters
            As for `counterfactual`.
        without
            Shocks to leave out.
        start
            The first period that differs; by default the second of the data.

        Examples
        --------
        >>> bool(abs(posterior.replay(without="e").table["mean"].iloc[-1]) < 0.1)
        True
        """
        from irandsge.study.analysis_settings import HistorySettings
        from irandsge.study.outlook.history import other_history

        given = from_keywords(HistorySettings, {"without": without, "start": start})
        under = None if parameters is None else self._with(parameters)
        return self._told(other_history(self._problem, self._sample, under, given.without, given.start))

    def solve(self) -> Solution:
        """The first-order solution at the posterior mean, or at the mode if the mean has none.

        Examples
        --------
        >>> bool(posterior.solve().parameters["rho"] == posterior.mean["rho"])
        True
        """
        solved = stoch_simul(at_values(self._problem.model, self.facts["centre"]), order=1)
        facts, tables = tabulate_perturbation(solved)
        doubts = [each for each in self.notices if each["code"] in ("unconverged", "mean_unsolvable")]
        return Solution(facts | {"notices": [*doubts, *facts["notices"]]}, tables, solved)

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
        from irandsge.api.plots import plot_irfs  # display only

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
        from irandsge.api.plots import plot_posterior  # display only

        return plot_posterior(self, kind, names)

    def write(self, folder: Path | str, figures: bool = False) -> None:
        """Write the tables and every draw, for `open_posterior`. To resume chains, give `estimate` an `out`.

        Parameters
        ----------
        folder
            It is made if need be. One that holds another posterior is refused.
        figures
            Also draw `figures/`.

        Examples
        --------
        >>> posterior.write("results/thesis")  # doctest: +SKIP
        """
        folder = Path(folder)
        if PosteriorResult.stored(folder).facts not in ({}, self.facts):
            raise UserError("another posterior is stored here", file=folder, remedy="Name a new folder.")
        with written_together(folder, last=self.FACTS) as scratch:
            self.write_files(scratch)
            self._origin.copy_to(scratch)
            if self._stored_fit:
                self._stored_fit.write_files(scratch)
            if figures:
                from irandsge.report.render import render_posterior  # display only

                render_posterior(self, scratch)

    def _with(self, parameters: Mapping[str, float]) -> "AtDraws":
        from irandsge.study.counterfactual import with_values

        return with_values(self._problem.model, parameters)

    def _told(self, result: AnalysisResult) -> Analysis:
        result.facts["notices"] += [each for each in self.notices if each["code"] == "unconverged"]
        warn(result.notices, depth=4)
        return Analysis(result.facts, result.tables)

    @property
    def _sample(self) -> np.ndarray:
        return self.tables.sample.frame(all_numbers=True)[list(self._problem.names)].to_numpy()

    @property
    def _fit(self) -> FitResult:
        if self._stored_fit is None:
            self._stored_fit = judge_fit(self._problem, self)
            warn(self._stored_fit.notices)
        return self._stored_fit

    @cached_property
    def _problem(self) -> Problem:
        if (model := self._model or self._origin.model()) is None:
            cause = "version 0.1.0 did not keep the model with this posterior"
            raise UserError(cause, file=self._origin.folder, remedy="Pass it: open_posterior(folder, model).")
        return self._origin.problem(model, self.tables)

    @property
    def _periods(self) -> pd.Index:
        labels = distinct(self.tables.smoothed_variables.rows, "period")
        return index_from_labels(labels) if self._index is None else self._index

    def _dated(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.set_axis(self._periods)

    def _in_levels(self, levels: pd.DataFrame, from_deviations: bool = True) -> pd.DataFrame:
        names, means = levels.columns.get_level_values(0), self._origin.stored_model.get("data_means", {})
        if from_deviations:
            levels = levels + [self.facts["steady_state"][name] + means.get(name, 0.0) for name in names]
        if model := self._model or self._origin.model():
            return np.exp(levels) if model.command and model.command.options.get("loglinear") else levels
        if all(each["unit"] == "points" for each in self.facts["variables"]):
            text = "Version 0.1.0 did not keep the model. If it was loglinear, these are logarithms."
            warn([notice("perhaps_logarithms", text)])
        return levels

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


def open_posterior(folder: Path | str, model: "Model | Path | str | None" = None) -> Posterior:
    """Open a posterior that the workflow, a command or Python has stored, in this or an earlier version.

    Parameters
    ----------
    folder
        The one that holds `posterior.json`, or the one above it. A file that has been edited is refused.
    model
        The model that was estimated, or its file. Only a posterior from the command line of version 0.1.0
        needs it, for `solve` and for a new `forecast`. It is checked against the stored draws.

    Examples
    --------
    >>> irandsge.open_posterior("results/defence/data/posterior").summary  # doctest: +SKIP
    """
    from irandsge.api.model import Model, load

    folder = Path(folder)
    if not (folder / Posterior.FACTS).is_file() and (folder / "posterior" / Posterior.FACTS).is_file():
        folder /= "posterior"
    posterior = Posterior.read(folder)
    if model is not None:
        observables = list(posterior.tables.observed.groups("observable"))
        posterior._model = (model if isinstance(model, Model) else load(model))._to_estimate(observables)
        _ = posterior._problem
    return posterior
