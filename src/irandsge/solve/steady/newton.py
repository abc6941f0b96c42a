"""Roots of a square nonlinear system, found from a poor guess."""

from collections.abc import Callable, Iterator

import numpy as np

from irandsge.solve.linear_algebra import equilibrate, reciprocal_condition

# x -> (residuals, Jacobian, the size of each equation's terms)
Equations = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray, np.ndarray]]

# Residuals are judged against the size of their equation's terms, so units do not matter.
SOLVED = 1e-11
_ROUNDING = 4e-16


def relative_residuals(residuals: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Infinite where a residual is not a number."""
    with np.errstate(all="ignore"):
        ratios = np.where(residuals == 0, 0.0, np.abs(residuals) / sizes)
    return np.where(np.isnan(ratios), np.inf, ratios)


def misfit(equations: Equations, x: np.ndarray) -> float:
    residuals, _, sizes = equations(x)
    return float(relative_residuals(residuals, sizes).max())


def candidates(equations: Equations, start: np.ndarray, thorough: bool) -> Iterator[np.ndarray]:
    """Where each method ends, cheapest first. The caller stops at the first that solves the system."""
    residuals, jacobian, _ = equations(start)
    if not _finite(residuals):
        return
    yield newton(equations, start)
    if not _finite(jacobian):
        return
    if (start > 0).any():
        yield newton(equations, newton(equations, start, in_logs=start > 0))
    if thorough:
        yield newton(equations, _trust_region(equations, start))


def newton(equations: Equations, x: np.ndarray, in_logs: np.ndarray | None = None) -> np.ndarray:
    """Damped Newton steps, down to rounding error. Variables `in_logs` move by factors, so stay positive."""
    residuals, jacobian, sizes = equations(x)
    crawling = 0
    with np.errstate(all="ignore"):
        for _ in range(100):
            error = relative_residuals(residuals, sizes).max()
            if error <= _ROUNDING or crawling > 10 or not _finite(residuals, jacobian):
                break
            step = _newton_step(residuals, jacobian)
            weights = 1 / np.where(sizes > 0, sizes, 1)
            distance = np.linalg.norm(weights * residuals)
            for length in 0.5 ** np.arange(1 if error <= SOLVED else 30):
                trial = x + length * step
                if in_logs is not None:
                    trial = np.where(in_logs, x * np.exp(np.clip(length * step / x, -2, 2)), trial)
                outcome = equations(trial)
                if np.linalg.norm(weights * outcome[0]) < (1 - 1e-4 * length) * distance:
                    x, (residuals, jacobian, sizes) = trial, outcome
                    crawling += int(length < 0.01)
                    break
            else:
                break
    return x


def extreme(equations: Equations, x: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """Which unknowns blew up, or shrank to a zero at which the equations break down.

    An economy with no capital solves its equations in the limit, but is not the steady state anyone means.
    """
    collapsed = (np.abs(x) < 1e-9 * np.abs(guess)) & (x != 0)
    if collapsed.any() and _finite(*equations(np.where(collapsed, 0, x))[:2]):
        collapsed[:] = False
    return collapsed | ((np.abs(x) > 1e12 * np.abs(guess)) & (np.abs(guess) > 1e-6))


def vanished(equations: Equations, x: np.ndarray) -> bool:
    """Whether the equations break down at the zeros that some unknowns equal but for rounding.

    All terms are then tiny, and so are the residuals, even if no point solves the equations.
    """
    tiny = (np.abs(x) < 1e-12) & (x != 0)
    return bool(tiny.any()) and not _finite(*equations(np.where(tiny, 0, x))[:2])


def _finite(*arrays: np.ndarray) -> bool:
    return all(np.isfinite(each).all() for each in arrays)


def _newton_step(residuals: np.ndarray, jacobian: np.ndarray) -> np.ndarray:
    if jacobian.shape == (1, 1):
        return -residuals / jacobian[0] if jacobian[0, 0] else np.zeros(1)
    rows, columns = equilibrate(np.abs(jacobian))
    scaled = jacobian * rows[:, None] * columns
    if not _finite(scaled, rows * residuals):
        return np.zeros_like(residuals)
    if reciprocal_condition(scaled) > 1e-13:
        return -columns * np.linalg.solve(scaled, rows * residuals)
    # With a unit root there are many steady states: the shortest step keeps to the user's own.
    return -columns * np.linalg.lstsq(scaled, rows * residuals, rcond=1e-12)[0]


def _trust_region(equations: Equations, start: np.ndarray) -> np.ndarray:
    from scipy.optimize import least_squares  # slow to import, and seldom needed

    sizes = equations(start)[2]
    weights = 1 / np.where(sizes > 0, sizes, 1)
    with np.errstate(all="ignore"):
        try:
            return least_squares(
                lambda x: weights * equations(x)[0],
                start,
                jac=lambda x: weights[:, None] * equations(x)[1],
                x_scale=np.maximum(np.abs(start), 0.1),
                max_nfev=max(30, min(300, 20_000 // len(start))),
                ftol=1e-12,
                gtol=1e-14,
            ).x
        except (ValueError, np.linalg.LinAlgError):  # it reached a point with no derivative
            return start
