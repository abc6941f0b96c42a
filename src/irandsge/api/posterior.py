"""An estimated model, and its backtest."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from irandsge.analyses import answer
from irandsge.analyses.backtest.compute import backtest_data
from irandsge.analyses.backtest.files import BacktestResult
from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.counterfactual.compute import counterfactual
from irandsge.analyses.fit.compute import judge_fit
from irandsge.analyses.projection.settings import ForecastSettings
from irandsge.analyses.subjects import Estimates
from irandsge.api.analysis import Analysis, told
from irandsge.api.labelled import Written, checked, chosen, warn, whole_number
from irandsge.api.solution import Solution
from irandsge.base.notices import Notice
from irandsge.data.period_index import continue_index, index_from_labels
from irandsge.errors import UserError
from irandsge.estimate.forecast import forecast_levels
from irandsge.results import released
from irandsge.results.analysis import AnalysisResult
from irandsge.results.fit import FitResult
from irandsge.results.posterior import PosteriorResult, centre_kind, ladders_of
from irandsge.results.tables import ResultTable, counted, wide
from irandsge.run.stored_posterior import StoredPosterior
from irandsge.study.at_draws import AtDraws, with_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ENDS = ("mean", "low", "high")
Values = Mapping[str, float]


class Backtest(Written, BacktestResult):
    """Forecasts from past origins beside what happened."""

    @property
    def forecasts(self) -> pd.DataFrame:
        """The rows of `backtest.csv`."""
        return self.tables.backtest.frame().astype({"horizon": int})

    @property
    def summary(self) -> pd.DataFrame:
        """Errors and the coverage of 90% intervals, by series, horizon and forecaster."""
        table = self.tables.backtest_summary.frame().astype({"horizon": int, "count": int})
        return table.set_index(["series", "horizon", "forecaster"])

    def _display(self) -> tuple[str, Sequence[Notice], pd.DataFrame]:
        heading = f"Backtest from {self.facts['first_origin']} to {self.facts['last_origin']}"
        return heading, self.notices, self.summary


class Posterior(Written, PosteriorResult):
    """A model's posterior, as from `Model.estimate` or `open_posterior`.

    Bands are equal-tailed, and 90% unless the file gives `mh_conf_sig`.

    Examples
    --------
    >>> posterior.summary.loc["rho", "hpd_low"] < posterior.mean["rho"]
    np.True_
    """

    def __init__(self, stored: StoredPosterior) -> None:
        super().__init__(stored.facts, stored.tables)
        self._stored = stored

    @property
    def converged(self) -> bool:
        """Whether every parameter has R-hat below 1.01 and a bulk effective sample size of 400 or more."""
        return bool(self.facts["converged"])

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this estimate and its fit, each with a `code` and a `text`."""
        return self._stored.notices

    @property
    def variables(self) -> list[str]:
        """The names of the model's variables."""
        return [variable["name"] for variable in self.facts["variables"]]

    @property
    def shocks(self) -> list[str]:
        """The names of the model's shocks."""
        return [shock["name"] for shock in self.facts["shocks"]]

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
        draws, _ = self._stored.draws()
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

    def regimes(self) -> pd.DataFrame:
        """Each past period's probability of each level of volatility, with columns (ladder, level).

        Level 1 is the calmest. The model must have come from `with_volatility`, or a config's `volatility`.

        Examples
        --------
        >>> posterior.regimes()["crisis"][2].plot()  # doctest: +SKIP
        """
        ladders_of(self)
        chances = self._past(self.tables.regimes, ["name", "level"], False, "probability")
        return chances.rename(columns=int, level=1).rename_axis(columns=["ladder", "level"])

    def solve(self) -> Solution:
        """The first-order solution at `centre`.

        Examples
        --------
        >>> bool(posterior.solve().parameters["rho"] == posterior.centre["rho"])
        True
        """
        solved = self._stored.solve()
        return Solution(solved.facts, solved.tables, solved.solved)

    def fit(self) -> pd.DataFrame:
        """The log marginal likelihood of the `model` and of each statistical benchmark.

        All are of the same observations. The other columns give the method, and the lags and tightness.

        Examples
        --------
        >>> list(posterior.fit()["log_marginal"].index)
        ['model', 'ar', 'bvar', 'sv_var']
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
        given = checked(BacktestSettings, first_origin=first_origin, **settings)
        result = backtest_data(self._stored.problem, given, whole_number(seed, "seed", 0))
        return Backtest(result.facts, result.tables)

    def forecast(
        self, periods: int = 12, conditions: Mapping[str, Sequence[float | None]] | None = None
    ) -> pd.DataFrame:
        """A forecast in levels from the end of the data, with columns (variable, `mean`, `low` or `high`).

        The band allows for future shocks, and for doubt about the present state and the parameters.

        Parameters
        ----------
        periods
            The number of rows, whose index goes on from the data's.
        conditions
            Values that some variables or shocks take from the first period on, with None where one is free.
            The likeliest shocks deliver them, each as a surprise. They do not change the parameters.

        Examples
        --------
        >>> posterior.forecast(4, conditions={"y": [0.5]})["y"].iloc[0].round(6).tolist()
        [0.5, 0.5, 0.5]
        """
        periods = whole_number(periods, "periods", 1)
        settings = checked(ForecastSettings, periods=periods, conditions=conditions)
        index, stored = continue_index(self._periods, periods), self._stored
        columns = pd.MultiIndex.from_product([self.variables, ENDS], names=["variable", "statistic"])
        if not (stored.model or settings.conditions):
            table = wide(self.tables.forecast, "horizon", ["variable"], ["mean", "q05", "q95"])
            if periods <= len(table):
                warn([released.stored_forecast()])
                return self._in_levels(pd.DataFrame(table.to_numpy()[:periods], index, columns))
        ahead = forecast_levels(stored.problem, stored.sample, periods, settings.conditions_for(self.shocks))
        warn(ahead.notices())
        return pd.DataFrame(ahead.band(settings.coverage).T.reshape(periods, -1), index, columns)

    def outlook(
        self,
        periods: int = 12,
        origin: str | int | None = None,
        cases: Mapping[str, Any] | None = None,
        pool: Sequence[str] = (),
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
        pool
            Observables in growth rates whose forecast gives half its weight to the benchmark `sv_var`.

        Examples
        --------
        >>> table = posterior.outlook(2, cases={"high": {"level": {"y": 0.5}}}).table
        >>> table.loc["high", "y", "level"]["mean"].round(6).tolist()
        [0.5, 0.5]
        """
        return told(
            Analysis, self._answer("forecast", periods=periods, origin=origin, cases=cases, pool=pool)
        )

    def counterfactual(self, parameters: Values, periods: int = 40) -> Analysis:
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
        problem, periods = self._stored.problem, whole_number(periods, "periods", 1)
        own, changed = AtDraws(problem.model), with_values(problem.model, parameters)
        result = counterfactual(own, changed, list(map(problem.values, self._stored.sample)), periods)
        return told(Analysis, self._marked(result))

    def replay(
        self,
        parameters: Values | None = None,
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
        return told(Analysis, self._answer("history", {"without": without, "start": start}, None, parameters))

    def analyse(
        self,
        key: str,
        settings: Mapping[str, Any] | None = None,
        /,
        against: Mapping[str, Values] | None = None,
        under: Values | None = None,
        **named: Any,
    ) -> Analysis:
        """Run any analysis that a config can ask for, by its key under `analyses`.

        One that needs no data is at the point estimate. Unless it is a search, its table also has 90% bands
        over the draws, as `COLUMN_low` and `COLUMN_high`; for `variance` they are in `tables`.

        Parameters
        ----------
        key
            Such as `forecast`, `history` or `multipliers`.
        settings, **named
            What the config has under that key, as a dictionary or as keywords.
        against
            For `loss` and `welfare`: by name, the parameter values of each rule to compare.
        under
            For `history`: parameter values, in place of the config's scenario.

        Examples
        --------
        >>> list(posterior.analyse("loss", y=1, against={"brief": {"rho": 0}}).table.index)
        ['baseline', 'brief']
        """
        return told(Analysis, self._answer(key, settings, against, under, **named))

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
            `forecast`, of variables as deviations from the steady state. Or `regimes`, of volatility.
        names
            The parameters, variables or ladders. By default all parameters, or the observed variables.

        Examples
        --------
        >>> len(posterior.plot("densities").axes)
        2
        """
        from irandsge.api.plots import plot_posterior

        return plot_posterior(self, kind, names)

    def _answer(
        self,
        key: str,
        settings: Any = None,
        against: Any = None,
        under: Values | None = None,
        /,
        **named: Any,
    ) -> AnalysisResult:
        given, stored = answer.checked(key, settings, **named), self._stored
        answer.check_rivals(key, against)
        changed = None if under is None else with_values(stored.problem.model, under)
        estimates = Estimates(stored.problem, stored.sample, stored.observed, changed)
        return self._marked(
            answer.answer_at_posterior(key, estimates, self.facts["centre"], given, against or {})
        )

    def _marked(self, result: AnalysisResult) -> AnalysisResult:
        """The result with a notice if the chains have not converged."""
        result.facts["notices"] += [notice for notice in self.notices if notice["code"] == "unconverged"]
        return result

    @property
    def _fit(self) -> FitResult:
        if self._stored.fit is None:
            self._stored.fit = judge_fit(self._stored.problem, self)
            warn(self._stored.fit.notices)
        return self._stored.fit

    @property
    def _periods(self) -> pd.Index:
        return index_from_labels(self._stored.periods) if self._stored.index is None else self._stored.index

    def _past(self, table: ResultTable, keys: list[str], bands: bool, mean: str = "value") -> pd.DataFrame:
        """A table of the past on the data's index, with a column for each combination of `keys`."""
        if not bands:
            return wide(table, "period", keys, [mean]).set_axis(self._periods)
        columns = [mean, *(("level_low", "level_high") if mean == "level" else ENDS[1:])]
        if "low" not in table.rows[0]:
            cause = "this posterior was stored with its history at one point, without bands"
            raise UserError(cause, file=self._stored.folder, remedy="Run it again; its chains are kept.")
        names = dict(zip(columns, ENDS, strict=True))
        dated = wide(table, "period", keys, columns).set_axis(self._periods)
        return dated.rename(columns=names, level=len(keys))

    def _in_levels(self, levels: pd.DataFrame, from_deviations: bool = True) -> pd.DataFrame:
        """The table in the model's levels: with any steady state added, and out of any logarithms."""
        names, means = levels.columns.get_level_values(0), self._stored.stored_model.get("data_means", {})
        if from_deviations:
            levels = levels + [self.facts["steady_state"][name] + means.get(name, 0.0) for name in names]
        if model := self._stored.model:
            return np.exp(levels) if model.command and model.command.options.get("loglinear") else levels
        warn(released.perhaps_logarithms(self.facts))
        return levels

    def _plain(self) -> StoredPosterior:
        return self._stored

    def _display(self) -> tuple[str, Sequence[Notice], pd.DataFrame]:
        facts, verdict = self.facts, "converged" if self.converged else "NOT CONVERGED"
        heading = f"Posterior ({verdict}): {facts['chains']} chains of {facts['draws']:,} draws"
        shown = ["prior_family", "prior_mean", "prior_sd", "mean", "sd", "hpd_low", "hpd_high"]
        return heading, self.notices, self.summary[[*shown, "r_hat", "ess_bulk"]]
