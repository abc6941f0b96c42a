"""The model's first derivatives at its steady state."""

from dataclasses import dataclass

import numpy as np

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import equilibrate, reciprocal_condition
from irandsge.solve.messages import equation_label, error_in_equation, failing_operation, indented, listing
from irandsge.solve.steady.steady_state import SteadyState

_SINGULAR = 1e-12


@dataclass(frozen=True, eq=False)
class Linearisation:
    """lag x_{t-1} + current x_t + lead E x_{t+1} + shock e_t = 0, where y - ybar = `units` * x.

    Equations are multiplied by `weights`. Both scalings only make the matrices well balanced.
    """

    program: Program
    lag: np.ndarray
    current: np.ndarray
    lead: np.ndarray
    shock: np.ndarray
    weights: np.ndarray
    units: np.ndarray


def linearise(program: Program, steady: SteadyState) -> Linearisation:
    """Raises if a derivative does not exist, or if the equations do not determine every variable."""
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
    sizes = np.abs(steady.values)
    has_size = sizes > 1e-8
    linear = _scaled(program, jacobian, np.where(has_size, sizes, 1))
    if (sizes[~has_size] > 0).any():
        # A tiny level is either a rounded zero or real, as marginal utility is in rials.
        other = _scaled(program, jacobian, np.where(_real_levels(jacobian, sizes, has_size), sizes, 1))
        if _conditioning(other) > 100 * _conditioning(linear):
            linear = other
    _check_independent(linear)
    return linear


def _real_levels(jacobian: np.ndarray, sizes: np.ndarray, known: np.ndarray) -> np.ndarray:
    """`known`, and each variable whose term matters in an equation beside the term of a real one."""
    n = len(sizes)
    terms = np.abs(jacobian[:, : 3 * n]).reshape(n, 3, n).max(axis=1) * sizes
    while True:
        largest = (terms * known).max(axis=1, keepdims=True)
        found = known | ((terms > 1e-6 * largest) & (largest > 0)).any(axis=0)
        if (found == known).all():
            return known
        known = found


def _conditioning(linear: Linearisation) -> float:
    z = np.exp(0.9j)
    return reciprocal_condition(linear.lag / z + linear.current + linear.lead * z)


def _scaled(program: Program, jacobian: np.ndarray, sizes: np.ndarray) -> Linearisation:
    """Starting from each variable's own size keeps rials and rates on an equal footing."""
    n = len(sizes)
    blocks = jacobian[:, : 3 * n].reshape(n, 3, n).transpose(1, 0, 2)
    levels = 2 ** np.round(np.log2(sizes))
    magnitudes = np.abs(blocks).max(axis=0) * levels
    largest = magnitudes.max(axis=1)
    first_weights = 2 ** -np.round(np.log2(np.where(largest > 0, largest, 1)))
    weights, units = equilibrate(magnitudes * first_weights[:, None])
    weights, units = weights * first_weights, units * levels
    lag, current, lead = blocks * weights[:, None] * units
    return Linearisation(program, lag, current, lead, jacobian[:, 3 * n :] * weights[:, None], weights, units)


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
