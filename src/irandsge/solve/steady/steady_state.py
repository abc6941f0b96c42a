"""The steady state: from steady_state_model if there is one, else numerically, and always verified."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.solve.compile.program import Program
from irandsge.solve.steady import errors as steady_errors
from irandsge.solve.steady.newton import SOLVED, misfits, newton, with_exact_zeros
from irandsge.solve.steady.static_system import StaticSystem, free_variables, holding, search

# Formulas are exact up to this relative residual.
EXACT = 1e-9
# Files with rounded numbers pass in Dynare up to this absolute residual, so here they pass too.
TOLERATED = 1e-5


@dataclass(frozen=True, eq=False)
class SteadyState:
    """`values` follows `variables` (declared, then auxiliary); `shock_values` are those of initval."""

    variables: tuple[str, ...]
    values: np.ndarray
    parameters: dict[str, float]
    shock_values: np.ndarray
    notices: tuple[Notice, ...] = ()

    @property
    def parameter_vector(self) -> np.ndarray:
        return np.array(list(self.parameters.values()), dtype=np.float64)

    def named(self) -> dict[str, float]:
        """Parameters and variables by name, for evaluating expressions."""
        return self.parameters | dict(zip(self.variables, self.values.tolist(), strict=True))


def steady_state_of(program: Program, values: Mapping[str, float] | None = None) -> SteadyState:
    """The steady state of a model that has an equation for each variable, with `values` as parameters."""
    steady = steady_state_from(program, program.parameter_vector(values), *program.starting_values())
    return among_many(program, steady, hold=True)


def among_many(program: Program, steady: SteadyState, hold: bool) -> SteadyState:
    """Say so if the search chose among a continuum. With `hold`, free variables return to their initval."""
    guess, declared = program.starting_values()[0], slice(program.n_declared)
    if program.model.steady_state_model or np.array_equal(guess[declared], steady.values[declared]):
        return steady
    system, y = StaticSystem(program, steady.parameter_vector, steady.shock_values), steady.values
    if not (free := free_variables(system, y)):
        return steady
    if hold and (y[free] != guess[free]).any() and (held := holding(system, y, free, guess)) is not None:
        y = held
    values = ", ".join(f"{program.variables[i]} = {y[i]:.6g}" for i in free)
    if np.allclose(y[free], guess[free], rtol=1e-9, atol=0):
        text = "The steady state is not unique. The results are for the one that keeps the starting {values}."
        told = notice("steady_state_not_unique", text, values=values)
    else:
        text = (
            "The steady state is not unique, and the search left initval for the one with {values}. "
            "To choose another, write steady_state_model."
        )
        told = notice("steady_state_moved", text, values=values)
    return replace(steady, values=y, notices=(*steady.notices, told))


def steady_state_from(
    program: Program, parameters: np.ndarray, guess: np.ndarray, shock_values: np.ndarray
) -> SteadyState:
    inputs = np.concatenate([parameters, guess, shock_values])
    outputs = program.steady(inputs)
    system = StaticSystem(program, outputs[: len(parameters)], shock_values)
    y = outputs[len(parameters) :]
    steady_errors.check_formulas(system, inputs, y)
    if not program.model.steady_state_model:
        return numerical_steady_state(system, y)

    whole = system.whole(y)
    y = with_exact_zeros(whole, y)
    residuals, errors = whole(y)[0], misfits(whole, y)
    inexact = np.flatnonzero(errors > EXACT)
    # A residual that is small only because all its equation's terms are small is not rounding.
    rounded = (np.abs(residuals) <= TOLERATED) & (errors <= 1e-3)
    # The likelihood takes the formulas as they stand, as Dynare's does.
    if len(inexact) and (rounded | (errors <= TOLERATED)).all() and not program.model.estimated:
        refined = with_exact_zeros(whole, newton(whole, y))
        if (
            misfits(whole, refined).max() <= SOLVED
            and (np.abs(refined - y) <= 0.1 * whole.scaling(y).units).all()
        ):
            text = (
                "steady_state_model leaves a residual of {residual} in the equation on line {line}, "
                "so its values were refined until the equations hold."
            )
            return _result(
                system, refined, [notice("steady_state_refined", text, **_worst(program, residuals, errors))]
            )
    failing = inexact[~rounded[inexact]]
    if len(failing) and not (program.model.nocheck and np.isfinite(residuals).all()):
        raise steady_errors.formulas_fail(system, y, failing)
    notices = []
    if len(failing):
        text = (
            "steady_state_model does not solve the equations on lines {lines}. Because of steady(nocheck) "
            "the model is expanded around that point all the same, and the results leave out any drift."
        )
        lines = (program.model.equations[min(row, program.n_declared - 1)].place.line for row in failing)
        notices.append(
            notice("steady_state_unchecked", text, lines=", ".join(map(str, dict.fromkeys(lines))))
        )
    elif len(inexact):
        text = (
            "steady_state_model leaves a residual of {residual} in the equation on line {line}; "
            "results are no more accurate than that."
        )
        notices.append(notice("steady_state_inexact", text, **_worst(program, residuals, errors)))
    return _result(system, y, notices)


def _worst(program: Program, residuals: np.ndarray, errors: np.ndarray) -> dict[str, object]:
    row = int(errors.argmax())
    line = program.model.equations[min(row, program.n_declared - 1)].place.line
    return {"residual": f"{residuals[row]:.1e}", "line": line}


def numerical_steady_state(system: StaticSystem, guess: np.ndarray, restarts: bool = True) -> SteadyState:
    """Solve the static equations from `guess`, whether or not the file has a steady_state_model."""
    program = system.program
    found = search(system, guess, restarts)
    steady_errors.check_search(system, guess, found)
    notices = []
    if doubtful := [program.variables[i] for i in sorted(found.doubtful) if i < program.n_declared]:
        notices.append(
            notice(
                "steady_state_far_from_guess",
                "No steady state was found near the initval guesses for {variables}, but one was found "
                "elsewhere. A model can have several: check that this is the one you mean.",
                variables=", ".join(doubtful),
            )
        )
    return _result(system, found.values, notices)


def _result(system: StaticSystem, y: np.ndarray, notices: list[Notice]) -> SteadyState:
    program = system.program
    parameters = dict(zip(program.parameters, system.parameters.tolist(), strict=True))
    return SteadyState(program.variables, y, parameters, system.shock_values, tuple(notices))
