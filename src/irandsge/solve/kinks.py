"""Whether a perturbation solution crosses a kink, past which it follows the wrong branch of an equation.

A kink is a max, min, abs, sign or comparison of variables, an `mcp` bound, or a constraint of OccBin.
Each has a gap, which changes sign where the branch changes.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from irandsge.errors import UserError
from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.messages import equation_label, error_in_equation, error_in_model
from irandsge.solve.steady.steady_state import SteadyState

# The chance of being past a kink at which moments are refused.
RARE = 0.01


@dataclass(frozen=True, eq=False)
class Kinks:
    """`gaps` are at the steady state, and `slopes` [kink, 3n + k] are their derivatives there."""

    program: Program
    steady: SteadyState
    gaps: np.ndarray
    slopes: np.ndarray
    in_logs: bool = False

    @property
    def logged(self) -> np.ndarray:
        """[n]: which variables the solution has as logarithms."""
        declared = self.program.model.variables
        return np.array(
            [self.in_logs and name.partition("[")[0] in declared for name in self.program.variables]
        )

    def dated_slopes(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The gaps' slopes in the lags, values and leads of a solution's `count` variables, and in its
        shocks.
        """
        n, units = len(self.steady.values), np.where(self.logged, self.steady.values, 1)
        *dated, shocks = np.hsplit(self.slopes, [n, 2 * n, 3 * n])
        lag, current, lead = (np.pad(each * units, [(0, 0), (0, count - n)]) for each in dated)
        return lag, current, lead, shocks

    def chances(self, moves: np.ndarray, sd: np.ndarray) -> np.ndarray:
        """[..., kink]: of being past each kink, when its gap moves by a normal amount."""
        gaps = self.gaps + moves
        with np.errstate(all="ignore"):
            across = ndtr(np.where(self.gaps > 0, -gaps, gaps) / sd)
        across = np.where(self.program.gaps.three_way & (self.gaps == 0), 1, across)
        return np.where(sd > 0, across, self._is_past(gaps))

    def refusal_at(self, chances: np.ndarray, most: float, what: str) -> UserError | None:
        """The error, if one of `chances` is above `most`: [period, kink], or [kink] in the long run."""
        if not chances.max() > most:
            return None
        *period, kink = np.unravel_index(chances.argmax(), chances.shape)
        when = f"with a chance of {chances.max():.0%}" + "".join(f" in period {t + 1}" for t in period)
        return self._refusal(int(kink), what, when)

    def refuse_path(self, path: np.ndarray, shocks: np.ndarray, what: str) -> None:
        """Refuse a path that crosses a kink.

        It holds the deviations from period 0 to one after the last shock.
        """
        steady, count = self.steady, len(self.gaps)
        moves = np.where(self.logged, steady.values * np.expm1(path * self.logged), path)
        moves = np.hstack([moves[:-2], moves[1:-1], moves[2:], shocks])
        rest = resting_inputs(steady.parameter_vector, steady.values, steady.shock_values)
        past = self._is_past(self.gaps + moves @ self.slopes.T)
        # A gap that is not linear can be past the kink before its tangent is.
        for start in range(0, len(moves), 10_000):
            inputs = np.tile(rest, (len(part := moves[start : start + 10_000]), 1))
            inputs[:, len(steady.parameters) :][:, : part.shape[1]] += part
            past[start : start + len(part)] |= self._is_past(self.program.gaps.tape(inputs.T)[:count].T)
        if past.any():
            kink = int(past.sum(axis=0).argmax())
            raise self._refusal(kink, what, f"in {past[:, kink].sum()} of {len(past)} periods")

    def _is_past(self, gaps: np.ndarray) -> np.ndarray:
        three_way = self.program.gaps.three_way
        return np.where(three_way, np.sign(gaps) != np.sign(self.gaps), (gaps > 0) != (self.gaps > 0))

    def _refusal(self, kink: int, what: str, when: str) -> UserError:
        program, owner = self.program, self.program.gaps.owners[kink]
        name = f"the constraint '{owner}'" if isinstance(owner, str) else equation_label(program, owner)
        cause = f"{what} would be past the kink of {name} {when}, and perturbation ignores kinks"
        remedy = (
            "Solve the model by OccBin (occbin_constraints and occbin_solver) or under perfect foresight, "
            "which respect it. For the linear answer, write only the branch that holds at the steady state."
        )
        if isinstance(owner, str):
            return error_in_model(program, cause, remedy)
        return error_in_equation(program, owner, cause, remedy)


def kinks_at(program: Program, steady: SteadyState) -> Kinks | None:
    system = program.gaps
    if not (count := len(system.owners)):
        return None
    outputs = system.tape(resting_inputs(steady.parameter_vector, steady.values, steady.shock_values))
    slopes = np.zeros((count, 3 * len(steady.values) + len(steady.shock_values)))
    slopes[system.rows, system.columns] = np.nan_to_num(outputs[count:], posinf=0, neginf=0)
    return Kinks(program, steady, outputs[:count], slopes)
