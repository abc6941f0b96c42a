"""The model's first derivatives at its steady state."""

from dataclasses import dataclass

import numpy as np

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import reciprocal_condition
from irandsge.solve.messages import equation_label, error_in_equation, failing_operation, indented, listing
from irandsge.solve.scaling import dynamic_scaling
from irandsge.solve.steady.steady_state import SteadyState

_SINGULAR = 1e-12


@dataclass(frozen=True, eq=False)
class Linearisation:
    """lag x_{t-1} + current x_t + lead E x_{t+1} + shock e_t = 0, where y - ybar = `units` * x.

    Equations are multiplied by `weights`. These, `units` and `anchored` are the model's `Scaling`.
    """

    program: Program
    lag: np.ndarray
    current: np.ndarray
    lead: np.ndarray
    shock: np.ndarray
    weights: np.ndarray
    units: np.ndarray
    anchored: np.ndarray


def linearise(program: Program, steady: SteadyState, covariance: np.ndarray | None = None) -> Linearisation:
    """Raises if a derivative does not exist, or if the equations do not determine every variable.

    The shocks' `covariance`, by default that of the file, only helps to choose the units.
    """
    n, dynamic = len(program.variables), program.dynamic
    inputs = resting_inputs(steady.parameter_vector, steady.values, steady.shock_values)
    entries = dynamic.tape(inputs)[n:]
    for index in np.flatnonzero(~np.isfinite(entries))[:1]:
        row, variable = int(dynamic.rows[index]), program.column_name(dynamic.columns[index])
        raise error_in_equation(
            program,
            row,
            f"{equation_label(program, row)} has no derivative in {variable} at the steady state: "
            + failing_operation(dynamic.tape, inputs, n + index),
            "Check for a variable whose steady state is 0 under a root, a logarithm or a division.",
        )
    jacobian = np.zeros((n, 3 * n + len(program.shocks)))
    jacobian[dynamic.rows, dynamic.columns] = entries
    shock_sizes = program.shock_sizes if covariance is None else np.sqrt(covariance.diagonal())
    scaling = dynamic_scaling(program, inputs, steady.values, shock_sizes, entries)
    weighted, units = jacobian * scaling.weights[:, None], scaling.units
    lag, current, lead, shock = np.hsplit(weighted, [n, 2 * n, 3 * n])
    linear = Linearisation(
        program, lag * units, current * units, lead * units, shock, scaling.weights, units, scaling.anchored
    )
    _check_independent(linear)
    return linear


def _check_independent(linear: Linearisation) -> None:
    """Equations are redundant if lag/z + current + lead*z is singular at every z; two points tell."""
    for z in np.exp([0.9j, 2.3j]):
        matrix = linear.lag / z + linear.current + linear.lead * z
        if reciprocal_condition(matrix) > _SINGULAR:
            return
    left, values, right = np.linalg.svd(matrix)
    null = values <= max(values[-1], _SINGULAR * values[0])
    program = linear.program
    rows = _involved(np.linalg.norm(left[:, null], axis=1), program.n_declared)
    columns = _involved(np.linalg.norm(right[null], axis=0), program.n_declared)
    free = listing(program.variables[i] for i in columns)
    if len(rows) == 1:
        cause = (
            f"the model is singular: {equation_label(program, rows[0])} says nothing near the steady state, "
            f"where all its derivatives are zero, so nothing determines {free}"
        )
        remedy = "Check for a parameter or steady-state value of 0 that wipes the equation out."
    else:
        cause = (
            "the model is singular. These equations are redundant, as one follows from the others:"
            + indented(equation_label(program, row) for row in rows)
            + f"\nThat leaves undetermined: {free}."
        )
        remedy = (
            "Replace one with the condition that is missing. By Walras' law, one budget or market-clearing "
            "equation is always implied by the rest."
        )
    raise error_in_equation(program, rows[0], cause, remedy)


def _involved(weights: np.ndarray, n_declared: int) -> list[int]:
    """Indices that count in a null vector, largest first; auxiliary ones only if there is no other."""
    order = np.argsort(-weights.round(6), kind="stable")
    chosen = [int(i) for i in order if weights[i] > 1e-6 * weights.max()]
    return [i for i in chosen if i < n_declared] or chosen
