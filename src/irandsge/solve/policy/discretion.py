"""Optimal policy under discretion, for linear constraints and a quadratic objective (Dennis 2007).

Each period's planner takes as given its successors' rule y = F y(-1) + G e and their value y'Py, and makes
y'(W + beta P)y stationary subject to (current + lead F) y + lag y(-1) + shock e = 0. Iterating from F = P = 0
gives the limit of the game with a finite horizon.
"""

from dataclasses import replace

import numpy as np

from irandsge.modfile.expression import Expression, Number, Operation, Symbol
from irandsge.modfile.model import Equation, Model, Planner
from irandsge.solve.compile.program import Program, compile_model, resting_inputs
from irandsge.solve.linear_algebra import equilibrate, reciprocal_condition
from irandsge.solve.perturbation.first_order import STABLE
from irandsge.solve.policy.formulas import with_formulas
from irandsge.solve.policy.ramsey import planner_error
from irandsge.solve.scaling import dynamic_scaling
from irandsge.solve.steady.steady_state import steady_state_of

_MOST_ITERATIONS = 20_000


def under_discretion(model: Model) -> Model:
    """A linear model whose equations are the equilibrium's decision rules."""
    planner = model.planner
    assert planner is not None
    if model.command and model.command.name == "perfect_foresight":
        raise planner_error(
            planner, "discretion is not supported under perfect foresight", "Use ramsey_model."
        )
    # Holding the instruments still completes the model, for its steady state and derivatives.
    held = [
        Equation(Symbol(name), _resting(model, name), f"{name} held still", planner.place)
        for name in planner.instruments
    ]
    square = with_formulas(
        replace(model, equations=(*model.equations, *held)), {"(objective)": planner.objective}
    )
    program = compile_model(square)
    steady = steady_state_of(program)
    inputs = resting_inputs(steady.parameter_vector, steady.values, steady.shock_values)
    n, own = len(program.variables), program.n_declared - 1
    jacobian = np.zeros((n, 3 * n + len(model.shocks)))
    jacobian[program.dynamic.rows, program.dynamic.columns] = program.dynamic.tape(inputs)[n:]
    scaling = dynamic_scaling(program, inputs, steady.values, program.shock_sizes)
    weights = _weights(program, planner, inputs, jacobian[own], scaling.units)
    # From here on variables are in their natural units, and each shock's largest term is one.
    jacobian *= scaling.weights[:, None]
    pushes = np.abs(jacobian[:, 3 * n :]).max(axis=0)
    units = np.concatenate([np.tile(scaling.units, 3), 1 / np.where(pushes > 0, pushes, 1)])
    jacobian *= units
    kept = np.delete(np.arange(n), own)
    rows = np.delete(np.arange(n), np.arange(len(model.equations), own + 1))
    lag, current, lead = (jacobian[np.ix_(rows, kept + block * n)] for block in range(3))
    if not np.isfinite(jacobian).all():
        raise planner_error(planner, "the model has no derivatives at its steady state", "Check that.")
    rules = _iterate(planner, lag, current, lead, jacobian[rows, 3 * n :], weights[np.ix_(kept, kept)])
    rules = units[kept, None] * rules / np.append(units[kept], units[3 * n :])

    causes = [(_lagged(planner, program.variables[i]), steady.values[i]) for i in program.lagged]
    causes += zip(map(Symbol, model.shocks), steady.shock_values, strict=True)
    columns = [*np.searchsorted(kept, program.lagged), *range(n - 1, rules.shape[1])]
    equations = []
    for name, level, slopes in zip(model.variables, steady.values, rules[:, columns], strict=False):
        terms = [
            Operation(
                "*", (Number(float(slope)), Operation("-", (symbol, Number(float(rest)))) if rest else symbol)
            )
            for slope, (symbol, rest) in zip(slopes, causes, strict=True)
        ]
        right: Expression = Number(float(level))
        for term in terms:
            right = Operation("+", (right, term))
        equations.append(Equation(Symbol(name), right, f"{name} under discretion", planner.place))
    return replace(
        model,
        equations=tuple(equations),
        linear=True,
        steady_state_model=(),
        parameter_values={name: value for name, value in steady.parameters.items() if value == value},
        initval=model.initval
        | model.endval
        | dict(zip(model.variables, steady.values.tolist(), strict=False)),
        endval={},
    )


def _resting(model: Model, name: str) -> Expression:
    if model.steady_state_model:
        return Operation("steady_state", (Symbol(name),))
    return Number(model.initval.get(name, 0.0))


def _lagged(planner: Planner, state: str) -> Symbol:
    name, _, distance = state.removesuffix("]").partition("[")
    if distance and int(distance) > 0:
        cause = "EXPECTATION() and nonlinear terms in long leads are not supported under discretion"
        raise planner_error(planner, cause, "Define the forecast as a variable.")
    return Symbol(name, int(distance or 0) - 1)


def _weights(
    program: Program, planner: Planner, inputs: np.ndarray, slopes: np.ndarray, units: np.ndarray
) -> np.ndarray:
    """The objective's second derivatives in these `units`, [n, n], with the largest at one."""
    n, own, hessian = len(program.variables), program.n_declared - 1, program.hessian
    entries, mine = -hessian.tape(inputs), hessian.rows == own
    first, second = hessian.first[mine] - n, hessian.second[mine] - n
    moved = inputs.copy()
    moved[len(program.parameters) :][: 3 * n] += np.linspace(0.3, 0.7, 3 * n) * np.tile(units, 3)
    is_quadratic = np.allclose(-hessian.tape(moved)[mine], entries[mine], rtol=1e-9, atol=0)
    if not (entries[mine].any() and is_quadratic and first.min() >= 0 and second.max() < n):
        cause = "under discretion the objective must be quadratic in this period's variables"
        raise planner_error(planner, cause, "Write it as a sum of squares, or use ramsey_model.")
    weights = np.zeros((n, n))
    weights[first, second] = weights[second, first] = entries[mine] * units[first] * units[second]
    if np.abs(np.delete(slopes[: 3 * n] * np.tile(units, 3), n + own)).max() > 1e-9 * np.abs(weights).max():
        cause = (
            "under discretion the objective must be at its best at the steady state, but it has a slope there"
        )
        raise planner_error(planner, cause, "Measure each variable from its steady state.")
    return weights / np.abs(weights).max()


def _iterate(
    planner: Planner,
    lag: np.ndarray,
    current: np.ndarray,
    lead: np.ndarray,
    shock: np.ndarray,
    weights: np.ndarray,
) -> np.ndarray:
    """[F | G]."""
    m, n = current.shape
    rule, value = np.zeros((2, n, n))
    given = np.vstack([np.zeros((n, n + shock.shape[1])), -np.hstack([lag, shock])])
    earlier = np.zeros((n, given.shape[1]))
    for turn in range(_MOST_ITERATIONS):
        constraints, curvature = current + lead @ rule, weights + planner.discount * value
        system = np.block([[curvature, constraints.T], [constraints, np.zeros((m, m))]])
        if not np.abs(system).max() < 1e100:
            break
        rows, columns = equilibrate(np.abs(system))
        system = system * rows[:, None] * columns
        # Near the end of the game, an instrument that acts with a lag is left open.
        rules = (columns[:, None] * np.linalg.lstsq(system, given * rows[:, None])[0])[:n]
        rule = rules[:, :n]
        value = rule.T @ curvature @ rule
        is_regular = reciprocal_condition(system) > 1e-14
        if np.abs(rules - earlier).max() <= 1e-13 * np.abs(rules).max(initial=1) and (is_regular or turn > n):
            if not is_regular:
                cause = "under discretion the objective and the equations leave some variable undetermined"
                raise planner_error(planner, cause, "Check that each instrument affects the objective.")
            if np.abs(np.linalg.eigvals(rule)).max() < STABLE:
                return rules
            break
        earlier = rules
    cause = "no stable equilibrium under discretion was found"
    raise planner_error(
        planner, cause, "Check that the instruments can stabilise the model, and planner_discount."
    )
