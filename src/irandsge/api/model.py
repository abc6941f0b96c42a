"""A model file, and what can be done with it. What is slow to load is imported on use."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.api.analysis import Analysis, OptimalRule, labelled, told
from irandsge.api.command_result import CommandResult, Estimates
from irandsge.api.labelled import Displayed, checked, warn, whole_number
from irandsge.api.solution import Solution, TransitionPath, labelled_solution
from irandsge.base.names import stderr_of
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values, with_starting_values
from irandsge.modfile.load import standard_name
from irandsge.modfile.model import Model as ParsedModel
from irandsge.modfile.reader import ModelReader
from irandsge.modfile.write import write_model
from irandsge.results.analysis import AnalysisResult
from irandsge.results.solution import SolutionResult
from irandsge.run.saving import COMMAND_KINDS
from irandsge.run.solving import solve

if TYPE_CHECKING:
    import pandas as pd

    from irandsge.api.posterior import Posterior
    from irandsge.estimate.observed.observations import Data
    from irandsge.estimate.problem import Problem
    from irandsge.estimate.settings import EstimationSettings
    from irandsge.run.stored_posterior import StoredPosterior
    from irandsge.study.model_yaml import Description, LadderSettings, PriorEntry

Bounds = Mapping[str, tuple[float | None, float | None]]
Rules = Mapping[str, "Mapping[str, float] | Model"]


@dataclass(frozen=True, repr=False, eq=False)
class Model(Displayed):
    """A Dynare model, as from `load`. It never changes: `with_parameters` and the like give new ones.

    Examples
    --------
    >>> model = irandsge.load("defence")
    >>> model.commands, "eps_oil" in model.shocks
    (['stoch_simul'], True)
    """

    _reader: ModelReader
    _values: Mapping[str, float] = field(default_factory=dict)
    _priors: Mapping[str, "PriorEntry"] = field(default_factory=dict)
    _description: "Description | None" = None
    _volatility: Mapping[str, "LadderSettings"] = field(default_factory=dict)
    _ladder_values: Mapping[str, float] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        """The model file."""
        return self._reader.path

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in order of declaration."""
        return list(self._reader.declarations().variables)

    @property
    def shocks(self) -> list[str]:
        """The names of the shocks, in order of declaration."""
        return list(self._reader.declarations().shocks)

    @property
    def observables(self) -> list[str]:
        """The variables after `varobs`."""
        return list(self._reader.declarations().observables)

    @property
    def commands(self) -> list[str]:
        """The computing commands that are written in the file, in order."""
        return [each.name for each in self._reader.every_command(self._values).commands]

    @property
    def parameters(self) -> "pd.Series":
        """The parameters and shock sizes (`stderr e`) at the first command; NaN where the file sets none."""
        import pandas as pd

        model = self._first
        values = {name: model.parameter_values.get(name, math.nan) for name in model.parameters}
        values |= {stderr_of(name): 0.0 for name in model.shocks} | model.shock_values
        return pd.Series(values, name="value", dtype=float).rename_axis("parameter")

    @property
    def skipped(self) -> "pd.DataFrame":
        """The statements that `solve` does not carry out, each with its line and the reason."""
        import pandas as pd

        rows = [(each.place.line, each.text, each.reason) for each in self._first.skipped]
        return pd.DataFrame(rows, columns=["line", "text", "reason"])

    def with_parameters(
        self, values: "Mapping[str, float] | pd.Series | None" = None, /, **named: float
    ) -> "Model":
        """The same model with other values, matched by name.

        Each replaces the file's own assignments where they stand, so what the file computes from it follows.

        Parameters
        ----------
        values
            A mapping or a Series, such as `posterior.mean`. It can hold `stderr e` and `corr a, b`.
        **named
            Parameters as keywords.

        Examples
        --------
        >>> changed = model.with_parameters({"stderr eps_oil": 0.2}, rho_oil=0.9)
        >>> changed.parameters[["rho_oil", "stderr eps_oil"]].tolist()
        [0.9, 0.2]
        """
        given, of_ladders = dict(self._values), dict(self._ladder_values)
        ladders = {
            x for name, each in self._volatility.items() for x in each.ladder(name).parameters.values()
        }
        for name, value in [*({} if values is None else values).items(), *named.items()]:
            try:
                if name in ladders:
                    of_ladders[str(name)] = float(value)
                else:
                    given[standard_name(self._reader.declarations(), str(name))] = float(value)
            except (TypeError, ValueError):
                raise UserError(f"'{name}' must be a number, not {value!r}", file=self.path) from None
        return replace(self, _values=given, _ladder_values=of_ladders)._checked()

    def with_priors(self, priors: Mapping[str, Mapping[str, Any]]) -> "Model":
        """The same model with priors added to, or replacing, those of `estimated_params`.

        Parameters
        ----------
        priors
            By parameter or `stderr SHOCK`: its `family`, `mean` and `sd`, and perhaps `lower` and `upper`.

        Examples
        --------
        >>> wider = model.with_priors({"rho_oil": {"family": "beta", "mean": 0.5, "sd": 0.25}})
        """
        from irandsge.base.schema import from_keywords
        from irandsge.study.model_yaml import PriorEntry

        entries = {
            name: from_keywords(PriorEntry, entry, f"the prior of {name}") for name, entry in priors.items()
        }
        return replace(self, _priors={**self._priors, **entries})

    def with_volatility(self, ladders: Mapping[str, Mapping[str, Any]]) -> "Model":
        """The same model with shocks whose volatility switches among levels, when it is estimated.

        `solve` and the analyses of a model keep each shock at its average variance.

        Parameters
        ----------
        ladders
            By name: `shocks`, and perhaps `levels`, `means`, `priors` and `fixed`, as under `volatility` in
            the config. They replace any that the model has, so `{}` makes volatility constant.

        Examples
        --------
        >>> switching = model.with_volatility({"oil": {"shocks": "eps_oil", "levels": 3}})
        """
        from irandsge.base.schema import from_keywords
        from irandsge.study.model_yaml import LadderSettings
        from irandsge.study.volatility import with_volatility

        if not isinstance(ladders, Mapping):
            raise UserError("give each ladder a name", remedy="Write {'crisis': {'shocks': ['e']}}.")
        settings = {
            str(x): from_keywords(LadderSettings, each, f"the volatility '{x}'")
            for x, each in ladders.items()
        }
        if any(each.needs for each in settings.values()):
            raise UserError("'needs' is for a study's series", remedy="Leave it out.")
        with_volatility(replace(self, _volatility={})._first, settings)
        return replace(self, _volatility=settings, _ladder_values={})

    def solve(self, order: int | None = None, periods: int | None = None) -> Solution | TransitionPath:
        """Solve the model as its first command asks, with that command's order, horizon and filter.

        Parameters
        ----------
        order
            1 or 2, in place of the file's.
        periods
            The horizon of the responses, or the length of a path under perfect foresight.

        Examples
        --------
        >>> model.solve(periods=12).irf().index[-1]
        12
        """
        if self._description:
            order = self._description.order if order is None else order
            periods = self._description.periods if periods is None else periods
        order = None if order is None else whole_number(order, "order", 1)
        periods = None if periods is None else whole_number(periods, "periods", 0)
        result = labelled_solution(solve(self._parsed(), order, periods))
        warn(result.notices)
        return result

    def optimal_policy(
        self,
        objective: str,
        *,
        discount: str | float,
        replaces: str | Sequence[str],
        instruments: str | Sequence[str] = (),
        discretion: bool = False,
        order: int | None = None,
    ) -> Solution:
        """Solve the model with a planner in place of its policy rule: a Ramsey planner, or under discretion.

        Parameters
        ----------
        objective
            One period's, as a formula. `STEADY_STATE(x)` is the value of x under the rule.
        discount
            The planner's discount factor: a formula in the parameters, or a number.
        replaces
            The `name` tag of the rule's equation, or of several.
        instruments, discretion
            Discretion needs a quadratic objective, and a variable for each equation that is replaced.
        order
            1 or 2, in place of the file's.

        Examples
        --------
        >>> model.optimal_policy("pi^2 + x^2", discount="beta", replaces="Taylor rule")  # doctest: +SKIP
        """
        from irandsge.solve.policy.delegation import with_planner
        from irandsge.solve.policy.settings import PlannerSettings

        settings = checked(
            PlannerSettings,
            objective=objective,
            discount=discount,
            replaces=[replaces] if isinstance(replaces, str) else replaces,
            instruments=[instruments] if isinstance(instruments, str) else instruments,
            discretion=discretion,
        )
        order = None if order is None else whole_number(order, "order", 1)
        result = labelled_solution(solve(with_planner(self._parsed(), settings), order))
        assert isinstance(result, Solution)
        warn(result.notices)
        return result

    def analyse(
        self,
        key: str,
        settings: Mapping[str, Any] | None = None,
        /,
        against: Rules | None = None,
        **named: Any,
    ) -> Analysis:
        """Run any analysis that a config can ask of a model, by its key under `analyses`.

        Parameters
        ----------
        key
            Such as `multipliers` or `variance`. Those that start from data belong to `Posterior.analyse`.
        settings, **named
            What the config has under that key, as a dictionary or as keywords.
        against
            For `loss` and `welfare`, the rules to compare with the model's own, as for `rank_rules`.

        Examples
        --------
        >>> model.analyse("variance", horizons=[1, 8]).table.loc["y"].index.tolist()
        [1, 8]
        """
        return told(Analysis, self._answer(key, settings, against, **named))

    def rank_rules(
        self,
        rules: Rules,
        *,
        utility: str,
        discount: str | float,
        consumption: str,
        consumption_in_logs: bool = False,
    ) -> Analysis:
        """Compare rules with this model's own by second-order welfare.

        The table has a row a rule. Its columns are the `gain`, in percent of the baseline's consumption, and
        the level of `welfare`: each `conditional` on starting at the steady state, and `unconditional`.

        Parameters
        ----------
        rules
            By name: parameter values, or another `Model`, such as one loaded with other macro switches.
        utility
            One period's, as a formula in the model's names. It may have lags, as with habit.
        discount
            The households' discount factor: a formula in the parameters, or a number.
        consumption, consumption_in_logs
            The variable in which gains are measured, and whether it is a logarithm.

        Examples
        --------
        >>> tastes = {"utility": "log(c) - n^2 / 2", "discount": "beta", "consumption": "c"}
        >>> model.rank_rules({"tough": {"phi": 3}}, **tastes).table["gain"]  # doctest: +SKIP
        """
        tastes = {"utility": utility, "discount": discount, "consumption": consumption}
        return told(Analysis, self._answer("welfare", tastes, rules, consumption_in_logs=consumption_in_logs))

    def loss_table(self, rules: Rules, loss: Mapping[str, float]) -> Analysis:
        """Compare rules with this model's own by a weighted sum of first-order variances.

        The table has a row a rule, with its `loss`, that `relative` to the baseline's, and each term's `std`.

        Parameters
        ----------
        rules
            As for `rank_rules`.
        loss
            Weights by variable or formula, such as `log(y)` or `r - r(-1)`. `y, pi` is a covariance.

        Examples
        --------
        >>> model.loss_table({"lasting": {"rho_oil": 0.9}}, {"pi": 1, "y": 0.5}).table.index.tolist()
        ['baseline', 'lasting']
        """
        return told(Analysis, self._answer("loss", loss, rules))

    def optimal_rule(
        self,
        parameters: Bounds,
        *,
        loss: Mapping[str, float] | None = None,
        welfare: Mapping[str, Any] | None = None,
        measure: str = "conditional",
    ) -> OptimalRule:
        """Find the best values of a rule's parameters, among those that make the model determinate.

        A notice says if they lie on a bound or at the edge of determinacy.

        Parameters
        ----------
        parameters
            By name, the lowest and the highest value, with None for no limit.
        loss
            As for `loss_table`. Give either this or `welfare`.
        welfare
            `utility`, `discount` and `consumption`, as for `rank_rules`.
        measure
            Of welfare: `conditional` or `unconditional`.

        Examples
        --------
        >>> model.optimal_rule({"rho_oil": (0.2, 0.9)}, loss={"y": 1}).parameters.tolist()
        [0.2]
        """
        from irandsge.analyses.shared.settings import Preferences

        tastes = checked(Preferences, **welfare) if isinstance(welfare, Mapping) else welfare
        settings = {"parameters": parameters, "loss": loss, "welfare": tastes, "measure": measure}
        return told(OptimalRule, self._answer("best_rule", settings))

    def frontier(
        self, parameters: Bounds, variables: Sequence[str], weights: Sequence[float] = ()
    ) -> Analysis:
        """Trace the least volatility of one variable that a rule can reach for each volatility of another.

        The table has a row a weight, with the two standard deviations and the rule's parameters.

        Parameters
        ----------
        parameters
            As for `optimal_rule`.
        variables
            Two variables or formulas.
        weights
            Of the second variance, against 1 for the first. By default nine that span the frontier.

        Examples
        --------
        >>> model.frontier({"phi": (1, 5), "phi_y": (0, 2)}, ["pi", "log(y)"]).plot()  # doctest: +SKIP
        """
        return told(
            Analysis, self._answer("frontier", parameters=parameters, variables=variables, weights=weights)
        )

    def determinacy(self, parameters: Mapping[str, tuple[float, float]], points: int = 21) -> Analysis:
        """Map where the model has one stable solution, over a grid of one or two parameters.

        Each cell of the table is `determinate`, `indeterminate`, `explosive`, `singular` or
        `no_steady_state`. Its rows are the first parameter's values, and its columns the second's.

        Parameters
        ----------
        parameters
            By name, the lowest and the highest value.
        points
            The number of values of each.

        Examples
        --------
        >>> model.determinacy({"rho_oil": (0.5, 1.5)}, points=2).table["status"].tolist()
        ['determinate', 'explosive']
        """
        return told(Analysis, self._answer("determinacy", parameters=parameters, points=points))

    def multipliers(
        self,
        shock: str,
        spending: str,
        outputs: str | Sequence[str],
        *,
        discount: str | float,
        horizons: Sequence[int] = (1, 4, 8, 20, 40),
    ) -> Analysis:
        """The output gained for each unit spent, at first order.

        The table has a row for each (variable, horizon), with the `impact`, `cumulative` and `present_value`
        multipliers.

        Parameters
        ----------
        shock
            The one that moves spending.
        spending, outputs
            Variables or formulas, all in the same units: write `exp(y)` for a logarithm.
        discount
            The factor for one period at the steady state, such as `beta` or `1 / (1 + r)`.
        horizons
            The numbers of periods that are summed.

        Examples
        --------
        >>> irandsge.load("bank_credit").multipliers("e_g", "g", "y", discount="beta").table.shape
        (5, 3)
        """
        settings = {"shock": shock, "spending": spending, "outputs": outputs, "discount": discount}
        return told(Analysis, self._answer("multipliers", settings, horizons=horizons))

    def estimate(
        self,
        data: "Data | None" = None,
        *,
        seed: int = 1,
        out: Path | str | None = None,
        figures: bool = False,
        **settings: Any,
    ) -> "Posterior":
        """Find the posterior's mode, and sample the posterior.

        Parameters
        ----------
        data
            A DataFrame with a row a period and NaN where a value is missing, or a file; by default the
            file's `datafile`. Columns are matched by name. Without `varobs`, they are the observables.
        seed
            The same seed gives the same draws.
        out
            A folder for the chains and the files. The same call then resumes, and more draws extend.
        figures
            Also draw `figures/` in `out`.
        **settings
            The keys of `estimation` in the config, such as `draws` and `chains`. The file's `mh_replic`,
            `mh_nblocks` and `forecast` apply where none is given.

        Examples
        --------
        >>> irandsge.load("ar.mod").estimate(data, draws=2000).summary  # doctest: +SKIP
        """
        from irandsge.api.posterior import Posterior
        from irandsge.run.estimation import sample_posterior

        given, seed = _estimation(settings), whole_number(seed, "seed", 0)
        folder = None if out is None else Path(out)
        plausible = self._description.plausible if self._description else None
        posterior = Posterior(
            sample_posterior(self.likelihood(data), data, given, seed, folder, figures, plausible)
        )
        warn(posterior.notices)
        return posterior

    def maximise_likelihood(
        self, data: "Data | None" = None, *, seed: int = 1, **settings: Any
    ) -> "Estimates":
        """Estimate a model whose `estimated_params` has no priors, with standard errors from the Hessian.

        Parameters
        ----------
        data, seed, **settings
            As for `estimate`. Of the settings, only `starts` counts.

        Examples
        --------
        >>> irandsge.load("ml.mod").maximise_likelihood(data).table  # doctest: +SKIP
        """
        from irandsge.run.point_estimation import estimate_by_likelihood

        if any(len(each.fixed) < len(each.ladder("").parameters) for each in self._volatility.values()):
            cause = "the parameters of changing volatility have priors, and maximum likelihood takes none"
            raise UserError(cause, remedy="Give them all under 'fixed', or use estimate.")
        given, seed = _estimation(settings), whole_number(seed, "seed", 0)
        estimates = Estimates(estimate_by_likelihood(self.likelihood(data), given, seed))
        warn(estimates.notices)
        return estimates

    def likelihood(self, data: "Data | None" = None) -> "Problem":
        """The likelihood and the priors, as functions of the estimated parameters.

        Its `log_likelihood`, `log_prior` and `log_posterior` take a mapping or a Series, matched by name, or
        an array in the order of its `names`. `initial` holds the file's starting values.

        Parameters
        ----------
        data
            As for `estimate`.

        Examples
        --------
        >>> density = irandsge.load("ar.mod").likelihood(data)
        >>> density.log_posterior(posterior.mode) > density.log_posterior(posterior.mean)
        True
        """
        from irandsge.estimate.observed.observations import observables_in
        from irandsge.estimate.problem import problem_of

        columns = () if self.observables or data is None else observables_in(data, self.variables)
        return problem_of(self._to_estimate(columns), data)

    def run(
        self,
        data: "Data | None" = None,
        *,
        seed: int = 1,
        out: Path | str | None = None,
        figures: bool = False,
        **settings: Any,
    ) -> "dict[str, Solution | TransitionPath | Posterior | Analysis | CommandResult]":
        """Run every computing command in turn. Values pass from one to the next as in Dynare.

        Parameters
        ----------
        data, seed, **settings
            As for `estimate`, for every estimation in the file.
        out
            A folder in which each command gets one of its own, under its name in the result.
        figures
            Also draw `figures/` in each.

        Examples
        --------
        >>> list(model.run())
        ['01_stoch_simul']
        """
        from irandsge.run.commands import run_commands

        if self._priors and "estimation" in self.commands:
            raise UserError(
                "run takes its priors from the file alone", file=self.path, remedy="Use estimate."
            )
        if self._volatility and "estimation" in self.commands:
            cause = "run follows the file alone, which has no changing volatility"
            raise UserError(cause, file=self.path, remedy="Use estimate.")
        file, given = self._reader.every_command(self._values), _estimation(settings)
        steps = run_commands(
            file, None if out is None else Path(out), data, given, whole_number(seed, "seed", 0), figures
        )
        results = {name: _presented(result) for name, _, result in steps}
        warn([*(each for result in results.values() for each in result.notices), *file.trailing.notices])
        return results

    def to_dynare(self) -> str:
        """The model at its first command as one flat file, with no macros and no MATLAB, that Dynare runs.

        Examples
        --------
        >>> "rho_oil = 0.9;" in model.with_parameters(rho_oil=0.9).to_dynare()
        True
        """
        return write_model(self._first)

    @cached_property
    def _first(self) -> ParsedModel:
        """The model at its first command; or at its estimation, if only that can run."""
        try:
            return self._reader.model(self._values)
        except UserError as error:
            try:
                estimable = self._to_estimate(self.variables)
            except UserError:
                raise error from None
            if not estimable.estimated:
                raise
            return replace(estimable, observables=tuple(self.observables))

    def _parsed(self, values: Mapping[str, float] | None = None) -> ParsedModel:
        return with_starting_values(self._reader.model({**self._values, **(values or {})}))

    def _checked(self) -> "Model":
        _ = self._first
        return self

    def _answer(
        self, key: str, settings: Any = None, against: Rules | None = None, /, **named: Any
    ) -> AnalysisResult:
        from irandsge.analyses import answer
        from irandsge.analyses.registry import declared
        from irandsge.analyses.subjects import Models

        given = answer.checked(key, settings, **named)
        if declared()[key].needs == "estimates":
            raise UserError(f"'{key}' starts from data", remedy="Estimate the model, and ask its posterior.")
        answer.check_rivals(key, against)
        models = {"baseline": self._parsed()}
        for name, rule in (against or {}).items():
            if not (isinstance(rule, Model) or hasattr(rule, "items")):
                cause = "each rule must be a set of parameter values, or a model"
                raise UserError(cause, remedy="Give each a name, as in {'tough': {'phi': 3}}.")
            models[str(name)] = (rule if isinstance(rule, Model) else self.with_parameters(rule))._parsed()
        return answer.answer(key, Models(models, self._parsed), given)

    def _to_estimate(self, observables: Sequence[str]) -> ParsedModel:
        """The model at its first estimation. `observables` count only if the file has no varobs."""
        model = self._reader.for_estimation(self._values, () if self.observables else observables)
        if self._volatility:
            from irandsge.study.volatility import with_volatility

            model = at_values(with_volatility(model, self._volatility), self._ladder_values)
        if not self._priors:
            return model
        from irandsge.study.observables import with_priors

        return with_priors(model, self._priors)

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        model, table = self._first, self.parameters.to_frame()
        names = {name: each.long_name for name, each in model.parameters.items() if each.long_name != name}
        if names:
            table["meaning"] = [names.get(name, "") for name in table.index]
        title = (
            self._description.title.en if self._description and self._description.title else self.path.name
        )
        heading = f"Model ({title}): {len(model.variables)} variables, {len(model.shocks)} shocks"
        return heading, model.notices, table


def _presented(
    result: "SolutionResult | StoredPosterior | AnalysisResult",
) -> "Solution | TransitionPath | Posterior | Analysis | CommandResult":
    if isinstance(result, SolutionResult):
        return labelled_solution(result)
    if not isinstance(result, AnalysisResult):
        from irandsge.api.posterior import Posterior

        return Posterior(result)
    if result.kind in COMMAND_KINDS:
        return Estimates(result) if result.kind == "estimates" else CommandResult(result)
    return labelled(result)


def _estimation(settings: Mapping[str, Any]) -> "EstimationSettings":
    from irandsge.estimate.settings import EstimationSettings

    return checked(EstimationSettings, **settings)
