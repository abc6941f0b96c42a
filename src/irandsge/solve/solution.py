"""The first-order solution of a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.kinks import Kinks, kinks_at
from irandsge.solve.messages import listing
from irandsge.solve.perturbation.first_order import WrongRootCount, anticipation, linearise, solve_first_order
from irandsge.solve.policy.planner import find_steady_state, with_policy
from irandsge.solve.scaling import ROUNDING, in_units
from irandsge.solve.shocks import shock_covariance
from irandsge.solve.steady.steady_state import SteadyState


@dataclass(frozen=True, eq=False)
class Solution:
    """y_t - ybar = transition (y_{t-1} - ybar) + impact e_t, where ybar is `steady_state`.

    `variables` lists the `n_declared` variables of the file, then the auxiliary ones. `transition` is
    [n, n] and is zero outside the columns `states`; `impact` is [n, k]. `parameters` are as
    steady_state_model leaves them. `anticipation()` gives the matrix by which news of later shocks acts.
    `units` are the variables' natural ones, and a move of up to `rounding` [n] is rounding error.
    """

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    n_declared: int
    parameters: dict[str, float]
    steady_state: np.ndarray
    transition: np.ndarray
    impact: np.ndarray
    shock_covariance: np.ndarray
    states: np.ndarray
    units: np.ndarray
    rounding: np.ndarray
    notices: tuple[Notice, ...] = ()
    anticipation: Callable[[], np.ndarray] | None = None
    kinks: Kinks | None = None

    def __post_init__(self) -> None:
        """Give a variable that was appended to a solution its unit, from those that move it."""
        if (known := len(self.units)) == len(self.variables):
            return
        units, rounding = (np.pad(x, (0, len(self.variables) - known)) for x in (self.units, self.rounding))
        pushes = np.abs(self.impact) @ np.sqrt(self.shock_covariance.diagonal())
        for row in range(known, len(units)):
            slopes = np.abs(self.transition[row])
            units[row] = max(slopes @ units, pushes[row]) or 1
            rounding[row] = max(slopes @ rounding, ROUNDING * pushes[row])
        object.__setattr__(self, "units", units)
        object.__setattr__(self, "rounding", rounding)

    @cached_property
    def root_sizes(self) -> np.ndarray:
        """The modulus of each eigenvalue of the states' transition."""
        own = self.transition[np.ix_(self.states, self.states)]
        return np.abs(np.linalg.eigvals(in_units(own, self.units[self.states])))

    @property
    def largest_stable_root(self) -> float:
        return float(self.root_sizes.max(initial=0))


def solve_model(
    model: Model, values: Mapping[str, float] | None = None, program: Program | None = None
) -> Solution:
    """Solve at first order. `values` replace parameters and shock sizes; pass `program` to compile once."""
    if program is None:
        model = with_policy(model, values)
        program = compile_model(model)
    return solve_around(program, find_steady_state(model, values, program), shock_covariance(model, values))


def solve_around(program: Program, steady: SteadyState, covariance: np.ndarray) -> Solution:
    try:
        linear = linearise(program, steady, covariance)
        transition, impact = solve_first_order(linear)
    except UserError as error:
        # The wrong steady state is then a likelier cause than the equations.
        caveats = [each["text"] for each in steady.notices if each["code"] == "steady_state_far_from_guess"]
        if isinstance(error, WrongRootCount) and steady.values.any() and not program.model.steady_state_model:
            found = zip(program.model.variables, steady.values, strict=False)
            levels = listing(f"{name} = {level:.6g}" for name, level in found)
            caveats.append(
                f"This is at the steady state found from initval: {levels}. "
                "A model can have several: if this is not the one you mean, start initval closer to that one."
            )
        error.remedy = "\n".join(filter(None, [error.remedy, *caveats]))
        raise

    def news() -> np.ndarray:
        return anticipation(linearise(program, steady, covariance), transition)

    # Under discretion the equations are decision rules, which look ahead no longer.
    looks_ahead = not (program.model.planner and program.model.planner.discretion)
    rounding = ROUNDING * linear.units * linear.anchored
    return Solution(
        variables=program.variables,
        shocks=program.shocks,
        n_declared=program.n_declared,
        parameters=steady.parameters,
        steady_state=np.where(np.abs(steady.values) > rounding, steady.values, 0),
        transition=transition,
        impact=impact,
        shock_covariance=covariance,
        states=program.lagged,
        units=linear.units,
        rounding=rounding,
        notices=steady.notices,
        anticipation=news if looks_ahead else None,
        kinks=kinks_at(program, steady),
    )


def in_logs(model: Model, solution: Solution) -> Solution:
    """The same solution for log y, as with Dynare's `loglinear`. Lagged shocks stay in levels."""
    levels = solution.steady_state
    if bad := [
        f"{name} = {value:.6g}" for name, value in zip(model.variables, levels, strict=False) if value <= 0
    ]:
        raise UserError(
            f"loglinear needs a positive steady state for every variable, but {listing(bad)}",
            file=model.command.place.file if model.command else model.path,
            place=f"line {model.command.place.line}" if model.command else None,
            remedy="Drop the option and define the logarithms you want as variables of the model.",
        )
    logged = np.array([name.partition("[")[0] in model.variables for name in solution.variables])
    units = np.where(logged, levels, 1.0)
    ahead = solution.anticipation
    return replace(
        solution,
        steady_state=np.where(logged, np.log(units), levels),
        transition=in_units(solution.transition, units),
        units=solution.units / units,
        rounding=solution.rounding / units,
        impact=solution.impact / units[:, None],
        anticipation=(lambda: in_units(ahead(), units)) if ahead else None,
        kinks=solution.kinks and replace(solution.kinks, in_logs=True),
    )


def with_gaps(solution: Solution) -> Solution:
    """The solution with a last variable for each kink: the first-order move of that kink's gap."""
    assert solution.kinks is not None
    lag, current, lead, shock = solution.kinks.dated_slopes(len(solution.variables))
    count, today, ahead = len(lag), current + lead @ solution.transition, solution.anticipation

    reach = np.abs(lag) + np.abs(current) + np.abs(lead)

    def widened(own: np.ndarray, direct: np.ndarray) -> np.ndarray:
        return np.pad(np.vstack([own, today @ own + direct]), [(0, 0), (0, count)])

    return replace(
        solution,
        variables=(*solution.variables, *(f"(gap {i})" for i in range(count))),
        steady_state=np.pad(solution.steady_state, (0, count)),
        transition=widened(solution.transition, lag),
        impact=np.vstack([solution.impact, today @ solution.impact + shock]),
        anticipation=(lambda: widened(ahead(), lead)) if ahead else None,
        units=np.append(solution.units, np.where(reach.any(axis=1), reach @ solution.units, 1)),
        rounding=np.append(solution.rounding, reach @ solution.rounding),
        kinks=None,
    )


def refuse_path_past_kinks(solution: Solution, path: np.ndarray, shocks: np.ndarray, what: str) -> None:
    """Refuse a `path` [period, variable] from period 0, with `shocks` from 1, that crosses a kink."""
    if solution.kinks:
        path = np.vstack([path, solution.transition @ path[-1]])
        solution.kinks.refuse_path(path * (np.abs(path) > solution.rounding), shocks, what)
