"""Nonlinear perfect-foresight paths: Newton's method on all periods at once, with a sparse Jacobian."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from irandsge.errors import UserError
from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.messages import equation_label, error_in_equation, failing_operation, indented
from irandsge.solve.scaling import Scaling, dynamic_scaling, known_sizes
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

    @cached_property
    def scaling(self) -> Scaling:
        """The units at the terminal values."""
        inputs = resting_inputs(self.parameters, self.terminal, self.terminal_shocks)
        moves = np.abs(self.shocks - self.terminal_shocks).max(axis=0)
        return dynamic_scaling(
            self.program, inputs, np.where(self.terminal, self.terminal, self.initial), moves
        )

    @cached_property
    def units(self) -> np.ndarray:
        """[n]: those of `scaling`, but less for a variable that starts nearer to zero than it ends."""
        initial, terminal = np.abs(self.initial), np.abs(self.terminal)
        shares = np.divide(
            initial, terminal, np.ones(len(initial)), where=(initial > 0) & (initial < terminal)
        )
        return self.scaling.units * self.scaling.anchored * shares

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
        # A variable may pass through zero, so it counts for no less than a share of its unit.
        units = np.maximum(self.units, np.abs(path).max(axis=0) * (self.terminal == 0))
        least = np.append(np.tile(1e-2 * units, 3), np.zeros(len(self.terminal_shocks)))
        with np.errstate(all="ignore"):
            levels = np.abs(inputs[len(self.parameters) + dynamic.columns]) + least[dynamic.columns, None]
            effects = known_sizes(outputs[n:] * levels)
        sizes = known_sizes(outputs[:n])
        np.add.at(sizes, dynamic.rows, effects)
        sizes = np.where(sizes > 0, sizes, sizes.max(axis=1, keepdims=True))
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
    error, slow_steps, factorisations = relative_residuals(residuals - target, sizes).max(), 0, 0
    step_for: Callable[[np.ndarray], np.ndarray] | None = None
    while error > _ROUNDING and slow_steps <= 5 and factorisations < 50 and np.isfinite(residuals).all():
        # An equation whose terms are all still zero has no size by which to judge a step.
        weights, is_fresh = 1 / np.where(sizes > 0, sizes, np.inf), step_for is None
        if step_for is None:
            step_for, factorisations = _factorised(problem.program, entries, sizes), factorisations + 1
            if step_for is None:
                break
        step, distance = step_for(residuals - target), np.linalg.norm(weights * (residuals - target))
        for length in 0.5 ** np.arange(10 if is_fresh and error > _SOLVED else 1):
            outcome = problem.evaluate(path + length * step)
            with np.errstate(all="ignore"):
                left = np.linalg.norm(weights * (outcome[0] - target)) / distance
            if left < (1 - 1e-4 * length if is_fresh else _STILL_FAST):
                break
        else:
            if is_fresh:
                break
            step_for = None
            continue
        path, (residuals, entries, sizes) = path + length * step, outcome
        error = relative_residuals(residuals - target, sizes).max()
        slow_steps += int(length < 0.2)
        if left >= _STILL_FAST:
            step_for = None
    return path, bool(error <= _SOLVED)


def _factorised(
    program: Program, entries: np.ndarray, sizes: np.ndarray
) -> Callable[[np.ndarray], np.ndarray] | None:
    """From residuals to the Newton step of the block-tridiagonal system; None if that is singular.

    Periods are eliminated in their order, so the factors stay in a band and grow in proportion to the
    horizon. Within a period, the variables that tie it to its neighbours go last, which fills in least.
    """
    (periods, n), weights = sizes.shape, 1 / np.where(sizes > 0, sizes, 1)
    dynamic, variables = program.dynamic, np.arange(n)
    ties = np.isin(variables, program.led) + 2 * np.isin(variables, program.lagged)
    position = np.argsort(np.argsort(ties, kind="stable"))
    starts, (timing, variable) = n * np.arange(periods)[:, None], np.divmod(dynamic.columns, n)
    rows, columns = starts + dynamic.rows, starts + n * (timing - 1) + position[variable]
    unknown = (timing < 3) & (columns >= 0) & (columns < periods * n)
    values = (entries * weights[:, dynamic.rows])[unknown]
    if not np.isfinite(values).all():
        return None
    matrix = csc_array((values, (rows[unknown], columns[unknown])), shape=(periods * n,) * 2)
    try:
        factors = splu(matrix, permc_spec="NATURAL", relax=1, panel_size=4)
    except RuntimeError:
        return None
    return lambda residuals: -factors.solve((weights * residuals).ravel()).reshape(periods, n)[:, position]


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
