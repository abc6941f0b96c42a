"""The methods of `Posterior` that judge its fit, look ahead or ask what might have been."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.fit.compute import judge_fit
from irandsge.analyses.projection.settings import ForecastSettings
from irandsge.analyses.subjects import Estimates
from irandsge.api.analysis import Analysis
from irandsge.api.backtest import Backtest, backtest_problem
from irandsge.api.estimated import ENDS, Estimated
from irandsge.api.labelled import warn, whole_number
from irandsge.base.notices import notice
from irandsge.base.schema import from_keywords
from irandsge.data.period_index import continue_index
from irandsge.estimate.forecast import forecast_levels
from irandsge.results.analysis import AnalysisResult
from irandsge.results.fit import FitResult
from irandsge.results.tables import wide

if TYPE_CHECKING:
    from irandsge.study.at_draws import AtDraws

_STORED_FORECAST = (
    "Version 0.1.0 did not keep the model, so this is its stored forecast around the steady state at the "
    "posterior mean. For an exact one, pass the model to open_posterior."
)


class PosteriorQuestions(Estimated):
    """Each computes something new from the model and the draws."""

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
        settings = from_keywords(ForecastSettings, {"periods": periods, "conditions": conditions})
        index = continue_index(self._periods, periods)
        stored = wide(self.tables.forecast, "horizon", ["variable"], ["mean", "q05", "q95"])
        columns = pd.MultiIndex.from_product([self.variables, ENDS], names=["variable", "statistic"])
        if not (self._model or self._origin.stored_model or settings.conditions) and periods <= len(stored):
            warn([notice("stored_forecast", _STORED_FORECAST)])
            return self._in_levels(pd.DataFrame(stored.to_numpy()[:periods], index, columns))
        ahead = forecast_levels(self._problem, self._sample, periods, settings.conditions_for(self.shocks))
        warn(ahead.notices())
        return pd.DataFrame(ahead.band(settings.coverage).T.reshape(periods, -1), index, columns)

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
        from irandsge.analyses.forecast.compute import run
        from irandsge.analyses.forecast.settings import OutlookSettings

        settings = from_keywords(OutlookSettings, {"periods": periods, "origin": origin, "cases": cases})
        return self._told(run(Estimates(self._problem, self._sample, self._origin.observed), settings))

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
        from irandsge.study.at_draws import AtDraws, counterfactual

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
        from irandsge.analyses.history.compute import run
        from irandsge.analyses.history.settings import HistorySettings

        given = from_keywords(HistorySettings, {"without": without, "start": start})
        under = None if parameters is None else self._with(parameters)
        return self._told(run(Estimates(self._problem, self._sample, {}, under), given))

    def _with(self, parameters: Mapping[str, float]) -> "AtDraws":
        from irandsge.study.at_draws import with_values

        return with_values(self._problem.model, parameters)

    def _told(self, result: AnalysisResult) -> Analysis:
        result.facts["notices"] += [each for each in self.notices if each["code"] == "unconverged"]
        warn(result.notices, depth=4)
        return Analysis(result.facts, result.tables)

    @property
    def _fit(self) -> FitResult:
        if self._stored_fit is None:
            self._stored_fit = judge_fit(self._problem, self)
            warn(self._stored_fit.notices)
        return self._stored_fit
