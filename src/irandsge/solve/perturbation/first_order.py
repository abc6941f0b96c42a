"""The stable solution of the linearised model, by the generalised Schur (QZ) decomposition (Klein 2000)."""

import numpy as np
from scipy.linalg import ordqz, qr

from irandsge.solve.linear_algebra import reciprocal_condition, solve_by_doubling
from irandsge.solve.messages import error_in_model
from irandsge.solve.perturbation import blanchard_kahn
from irandsge.solve.perturbation.blanchard_kahn import STABLE
from irandsge.solve.perturbation.linearisation import Linearisation
from irandsge.solve.scaling import in_units


def solve_first_order(linear: Linearisation) -> tuple[np.ndarray, np.ndarray]:
    """(transition [n, n], impact [n, k]) in the variables' own units."""
    lagged, led, units = linear.program.lagged, linear.program.led, linear.units
    future, present = _pencil(linear)
    forecasts = _forecasts(linear, future, present)
    if reciprocal_condition(system := _given(linear, forecasts)) < 1e-15:
        raise blanchard_kahn.rank_failure(linear, future, present, np.linalg.svd(system)[2][-1, lagged])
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
        raise blanchard_kahn.wrong_count(linear, future, present, stable)
    if m == 0:
        return np.zeros((len(future), 0))
    left, values, _ = np.linalg.svd(basis[:m, :m])
    if values[-1] < 1e-10:
        raise blanchard_kahn.rank_failure(linear, future, present, left[:, -1])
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
