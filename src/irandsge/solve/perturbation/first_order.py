"""The linearised model and its stable solution, by the generalised Schur (QZ) decomposition (Klein 2000)."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eig, ordqz, qr

from irandsge.errors import UserError
from irandsge.modfile.expression import Symbol
from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import reciprocal_condition, solve_by_doubling
from irandsge.solve.messages import (
    equation_label,
    error_in_equation,
    error_in_model,
    failing_operation,
    indented,
    listing,
)
from irandsge.solve.scaling import dynamic_scaling, in_units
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


# As in Dynare, a unit root counts as stable.
STABLE = 1 + 1e-6
_ROOTS_SHOWN = 5


class WrongRootCount(UserError):
    """The model is indeterminate if it has `too_many_stable` roots, and explosive otherwise."""

    too_many_stable = False


@dataclass(frozen=True)
class _Root:
    value: complex
    variables: list[str]
    # The part of the root that belongs to lagged variables, from 0 to 1.
    predetermined: float

    def __str__(self) -> str:
        text = f"{self.value.real:.6g}"
        if self.value.imag:
            text = f"{self.value.real:.4g} +/- {self.value.imag:.4g}i (modulus {abs(self.value):.6g})"
        return f"root {text}, mostly in {listing(self.variables)}"


def wrong_count(linear: Linearisation, future: np.ndarray, present: np.ndarray, stable: int) -> UserError:
    program = linear.program
    roots = _roots(linear, future, present)
    forward = listing(program.variables[i] for i in program.led)
    count = (
        f"It has {len(future) - stable} root(s) outside the unit circle for {len(program.led)} "
        f"forward-looking variable(s){f' ({forward})' if forward else ''}."
    )
    if stable > len(program.lagged):
        suspects = [root for root in roots if abs(root.value) < STABLE]
        suspects.sort(key=lambda root: (round(root.predetermined, 1), -abs(root.value)))
        cause = (
            f"the model is indeterminate, with many stable solutions. {count} "
            "The stable roots most tied to forward-looking variables:"
        )
        remedy = (
            "Check that policy rules respond strongly enough (the Taylor principle), and the dates of leads."
        )
    else:
        suspects = [root for root in roots if abs(root.value) >= STABLE]
        suspects.sort(key=lambda root: (-round(root.predetermined, 1), abs(root.value)))
        cause = (
            f"the model is explosive, with no stable solution. {count} "
            "The unstable roots most tied to lagged variables:"
        )
        remedy = "Check for a persistence above 1, a debt that no rule pulls back, and misdated variables."
    plain = _error(linear, cause + indented(map(str, suspects[:_ROOTS_SHOWN])), remedy)
    error = WrongRootCount(plain.cause, file=plain.file, place=plain.place, remedy=plain.remedy)
    error.too_many_stable = stable > len(program.lagged)
    return error


def rank_failure(
    linear: Linearisation, future: np.ndarray, present: np.ndarray, missing: np.ndarray
) -> UserError:
    """The error of the rank condition. From the lagged direction `missing`, no stable path starts."""
    program = linear.program
    weights = np.abs(missing)
    names = [program.variables[i] for i in program.lagged[weights > 0.1 * weights.max(initial=0)]]
    misplaced = [
        root
        for root in _roots(linear, future, present)
        if (abs(root.value) >= STABLE) == (root.predetermined > 0.5)
    ]
    cause = (
        "the rank condition fails. The number of unstable roots is right, but they belong to the wrong "
        f"variables: no jump of the forward-looking ones can keep {listing(names)} stable."
    )
    remedy = (
        "Look for one part of the model that explodes and another that is indeterminate, and correct both."
    )
    return _error(linear, cause + indented(map(str, misplaced[:_ROOTS_SHOWN])), remedy)


def _error(linear: Linearisation, cause: str, remedy: str) -> UserError:
    hints = "".join(f"\n{hint}" for hint in _timing_hints(linear)[:3])
    return error_in_model(linear.program, f"Blanchard-Kahn: {cause.rstrip()}{hints}", remedy)


def _roots(linear: Linearisation, future: np.ndarray, present: np.ndarray) -> list[_Root]:
    """Finite roots, one of each complex pair, with participation factors (which do not depend on units)."""
    program = linear.program
    names = [program.variables[i] for i in (*program.lagged, *program.led)]
    (alpha, beta), left, right = eig(present, future, left=True, right=True, homogeneous_eigvals=True)
    participation = np.abs((left.conj().T @ future).T * right)
    roots = []
    for i in np.flatnonzero(np.abs(beta) > 1e-10 * np.abs(alpha)):
        value = complex(alpha[i] / beta[i])
        # A repeated root can have no participation factors; its eigenvector then has to do.
        shares = participation[:, i] if participation[:, i].sum() > 1e-12 else np.abs(right[:, i])
        shares = shares / shares.sum()
        order = np.argsort(-shares.round(6), kind="stable")[:4]
        variables = [names[j] for j in order if shares[j] >= 0.2 * shares.max()]
        if value.imag >= 0:
            roots.append(_Root(value, variables, float(shares[: len(program.lagged)].sum())))
    return roots


def _timing_hints(linear: Linearisation) -> list[str]:
    """Equations like k(+1) = (1-delta)*k + i, in which a variable that is never lagged accumulates."""
    program = linear.program
    hints = []
    for row, equation in enumerate(program.model.equations):
        for column in np.setdiff1d(np.flatnonzero(linear.lead[row, : program.n_declared]), program.lagged):
            name = program.variables[column]
            carried_over = -linear.current[row, column] / linear.lead[row, column]
            decays = np.count_nonzero(linear.lead[row]) == 1 and carried_over < 1 - 1e-9
            if carried_over > 0 and (decays or equation.left == Symbol(name, 1)):
                hints.append(
                    f"Timing: {name} looks like a stock, but has a lead in {equation_label(program, row)}. "
                    f"A stock is dated when it is chosen: write {name} for {name}(+1) and {name}(-1) "
                    f"for {name} throughout, or declare 'predetermined_variables {name};'."
                )
    return hints


def solve_first_order(linear: Linearisation) -> tuple[np.ndarray, np.ndarray]:
    """(transition [n, n], impact [n, k]) in the variables' own units."""
    lagged, led, units = linear.program.lagged, linear.program.led, linear.units
    future, present = _pencil(linear)
    forecasts = _forecasts(linear, future, present)
    if reciprocal_condition(system := _given(linear, forecasts)) < 1e-15:
        raise rank_failure(linear, future, present, np.linalg.svd(system)[2][-1, lagged])
    # QZ leaves each coefficient an error in proportion to the largest. One step of Newton's method on the
    # forecasts puts it in proportion to the coefficient itself, so that a weak link is right too.
    slopes, mixing = np.hsplit(
        -np.linalg.solve(system, np.hstack([linear.lag[:, lagged], linear.lead[:, led]])), [len(lagged)]
    )
    step = solve_by_doubling(mixing[led], slopes[lagged], slopes[led] - forecasts)
    if step is not None:
        system = _given(linear, forecasts + step)
    rules = -units[:, None] * np.linalg.solve(system, np.hstack([linear.lag[:, lagged], linear.shock]))
    transition = np.zeros_like(system)
    transition[:, lagged] = rules[:, : len(lagged)] / units[lagged]
    return transition, rules[:, len(lagged) :]


def _given(linear: Linearisation, forecasts: np.ndarray) -> np.ndarray:
    """The linear system for today's variables, once forecasts are known as functions of today's states."""
    system = linear.current.copy()
    system[:, linear.program.lagged] += linear.lead[:, linear.program.led] @ forecasts
    return system


def anticipation(linear: Linearisation, transition: np.ndarray) -> np.ndarray:
    """J [n, n]: a shock that is known to come j periods ahead moves y_t by J^j impact."""
    units = linear.units
    system = linear.current + linear.lead @ in_units(transition, units)
    return -units[:, None] * np.linalg.solve(system, linear.lead) / units


def _pencil(linear: Linearisation) -> tuple[np.ndarray, np.ndarray]:
    """future z_{t+1} = present z_t for z_t = [x_{t-1}[lagged]; x_t[led]], with static variables removed."""
    lagged, led = linear.program.lagged, linear.program.led
    n, m = len(linear.current), len(lagged)
    both = np.intersect1d(lagged, led)
    static = np.setdiff1d(np.arange(n), np.union1d(lagged, led))
    future = np.hstack([linear.current[:, lagged], linear.lead[:, led]])
    present = -np.hstack([linear.lag[:, lagged], linear.current[:, led] * ~np.isin(led, both)])
    if len(static):
        without_static = qr(linear.current[:, static])[0][:, len(static) :].T
        future, present = without_static @ future, without_static @ present
    # A variable with both a lag and a lead is in z twice; these rows tie the two copies.
    identity = np.eye(m + len(led))
    return (
        np.vstack([future, identity[np.searchsorted(lagged, both)]]),
        np.vstack([present, identity[m + np.searchsorted(led, both)]]),
    )


def _forecasts(linear: Linearisation, future: np.ndarray, present: np.ndarray) -> np.ndarray:
    """F [led, lagged] with x_t[led] = F x_{t-1}[lagged] on the stable subspace."""
    m = len(linear.program.lagged)
    if len(future) == 0:
        return np.zeros((0, 0))
    stable, basis = _stable_first(linear, future, present)
    if stable != m:
        raise wrong_count(linear, future, present, stable)
    if m == 0:
        return np.zeros((len(future), 0))
    left, values, _ = np.linalg.svd(basis[:m, :m])
    if values[-1] < 1e-10:
        raise rank_failure(linear, future, present, left[:, -1])
    return np.linalg.solve(basis[:m, :m].T, basis[m:, :m].T).T.real


def _stable_first(linear: Linearisation, future: np.ndarray, present: np.ndarray) -> tuple[int, np.ndarray]:
    """The number of stable roots, and an orthogonal basis whose first columns span their subspace."""

    def is_stable(alpha: np.ndarray, beta: np.ndarray) -> np.ndarray:
        return np.abs(alpha) < STABLE * np.abs(beta)

    # Reordering real 2 by 2 blocks can fail where reordering complex scalars does not.
    for output in ("real", "complex"):
        try:
            _, _, alpha, beta, _, basis = ordqz(present, future, sort=is_stable, output=output)
        except (ValueError, np.linalg.LinAlgError):
            continue
        return int(is_stable(alpha, beta).sum()), basis
    raise error_in_model(
        linear.program,
        "the linearised model is too ill-conditioned to separate its stable and unstable roots",
        "Check for extreme parameter values and for equations that nearly repeat each other.",
    )
