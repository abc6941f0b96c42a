"""Second-order welfare of rules, in consumption equivalents.

A gain is the percentage rise in the baseline's consumption, at every date and in every state, that makes the
baseline as good as the rule. It is found by a root search, so utility can have any form. Conditional welfare
starts every rule from the baseline's steady state.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from irandsge.analyses.shared.lifetime_utility import LifetimeUtility, Valuation
from irandsge.analyses.shared.settings import Preferences
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Operation, Symbol, evaluate, substituted, symbols
from irandsge.modfile.model import MULTIPLIER, Declaration, Model
from irandsge.solve.messages import listing
from irandsge.solve.moments import refuse_moments_past_kinks
from irandsge.solve.outlook.history import state_at
from irandsge.solve.perturbation.second_order import pruned_mean
from irandsge.solve.policy.formulas import at_baseline, discount_factor, read_formula
from irandsge.solve.policy.planner import find_steady_state, with_policy

_EXTRA = "(extra)"
# Beyond this relative shift of mean consumption, a second-order approximation is in doubt.
_FAR = 0.1


class Yardstick:
    """The baseline: its preferences, the state that rules start from, and the value of more consumption."""

    def __init__(self, baseline: Model, preferences: Preferences) -> None:
        self._model = model = with_policy(baseline)
        self._preferences = preferences
        if preferences.consumption not in model.variables:
            cause = f"'{preferences.consumption}' is not a variable"
            raise self._refusal("consumption", cause, did_you_mean(preferences.consumption, model.variables))
        steady = find_steady_state(model)
        self._named = steady.named() | dict(zip(model.shocks, steady.shock_values.tolist(), strict=True))
        self._levels = {x: self._named[x] for x in model.variables if not MULTIPLIER.fullmatch(x)}
        self.discount = discount_factor(model, preferences.discount, self._named, 1 - 1e-12)
        formulas = [read_formula(model, getattr(preferences, key), key) for key in ("utility", "discount")]
        self.tastes = [x.name for each in formulas for x in symbols(each) if x.name in model.parameters]

        richer = substituted(self._utility(model), self._with_extra)
        level, more = (evaluate(richer, self._named | {_EXTRA: extra}) for extra in (0, 0.01))
        if not more > level:
            cause = f"this utility is {level:.6g} at the baseline and does not rise with consumption"
            raise self._refusal("utility", cause, f"Write it in terms of {preferences.consumption}.")
        extended = replace(model, parameters=model.parameters | {_EXTRA: Declaration(_EXTRA, "", "")})
        lifetime = LifetimeUtility(extended, richer, self.discount)
        self._richer = cache(lambda extra: lifetime({_EXTRA: extra}))
        self.baseline: Valuation = self._richer(0.0)
        refuse_moments_past_kinks(self.baseline.second.first, "the baseline")

    def lifetime_utility(self, rule: Model) -> LifetimeUtility:
        model = with_policy(rule)
        return LifetimeUtility(model, self._utility(model), self.discount)

    def changed_tastes(self, valuation: Valuation) -> list[str]:
        values = valuation.second.first.parameters
        return [x for x in self.tastes if not np.isclose(values.get(x, np.nan), self._named[x], 1e-9, 0)]

    def welfare(self, valuation: Valuation, measure: str) -> float:
        if changed := self.changed_tastes(valuation):
            cause = f"it changes the preferences ({listing(changed)}), so welfare cannot be compared"
            raise UserError(cause, file=self._model.path, remedy="Vary only parameters of policy.")
        if measure == "unconditional":
            return valuation.unconditional()
        return valuation.conditional(state_at(valuation.second.first, self._levels))

    def gain(self, welfare: float, measure: str) -> float:
        """Return the gain in percent; NaN if no level of consumption gives the baseline this welfare."""

        def excess(extra: float) -> float:
            return self.welfare(self._richer(float(extra)), measure) - welfare

        if not (start := excess(0.0)) or np.isnan(start):
            return abs(start)
        for reach in -np.sign(start) * 0.01 * 2.0 ** np.arange(10):
            try:
                if excess(reach) * start <= 0:
                    return 100 * float(np.expm1(brentq(excess, 0, reach, xtol=1e-13)))
            except UserError:
                break  # below some level, such as a subsistence need, utility does not exist
        return np.nan

    def caveats(self, rule: str, valuation: Valuation) -> list[Notice]:
        first, notices = valuation.second.first, list(valuation.second.first.notices)
        own = dict(zip(first.variables, first.steady_state.tolist(), strict=True))
        rounding = dict(zip(first.variables, first.rounding.tolist(), strict=True))
        if moved := [
            x
            for x, level in self._levels.items()
            if x in own and not np.isclose(own[x], level, 1e-7, rounding[x])
        ]:
            text = (
                "The rule {rule} has another steady state than the baseline ({variables}). Its conditional "
                "welfare approximates the transition, and its unconditional welfare leaves that out."
            )
            notices.append(notice("rule_moves_steady_state", text, rule=rule, variables=listing(moved)))
        means, name = pruned_mean(valuation.second), self._preferences.consumption
        if np.isnan(means[valuation.index]):
            text = "Under the rule {rule} a unit root reaches utility, so there is no unconditional welfare."
            notices.append(notice("welfare_unit_root", text, rule=rule))
        unit = 1.0 if self._preferences.consumption_in_logs else abs(own.get(name, 1.0))
        if name in own and (shift := abs(means[first.variables.index(name)] - own[name])) > _FAR * unit > 0:
            text = (
                "Under the rule {rule} risk moves mean consumption by {share}%, which is too far from the "
                "steady state to trust a second-order approximation."
            )
            notices.append(notice("welfare_far", text, rule=rule, share=f"{100 * shift / unit:.0f}"))
        if self._model.linear:
            text = (
                "The model is linear, so welfare misses the effect of risk on the means, "
                "which can reverse a ranking."
            )
            notices.append(notice("welfare_linear_model", text))
        if not first.shock_covariance.any():
            text = (
                "Under the rule {rule} no shock has a variance, so its welfare has no cost of fluctuations."
            )
            notices.append(notice("welfare_without_shocks", text, rule=rule))
        return notices

    def _utility(self, model: Model) -> Expression:
        return at_baseline(read_formula(model, self._preferences.utility, "utility"), self._named)

    def _with_extra(self, node: Expression) -> Expression | None:
        if not (isinstance(node, Symbol) and node.name == self._preferences.consumption):
            return None
        if self._preferences.consumption_in_logs:
            return Operation("+", (node, Symbol(_EXTRA)))
        return Operation("*", (node, Operation("exp", (Symbol(_EXTRA),))))

    def _refusal(self, key: str, cause: str, remedy: str) -> UserError:
        return UserError(cause, file=self._model.path, place=f"the setting {key}", remedy=remedy)
