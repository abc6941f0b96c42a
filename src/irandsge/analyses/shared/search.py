"""Minimising over a rule's parameters, where part of the box has no solution.

A fixed quasi-random scan finds starting points, and the simplex method, which needs no derivative at the edge
of determinacy, refines the best of them. The same call always gives the same answer.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from irandsge.analyses.subjects import Rebuild
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError, brief, did_you_mean
from irandsge.modfile.model import Model
from irandsge.solve.messages import listing

_SCANNED, _STARTS, _RESTARTS = 64, 3, 100
# In units of a parameter's range: the step that tests an optimum's surroundings, the size at which
# it counts as unbounded, and the farthest search.
_STEP, _VERY_LARGE, _FARTHEST = 1e-3, 1e3, 1e6


class RuleSpace:
    """A box of values for a rule's parameters.

    Without `rebuild`, parameters that the file computed from these keep their values, as in Dynare.
    """

    def __init__(
        self,
        model: Model,
        bounds: Mapping[str, tuple[float | None, float | None]],
        rebuild: Rebuild | None = None,
    ) -> None:
        self.model, self.names, self._rebuild = model, list(bounds), rebuild
        self.lower = np.array([-np.inf if low is None else low for low, _ in bounds.values()])
        self.upper = np.array([np.inf if high is None else high for _, high in bounds.values()])
        if model.planner:
            cause = "a planner sets policy in this model, so it has no rule to vary"
            raise UserError(cause, file=model.path, remedy="Use the model with a simple rule.")
        for name, low, high in zip(self.names, self.lower, self.upper, strict=True):
            self._check(name, low, high)
        self.initial = np.array([model.parameter_values[name] for name in self.names])
        widths = self.upper - self.lower
        self.scale = np.where(widths < 1e3, widths, np.maximum(np.abs(self.initial), 1))

    def named(self, point: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, point.tolist(), strict=True))

    def values(self, point: np.ndarray) -> dict[str, float]:
        if self._rebuild is None:
            return self.named(point)
        model = self._rebuild(self.named(point))
        return model.parameter_values | model.shock_values

    def scan(self) -> list[np.ndarray]:
        """Return the file's values, then points all over the box, or near those values if it is very wide."""
        start = self.initial.clip(self.lower, self.upper)
        low, high = (
            np.maximum(self.lower, start - 4 * self.scale),
            np.minimum(self.upper, start + 4 * self.scale),
        )
        shares = qmc.Halton(len(start), scramble=False).random(_SCANNED * len(start))
        return [start, *(low + shares * (high - low))]

    def _check(self, name: str, low: float, high: float) -> None:
        model, remedy = self.model, ""
        if name not in model.parameters:
            cause, remedy = f"'{name}' is not a parameter", did_you_mean(name, model.parameters)
        elif any(each.name == name for each in model.steady_state_model):
            cause, remedy = f"steady_state_model computes '{name}'", "Vary what it is computed from."
        elif name not in model.parameter_values:
            cause, remedy = f"the parameter '{name}' has no value to start from", "Give it one in the file."
        elif not low < high:
            cause = f"the lower bound of '{name}', {low:g}, must be below its upper bound, {high:g}"
        else:
            return
        raise UserError(cause, file=model.path, remedy=remedy)


@dataclass(frozen=True, eq=False)
class Minimum:
    """The best point. The lists name parameters; `at_edge`, a small step leaves no solution."""

    point: np.ndarray
    value: float
    on_bound: list[str]
    at_edge: list[str]
    unbounded: list[str]
    flat: list[str]
    converged: bool

    def notices(self) -> list[Notice]:
        notices = []
        if self.on_bound:
            text = "The best rule lies on a bound of {parameters}: wider bounds may give a better one."
            notices.append(notice("rule_on_bound", text, parameters=listing(self.on_bound)))
        if self.at_edge:
            text = (
                "The best rule lies at the edge of determinacy: a small change in {parameters} leaves the "
                "model without a unique stable solution."
            )
            notices.append(notice("rule_at_edge", text, parameters=listing(self.at_edge)))
        if self.unbounded:
            text = (
                "The rule goes on improving as {parameters} grow very large, so these values are arbitrary. "
                "Give them bounds."
            )
            notices.append(notice("rule_unbounded", text, parameters=listing(self.unbounded)))
        if self.flat:
            text = "The objective does not depend on {parameters}, so any value would do."
            notices.append(notice("rule_flat", text, parameters=listing(self.flat)))
        if not (self.converged or self.unbounded):
            notices.append(notice("rule_unconverged", "The search was still improving when it stopped."))
        return notices


def minimise(
    objective: Callable[[np.ndarray], float], space: RuleSpace, hints: Sequence[np.ndarray] = ()
) -> Minimum:
    """Return the lowest point of `objective`, which raises UserError where there is no solution.

    With `hints`, which are further points to try, only the best start is refined.
    """
    failures: list[UserError] = []

    def cost(point: np.ndarray) -> float:
        try:
            value = objective(point)
        except UserError as error:
            failures[1:] = [error]
            return np.inf
        return value if np.isfinite(value) else np.inf

    points = [*space.scan(), *hints]
    costs = np.array([cost(point) for point in points])
    if np.isinf(costs).all():
        why = f"; at the first, {brief(failures[0])}" if failures else ""
        raise UserError(
            f"none of the {len(points)} values of {listing(space.names)} that were tried gives a rule "
            f"with a unique stable solution and a finite objective{why}",
            file=space.model.path,
            remedy="Widen the bounds, or start from values at which the model is determinate.",
        )
    spread = float(np.median(costs[np.isfinite(costs)]) - costs.min())
    noise = 1e-13 * abs(costs.min()) + 1e-11 * min(spread, abs(costs.min())) + 1e-300
    best = [i for i in np.argsort(costs, kind="stable")[: 1 if hints else _STARTS] if np.isfinite(costs[i])]
    starts = dict.fromkeys([*best, *([0] if np.isfinite(costs[0]) and not hints else [])])
    value, point = min((_simplex(cost, space, points[i], 1e-2) for i in starts), key=lambda each: each[0])
    for restart in range(_RESTARTS):
        before, (value, point) = value, _simplex(cost, space, point, 1e-7)
        converged = before - value <= 100 * noise
        if converged or (restart >= 5 and (np.abs(point) > _VERY_LARGE * space.scale).any()):
            break
    return _examined(cost, space, point, value, noise, converged)


def _simplex(
    cost: Callable[[np.ndarray], float], space: RuleSpace, start: np.ndarray, tolerance: float
) -> tuple[float, np.ndarray]:
    """Return the value and the point that Nelder-Mead reaches from `start`.

    A simplex that is clipped to the box can collapse on a face, so the box is unfolded by reflection.
    """
    low = np.maximum(space.lower, -_FARTHEST * space.scale)
    high = np.minimum(space.upper, _FARTHEST * space.scale)
    scale = np.where(np.isinf(space.upper - space.lower), np.maximum(space.scale, np.abs(start)), space.scale)

    def folded(x: np.ndarray) -> np.ndarray:
        point = start + x * scale
        return np.where(point < low, 2 * low - point, np.where(point > high, 2 * high - point, point)).clip(
            low, high
        )

    size = len(start)
    options = {
        "initial_simplex": np.vstack([np.zeros(size), 0.05 * np.eye(size)]),
        "xatol": tolerance,
        "fatol": np.inf,
        "maxfev": 250 * size,
    }
    with np.errstate(invalid="ignore"):
        result = minimize(lambda x: cost(folded(x)), np.zeros(size), method="Nelder-Mead", options=options)
    return float(result.fun), folded(result.x)


def _examined(
    cost: Callable[[np.ndarray], float],
    space: RuleSpace,
    point: np.ndarray,
    value: float,
    noise: float,
    converged: bool,
) -> Minimum:
    """Return the minimum, moved to a nearby bound that is as good, with what holds of each parameter."""
    on_bound, at_edge, unbounded, flat = [], [], [], []
    for i, name in enumerate(space.names):
        own, low, high, step = (
            np.arange(len(point)) == i,
            space.lower[i],
            space.upper[i],
            _STEP * space.scale[i],
        )
        for bound in (each for each in (low, high) if abs(point[i] - each) < step):
            if (there := cost(np.where(own, bound, point))) <= value + 100 * noise:
                point, value = np.where(own, bound, point), there
        near, far = (
            np.array([cost(np.where(own, np.clip(point[i] + x, low, high), point)) for x in (-reach, reach)])
            for reach in (max(0.01 * abs(point[i]), min(step, _STEP)), 300 * step)
        )
        if low < point[i] < high and abs(point[i]) > _VERY_LARGE * space.scale[i]:
            unbounded.append(name)
        elif (np.abs(np.append(near, far) - value) <= noise).all():
            flat.append(name)
        elif min(point[i] - low, high - point[i]) <= 1e-3 * step:
            on_bound.append(name)
        if np.isinf(near).any():
            at_edge.append(name)
    return Minimum(point, value, on_bound, at_edge, unbounded, [] if unbounded else flat, converged)
