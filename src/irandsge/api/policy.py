"""The methods of `Model` that compare and choose policies."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from irandsge.api.analysis import Analysis, OptimalRule, labelled
from irandsge.api.labelled import warn
from irandsge.errors import UserError
from irandsge.modfile.model import Model as ParsedModel
from irandsge.results.analysis import AnalysisResult

if TYPE_CHECKING:
    from irandsge.base.schema import Schema

Kind = TypeVar("Kind", bound=Analysis)
Bounds = Mapping[str, tuple[float | None, float | None]]
Rules = Mapping[str, "Mapping[str, float] | PolicyMethods"]


class PolicyMethods:
    """The solvers are imported on use, as they are slow to load."""

    def with_parameters(self, values: Any = None, /, **named: float) -> Self:
        raise NotImplementedError

    def _parsed(self, values: Mapping[str, float] | None = None) -> ParsedModel:
        raise NotImplementedError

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

    def _answer(
        self, key: str, settings: Any = None, against: Rules | None = None, /, **named: Any
    ) -> AnalysisResult:
        from irandsge.analyses import answer
        from irandsge.analyses.registry import declared
        from irandsge.analyses.subjects import Models

        given = answer.checked(key, settings, **named)
        if (needs := declared()[key].needs) == "estimates":
            raise UserError(f"'{key}' starts from data", remedy="Estimate the model, and ask its posterior.")
        if (against is not None) != (needs == "rivals"):
            cause = "needs 'against': the rules to compare" if against is None else "compares no rules"
            raise UserError(f"'{key}' {cause}")
        return answer.answer(
            key, Models(self._rules({} if against is None else against), self._parsed), given
        )

    def _rules(self, rules: Rules) -> dict[str, ParsedModel]:
        remedy = "Give each a name, as in {'tough': {'phi': 3}}."
        if not isinstance(rules, Mapping) or not all(
            isinstance(each, PolicyMethods) or hasattr(each, "items") for each in rules.values()
        ):
            raise UserError("each rule must be a set of parameter values, or a model", remedy=remedy)
        if "baseline" in rules:
            raise UserError("'baseline' is the name of this model's own rule", remedy="Choose another.")
        models = {
            str(name): each if isinstance(each, PolicyMethods) else self.with_parameters(each)
            for name, each in rules.items()
        }
        return {name: each._parsed() for name, each in {"baseline": self, **models}.items()}


def checked(schema: "type[Schema]", /, **given: Any) -> "Schema":
    from irandsge.base.schema import from_keywords

    return from_keywords(schema, given)


def told(kind: type[Kind], result: AnalysisResult) -> Kind:
    warn(result.notices, depth=4)
    return cast(Kind, labelled(result))
