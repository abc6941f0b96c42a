"""Nonlinear perfect-foresight paths: Newton's method on all periods at once, with a sparse Jacobian."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from irandsge.errors import UserError
from irandsge.solve.compile.program import Program
from irandsge.solve.messages import equation_label, error_in_equation, failing_operation, indented
from irandsge.solve.steady.newton import relative_residuals

_SOLVED = 1e-10
_ROUNDING = 1e-14
_SMALLEST_STRIDE = 1e-3
_REGISTERS_AT_ONCE = 1_000_000
# An old factorisation serves for as long as each of its steps cuts the residuals to this share.
_STILL_FAST = 0.3


@dataclass(frozen=True, eq=False)
class Transition:
    """Find y_1 ... y_T given y_0 = `initial`, y_{T+1} = `terminal` and `shocks`[T, k].

    STEADY_STATE() reads `terminal` and `terminal_shocks`, as in Dynare.
    """

    program: Program
    parameters: np.ndarray
    initial: np.ndarray
    terminal: np.ndarray
    shocks: np.ndarray
    terminal_shocks: np.ndarray

    def bordered(self, path: np.ndarray) -> np.ndarray:
        return np.vstack([self.initial, path, self.terminal])

    def inputs(self, path: np.ndarray) -> np.ndarray:
        """[input, period] for the dynamic tape."""
        full = self.bordered(path)
        before = np.tile(self.parameters, (len(path), 1))
        after = np.tile(np.concatenate([self.terminal, self.terminal_shocks]), (len(path), 1))
        return np.hstack([before, full[:-2], path, full[2:], self.shocks, after]).T

    def evaluate(self, path: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Residuals [T, n], Jacobian entries [T, entries], and the size of each equation's terms [T, n]."""
        dynamic, inputs, n = self.program.dynamic, self.inputs(path), path.shape[1]
        pieces = min(len(path), 1 + dynamic.tape.n_registers * len(path) // _REGISTERS_AT_ONCE)
        outputs = np.hstack([dynamic.tape(each) for each in np.array_split(inputs, pieces, axis=1)])
        with np.errstate(all="ignore"):
            levels, slopes = np.abs(inputs[len(self.parameters) + dynamic.columns]), np.abs(outputs[n:])
            effects = slopes * levels + 1e-2 * np.minimum(slopes, 1)  # a variable may pass through zero
        sizes = np.zeros((n, len(path)))
        np.add.at(sizes, dynamic.rows, np.where(np.isfinite(effects), effects, 0))
        return outputs[:n].T, outputs[n:].T, sizes.T

    def weakened(self, share: float) -> "Transition":
        """The same problem with only `share` of the distance from the terminal values."""
        if share == 1:
            return self
        return replace(
            self,
            initial=self.terminal + share * (self.initial - self.terminal),
            shocks=self.terminal_shocks + share * (self.shocks - self.terminal_shocks),
        )


def solve_transition(problem: Transition) -> np.ndarray:
    """The path as [T + 2, n], from period 0 to T + 1.

    If Newton's method fails, a homotopy starts from the problem that the terminal values solve and
    moves towards the true one, in strides that adapt.
    """
    path = np.tile(problem.terminal, (len(problem.shocks), 1))
    # Terminal values need not be a steady state, so their residual fades out along the homotopy too.
    leftover = np.nan_to_num(problem.weakened(0).evaluate(path)[0], nan=0, posinf=0, neginf=0)
    reached, stride = 0.0, 1.0
    while reached < 1:
        share = min(1.0, reached + stride)
        attempt, solved = _newton(problem.weakened(share), path, (1 - share) * leftover)
        if solved:
            path, reached, stride = attempt, share, stride * (2 if share - reached < 0.2 else 1)
            continue
        stride = (share - reached) / 2
        if stride < max(_SMALLEST_STRIDE * (1 - reached), 1e-9):
            raise _no_path(problem.weakened(share), attempt, (1 - share) * leftover, reached)
    return problem.bordered(path)


def _newton(problem: Transition, path: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, bool]:
    residuals, entries, sizes = problem.evaluate(path)
    error, slow_steps = relative_residuals(residuals - target, sizes).max(), 0
    for _ in range(50):
        if error <= _ROUNDING or slow_steps > 5 or not np.isfinite(residuals).all():
            break
        weights = 1 / np.where(sizes > 0, sizes, 1)
        step = _step(problem.program, entries, weights, residuals - target)
        if step is None:
            break
        distance = np.linalg.norm(weights * (residuals - target))
        for length in 0.5 ** np.arange(1 if error <= _SOLVED else 10):
            outcome = problem.evaluate(path + length * step)
            with np.errstate(all="ignore"):
                if np.linalg.norm(weights * (outcome[0] - target)) < (1 - 1e-4 * length) * distance:
                    break
        else:
            break
        path, (residuals, entries, sizes) = path + length * step, outcome
        error = relative_residuals(residuals - target, sizes).max()
        slow_steps += int(length < 0.2)
    return path, bool(error <= _SOLVED)


def _step(
    program: Program, entries: np.ndarray, weights: np.ndarray, residuals: np.ndarray
) -> np.ndarray | None:
    """The Newton step of the block-tridiagonal system, or None if it is singular."""
    periods, n = residuals.shape
    dynamic = program.dynamic
    starts = n * np.arange(periods)[:, None]
    rows, columns = starts + dynamic.rows, starts + dynamic.columns - n
    unknown = (dynamic.columns < 3 * n) & (columns >= 0) & (columns < periods * n)
    values = (entries * weights[:, dynamic.rows])[unknown]
    if not np.isfinite(values).all():
        return None
    try:
        factors = splu(csc_array((values, (rows[unknown], columns[unknown])), shape=(periods * n,) * 2))
    except RuntimeError:
        return None
    return -factors.solve((weights * residuals).ravel()).reshape(periods, n)


def _no_path(problem: Transition, path: np.ndarray, target: np.ndarray, reached: float) -> UserError:
    program = problem.program
    residuals, _, sizes = problem.evaluate(path)
    errors = relative_residuals(residuals - target, sizes)
    failing = [
        row
        for row in np.argsort(-errors.max(axis=0), kind="stable").tolist()
        if errors[:, row].max() > _SOLVED
    ]

    def line(row: int) -> str:
        period = int(errors[:, row].argmax())
        fault = f"residual {residuals[period, row] - target[period, row]:.3g}"
        if not np.isfinite(residuals[period, row]):
            fault = failing_operation(program.dynamic.tape, problem.inputs(path)[:, period], row)
        return f"{equation_label(program, row)}, period {period + 1}: {fault}"

    return error_in_equation(
        program,
        failing[0],
        f"no perfect-foresight path was found. One exists for {reached:.1%} of the shocks and of the "
        "distance between initial and terminal values; beyond that these equations fail:"
        + indented(map(line, failing)),
        "Check that the shocks are feasible, that initval and endval give every lagged and led variable, "
        "and that no equation is redundant.",
    )
