"""Optimal simple rules, and the frontier of two volatilities that they trace."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from irandsge.analyses.shared.loss import Loss
from irandsge.analyses.shared.search import Minimum, Rebuild, RuleSpace, minimise
from irandsge.analyses.welfare.compute import Yardstick
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.solve.messages import listing
from irandsge.solve.moments import refuse_moments_past_kinks
from irandsge.solve.policy.settings import FrontierSettings, RuleSearch


@dataclass(frozen=True, eq=False)
class BestRule:
    """`value` is the loss or the welfare, and `initial_value` that at the model's own parameters, or NaN.

    Under welfare, `gain` is over those parameters, in percent of consumption.
    """

    settings: RuleSearch
    parameters: dict[str, float]
    initial: dict[str, float]
    value: float
    initial_value: float
    gain: float
    minimum: Minimum
    notices: list[Notice]


def optimal_rule(
    model: Model, settings: RuleSearch, rebuild: Rebuild | None = None, *, ignore_kinks: bool = False
) -> BestRule:
    space = RuleSpace(model, settings.parameters, rebuild)
    if settings.welfare is None:
        loss = Loss(model, settings.loss or {})
        found = minimise(lambda point: loss(space.values(point)), space)
        value, gain, caveats = found.value, np.nan, []
        if not ignore_kinks:
            loss.refuse_past_kinks(space.values(found.point))
        try:
            initial = loss()
        except UserError:
            initial = np.nan
    else:
        yardstick, measure = Yardstick(model, settings.welfare), settings.measure
        if tastes := [name for name in space.names if name in yardstick.tastes]:
            cause = f"the preferences ({listing(tastes)}) cannot be part of a rule"
            raise UserError(cause, file=model.path, remedy="Vary only parameters of policy.")
        lifetime = yardstick.lifetime_utility(model)
        found = minimise(lambda point: -yardstick.welfare(lifetime(space.values(point)), measure), space)
        value, initial = -found.value, yardstick.welfare(yardstick.baseline, measure)
        gain = yardstick.gain(value, measure)
        label = ", ".join(f"{name} = {x:.4g}" for name, x in space.named(found.point).items())
        valuation = lifetime(space.values(found.point))
        refuse_moments_past_kinks(valuation.second.first, "the best rule")
        caveats = yardstick.caveats(label, valuation)
    best, start = space.named(found.point), space.named(space.initial)
    return BestRule(settings, best, start, value, initial, gain, found, [*found.notices(), *caveats])


def osr(model: Model) -> BestRule:
    """The rule that the model's `osr` command asks for."""
    command = model.command
    assert command is not None
    bounds = {
        name: (low if np.isfinite(low) else None, high if np.isfinite(high) else None)
        for name, (low, high) in command.bounds.items()
    }
    try:
        return optimal_rule(model, RuleSearch(parameters=bounds, loss=command.weights), ignore_kinks=True)
    except UserError as error:
        if error.place:
            raise
        place = command.place
        raise UserError(
            error.cause, file=place.file, place=f"line {place.line}", remedy=error.remedy
        ) from None


@dataclass(frozen=True, eq=False)
class Frontier:
    """A row a weight: `deviations` [weight, 2] are standard deviations. `initial` are the model's own."""

    settings: FrontierSettings
    weights: list[float]
    deviations: np.ndarray
    minima: list[Minimum]
    initial: np.ndarray
    notices: list[Notice]


def volatility_frontier(model: Model, settings: FrontierSettings, rebuild: Rebuild | None = None) -> Frontier:
    space = RuleSpace(model, settings.parameters, rebuild)
    loss = Loss(model, dict.fromkeys(settings.variables, 1.0))
    if len(loss.formulas) != 2:
        raise UserError("a frontier needs two different variables", file=model.path)
    # Every weight scans the same points.
    variances = cache(lambda *point: loss.covariance(space.values(np.array(point))).diagonal().copy())

    def best(weight: float, hints: list[np.ndarray]) -> Minimum:
        return minimise(lambda point: float(variances(*point) @ [1, weight]), space, hints)

    known = [best(1.0, []).point]
    try:
        initial = variances(*space.initial)
    except UserError:
        initial = np.full(2, np.nan)
    first, second = initial if (initial > 0).all() else variances(*known[0])
    balance = first / second if min(first, second) > 0 else 1.0
    weights = sorted(set(settings.weights)) or (balance * np.logspace(-2, 2, 9)).tolist()
    minima = []
    for weight in weights:
        minima.append(best(weight, known))
        known.append(minima[-1].point)
    # A later weight may have found a better valley.
    for i, weight in enumerate(weights):
        if min(variances(*point) @ [1, weight] for point in known) < minima[i].value * (1 - 1e-6):
            minima[i] = best(weight, known)
    for found in minima:
        loss.refuse_past_kinks(space.values(found.point))
    notices = list({each["text"]: each for found in minima for each in found.notices()}.values())
    deviations = np.sqrt([variances(*each.point) for each in minima])
    if (
        len(weights) > 1
        and (np.ptp(deviations, axis=0) <= 1e-6 * np.fmax(deviations.max(axis=0), np.sqrt(initial))).all()
    ):
        text = "One rule is best for every weight, so there is no trade-off between {first} and {second}."
        notices.append(notice("frontier_one_point", text, first=loss.formulas[0], second=loss.formulas[1]))
    return Frontier(settings, weights, deviations, minima, np.sqrt(initial), notices)
