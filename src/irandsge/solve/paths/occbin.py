"""Occasionally binding constraints by a piecewise linear solution (Guerrieri and Iacoviello 2015).

Every regime is linearised round the steady state at which nothing binds. After each surprise, people
foresee in which periods each constraint will bind. That guess is revised until the path confirms it.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from irandsge.errors import UserError
from irandsge.modfile.expression import Expression, Number, Operation, Symbol, evaluate, substituted
from irandsge.modfile.model import Declaration, Equation, Model
from irandsge.modfile.parse.source import error_at
from irandsge.solve.compile.program import compile_model, resting_inputs
from irandsge.solve.paths.foresight import MOST_UNKNOWNS, ForesightPath
from irandsge.solve.policy.planner import find_steady_state
from irandsge.solve.scaling import in_units
from irandsge.solve.solution import solve_around

_MOST_GUESSES = 200


def _switch(name: str) -> str:
    return f"[{name} binds]"


def _with_switches(model: Model) -> Model:
    """One model for all regimes: each version of an equation is multiplied by parameters of 0 or 1."""

    def term(version: Equation) -> Expression:
        found: Expression = Operation("-", (version.left, version.right))
        for name in sorted(version.regime("bind")):
            found = Operation("*", (Symbol(_switch(name)), found))
        for name in sorted(version.regime("relax")):
            found = Operation("*", (Operation("-", (Number(1.0), Symbol(_switch(name)))), found))
        return found

    def combined(equation: Equation) -> Equation:
        if not equation.regime("relax"):
            return equation
        total = term(equation)
        for version in (each for each in model.binding_equations if each.name == equation.name):
            total = Operation("+", (total, term(version)))
        return replace(equation, left=total, right=Number(0.0))

    switches = [_switch(each.name) for each in model.constraints]
    return replace(
        model,
        equations=tuple(map(combined, model.equations)),
        parameters=model.parameters | {name: Declaration(name, name, name) for name in switches},
        parameter_values=model.parameter_values | dict.fromkeys(switches, 0.0),
    )


class _Regimes:
    """Paths are deviations from the steady state; `binding` is [period, constraint]."""

    def __init__(self, model: Model) -> None:
        self.model, self.program = model, compile_model(_with_switches(model))
        self.steady = find_steady_state(self.program.model, program=self.program)
        surprises = model.command.paths if model.command else {}
        sizes = [max(map(abs, surprises.get(name, {}).values()), default=0.0) for name in model.shocks]
        self.baseline = solve_around(self.program, self.steady, np.diag(np.square(sizes)))
        self.units = self.baseline.units
        self.linearised = cache(self._linearised)
        named = self.steady.named()

        def at_rest(node: Expression) -> Expression | None:
            is_fixed = isinstance(node, Operation) and node.name == "steady_state"
            return (
                Number(evaluate(node, named))
                if is_fixed or (isinstance(node, Symbol) and node.name in model.parameters)
                else None
            )

        self.tests = [
            (substituted(each.bind, at_rest), each.relax and substituted(each.relax, at_rest))
            for each in model.constraints
        ]

    def _linearised(self, regime: tuple[bool, ...]) -> np.ndarray:
        """[lag | current | lead | shock | constant], with the variables in `units` and the rows balanced."""
        steady, dynamic, n = self.steady, self.program.dynamic, len(self.units)
        parameters = np.concatenate([steady.parameter_vector[: -len(regime)], regime])
        outputs = dynamic.tape(resting_inputs(parameters, steady.values, steady.shock_values))
        matrix = np.zeros((n, 3 * n + len(steady.shock_values) + 1))
        matrix[dynamic.rows, dynamic.columns], matrix[:, -1] = outputs[n:], outputs[:n]
        matrix[:, : 3 * n] *= np.tile(self.units, 3)
        return matrix / np.abs(matrix[:, : 3 * n]).max(axis=1, keepdims=True)

    def path(self, state: np.ndarray, shocks: np.ndarray, binding: np.ndarray) -> np.ndarray:
        """[period, variable], by rules x_t = slope x_{t-1} + shift that are found backwards in time."""
        n, units = len(state), self.units
        usual = in_units(self.baseline.transition, units)
        slope, shift, rules = usual, np.zeros(n), []
        for period in range(int(np.flatnonzero(binding.any(axis=1)).max(initial=0)), -1, -1):
            matrix = self.linearised(tuple(binding[period].tolist()))
            lag, current, lead = (matrix[:, i * n : (i + 1) * n] for i in range(3))
            push = matrix[:, -1] + lead @ shift + (matrix[:, 3 * n : -1] @ shocks if period == 0 else 0)
            solved = -np.linalg.solve(current + lead @ slope, np.column_stack([lag, push]))
            slope, shift = solved[:, :n], solved[:, n]
            rules.append((slope, shift))
        path, now = np.empty((len(binding), n)), state / units
        for row in path:
            slope, shift = rules.pop() if rules else (usual, np.zeros(n))
            row[:] = now = slope @ now + shift
        return path * units

    def revised(self, path: np.ndarray, binding: np.ndarray) -> np.ndarray:
        revised = np.empty_like(binding)
        for period, levels in enumerate((path + self.steady.values).tolist()):
            named = dict(zip(self.program.variables, levels, strict=True))
            for i, (bind, relax) in enumerate(self.tests):
                revised[period, i] = (
                    not evaluate(relax, named) if relax and binding[period, i] else evaluate(bind, named)
                )
        return revised

    def failure(self, period: int, cause: str, remedy: str) -> UserError:
        assert self.model.command is not None
        return error_at(
            self.model.command.place, f"OccBin found no path from period {period}: {cause}", remedy
        )

    def foresee(
        self, state: np.ndarray, shocks: np.ndarray, binding: np.ndarray, period: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """A path and the regimes that it confirms, from the guess `binding`."""
        tried: set[bytes] = set()
        while binding.tobytes() not in tried and len(tried) < _MOST_GUESSES:
            tried.add(binding.tobytes())
            try:
                with np.errstate(all="ignore"):
                    path = self.path(state, shocks, binding)
            except np.linalg.LinAlgError:
                path = np.array(np.nan)
            if not np.isfinite(path).all():
                raise self.failure(
                    period, "a binding regime does not determine every variable", "Check its equations."
                )
            if ((revised := self.revised(path, binding)) == binding).all():
                if binding[-1].any():
                    remedy = "Check that none binds at the steady state, or raise simul_check_ahead_periods."
                    raise self.failure(
                        period, f"a constraint still binds {len(binding)} periods ahead", remedy
                    )
                return path, binding
            binding = revised
        remedy = "Try smaller shocks, or leave a small gap between the bind and relax conditions."
        raise self.failure(period, "the guesses of when the constraints bind do not settle", remedy)


def piecewise_linear_path(model: Model, periods: int | None = None) -> tuple[ForesightPath, np.ndarray]:
    """The path from period 0 to one after the last, and binding[period from 1, constraint]."""
    command = model.command
    assert command is not None
    regimes, last = _Regimes(model), max((max(path) for path in command.paths.values()), default=1)
    periods = max(int(command.options.get("simul_periods", 100)), last) if periods is None else periods
    ahead = max(int(command.options.get("simul_check_ahead_periods", 200)), periods + 1)
    state = np.zeros(len(regimes.units))
    if periods < 1 or ahead * len(state) > MOST_UNKNOWNS:
        raise error_at(
            command.place, f"OccBin cannot take {periods} periods, looking {ahead} ahead", "Change them."
        )
    binding = np.zeros((ahead, len(model.constraints)), dtype=bool)
    values, history, path = [state], [], np.zeros((0, len(state)))
    for period in range(1, periods + 2):
        shocks = np.array([command.paths.get(name, {}).get(period, 0.0) for name in model.shocks])
        if shocks.any() or not len(path):
            path, binding = regimes.foresee(values[-1], shocks, binding, period)
        values.append(path[0])
        history.append(binding[0])
        path, binding = path[1:], np.vstack([binding[1:], np.zeros_like(binding[0])])
    steady = regimes.steady
    parameters = {name: steady.parameters[name] for name in model.parameters}
    found = ForesightPath(
        steady.variables, np.array(values) + steady.values, parameters, steady, steady.notices
    )
    return found, np.array(history[:-1])
