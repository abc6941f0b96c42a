"""Why there is no steady state, in terms of the user's file."""

from collections.abc import Iterable

import numpy as np

from irandsge.errors import UserError
from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.messages import equation_label, error_in_equation, failing_operation, indented, listing
from irandsge.solve.steady.static_system import Search, StaticSystem


def check_formulas(system: StaticSystem, inputs: np.ndarray, y: np.ndarray) -> None:
    """Raise if steady_state_model, run on `inputs`, left a parameter or a variable without a finite value."""
    program, model = system.program, system.program.model
    broken = {
        name
        for name, value in zip(
            (*program.parameters, *model.variables), (*system.parameters, *y), strict=False
        )
        if not np.isfinite(value) and (name in program.names_used or name in model.variables)
    }
    if not broken:
        return
    if broken.intersection(each.name for each in model.steady_state_model):
        index = int(np.flatnonzero(~np.isfinite(program.assignments(inputs)))[0])
        assignment = model.steady_state_model[index]
        raise UserError(
            f"no steady state: steady_state_model cannot compute {assignment.name}, because "
            + failing_operation(program.assignments, inputs, index),
            file=assignment.place.file,
            place=f"line {assignment.place.line}",
            remedy="Check this formula, and the parameters and ratios that feed it.",
        )
    raise UserError(
        f"the model uses {listing(sorted(broken))} without a finite value",
        file=model.path,
        remedy="Assign a value before the first computing command.",
    )


def formulas_fail(system: StaticSystem, y: np.ndarray, rows: np.ndarray) -> UserError:
    model = system.program.model
    assigned = {each.name for each in model.steady_state_model}
    remedy = "Correct either these equations or the formulas for the variables in them."
    if unset := [name for name in model.variables if name not in assigned]:
        remedy += f" steady_state_model does not set {listing(unset)}; initval's value, or else 0, was used."
    rows = _worst_first(system, y, rows)
    source = model.steady_function.title if model.steady_function else "steady_state_model"
    cause = f"{source} does not solve the model:" + _residual_lines(system, y, rows)
    return error_in_equation(system.program, int(rows[0]), cause, remedy)


def check_search(system: StaticSystem, guess: np.ndarray, found: Search) -> None:
    """Raise unless the numerical search ended at a true, finite steady state."""
    program, y = system.program, found.values
    _check_trends(system, guess, found)
    _check_zero_factors(system, y, np.array(found.stuck, dtype=int))
    rows = _worst_first(system, y, np.array(found.stuck, dtype=int))
    if len(undefined := rows[~np.isfinite(system.evaluate(y)[0][rows])]):
        unset = [
            program.variables[i]
            for i in np.flatnonzero(_appear_in(program, undefined) & (y == 0))
            if i < program.n_declared and program.variables[i] not in program.model.initval
        ]
        remedy = "Check the parameters, and give initval values at which these equations can be evaluated."
        remedy += f" It has none for {listing(unset)}, so 0 was used." if unset else ""
        cause = "no steady state: these equations cannot be evaluated, and no other guess helped:"
        raise error_in_equation(program, int(rows[0]), cause + _residual_lines(system, y, undefined), remedy)
    _check_runaway(system, guess, y, rows)
    if len(rows):
        cause = "no steady state was found from initval. At the closest point, these equations still fail:"
        remedy = (
            "Check them and their parameters, give closer values in initval, or write steady_state_model."
        )
        raise error_in_equation(program, int(rows[0]), cause + _residual_lines(system, y, rows), remedy)


def _check_trends(system: StaticSystem, guess: np.ndarray, found: Search) -> None:
    """Name a trend: one that adds to a level, which nothing solves, or multiplies it, which 0 solves."""
    program, y, n = system.program, found.values, len(guess)
    vanished = (np.abs(y) < 1e-12 * np.abs(guess)) & np.isin(np.arange(n), program.lagged)
    if len(found.stuck) != 1 and not vanished.any():
        return
    dynamic = program.dynamic
    outputs = dynamic.tape(resting_inputs(system.parameters, y, system.shock_values))
    remedy = "Remove the trend: write the model in growth rates, or in ratios to the trending variable."
    for row in range(program.n_declared):
        chosen = (dynamic.rows == row) & (dynamic.columns < 3 * n)
        slopes = np.bincount(dynamic.columns[chosen], outputs[n:][chosen], 3 * n).reshape(3, n)
        if not np.isfinite(slopes).all():
            continue
        for column in np.flatnonzero(slopes[0]):
            lag, current, lead = slopes[:, column]
            if (
                found.stuck == [row]
                and abs(lag + current + lead) < 1e-12 * abs(lag)
                and np.isfinite(outputs[row])
            ):
                how = f"Its level cancels out of {{}}, leaving a residual of {outputs[row]:.6g} every period"
            elif vanished[column] and np.count_nonzero(slopes) == 2 and current and -lag / current > 1 + 1e-6:
                how = f"It grows by {-lag / current - 1:.2%} a period in {{}}, which only 0 solves"
            else:
                continue
            cause = f"no steady state: {program.variables[column]} drifts. {how}"
            raise error_in_equation(program, row, cause.format(equation_label(program, row)), remedy)


def _check_zero_factors(system: StaticSystem, y: np.ndarray, stuck: np.ndarray) -> None:
    """Name a process with mean zero that multiplies other variables, where its logarithm was meant."""
    if not len(stuck):
        return
    program, static = system.program, system.program.static
    alone = (np.bincount(static.rows)[static.rows] == 1) & ~np.isin(static.rows, stuck)
    ordinary, inside = np.linspace(0.6, 0.9, len(y)), np.isin(static.rows, stuck)
    residuals, usual, _ = system.evaluate(ordinary)
    for row, column in zip(static.rows[alone].tolist(), static.columns[alone].tolist(), strict=True):
        if abs(y[column]) > 1e-12 or column not in program.lagged or not np.isfinite(residuals[row]):
            continue
        at_zero, slopes, _ = system.evaluate(np.where(np.arange(len(y)) == column, 0, ordinary))
        wiped = inside & (static.columns != column) & (slopes == 0) & (usual != 0)
        if at_zero[row] == 0 and wiped.any():
            name, victim = program.variables[column], equation_label(program, int(static.rows[wiped][0]))
            cause = (
                f"no steady state was found. Whatever initval says, {equation_label(program, row)} "
                f"sets {name} to 0, which wipes out a term of {victim}"
            )
            remedy = (
                f"If {name} should rest at 1, write its process in log({name}), or multiply by exp({name})."
            )
            raise error_in_equation(program, row, cause, remedy)


def _own_recursion(system: StaticSystem, y: np.ndarray, column: int) -> tuple[int, float] | None:
    """The equation x = ... + weight*x(+1) of a variable, and that weight, if the sum diverges."""
    dynamic, n = system.program.dynamic, len(y)
    slopes = dynamic.tape(resting_inputs(system.parameters, y, system.shock_values))[n:]
    current, lead = (
        np.bincount(dynamic.rows, np.where(dynamic.columns == date * n + column, slopes, 0), n)
        for date in (1, 2)
    )
    rows = np.flatnonzero((current == 1) & (lead <= -1 + 1e-3))
    return (int(rows[0]), float(-lead[rows[0]])) if len(rows) else None


def _check_runaway(system: StaticSystem, guess: np.ndarray, y: np.ndarray, stuck: np.ndarray) -> None:
    """Name a variable that fits only in the limit: it ran far, and stopped mattering or never arrived."""
    program, static = system.program, system.program.static
    residuals, entries, sizes = system.evaluate(y)
    influence = np.zeros(len(y))
    with np.errstate(all="ignore"):
        np.fmax.at(influence, static.columns, np.abs(entries * y[static.columns]) / sizes[static.rows])
    ran_far = np.abs(y) > 15 + 1.5 * np.abs(guess)
    nearly_fits = len(stuck) > 0 and np.abs(residuals[stuck]).max() < 1e-12
    ran_off = _appear_in(program, stuck) & (ran_far if nearly_fits else np.abs(y) > 1e6 * (1 + np.abs(guess)))
    # After a failure, a large variable may seem not to matter only because its equations were not reached.
    runaway = np.flatnonzero(ran_off if len(stuck) else ran_far & (influence < 1e-9))
    if len(runaway):
        column = int(runaway[np.abs(y[runaway]).argmax()])
        own = static.rows[static.columns == column]
        row = int(next((each for each in stuck if each in own), own[0]))
        if recursion := _own_recursion(system, y, column):
            row, name = recursion[0], program.variables[column]
            cause = (
                f"no steady state: {name} drifts without limit. In {equation_label(program, row)} it is a "
                f"sum over the future, but where the search ended {name}(+1) weighs {recursion[1]:.4g}"
            )
            remedy = (
                "That weight must be below 1. Check the discount factor, trend inflation and growth in it."
            )
            raise error_in_equation(program, row, cause, remedy)
        cause = (
            f"no steady state: {program.variables[column]} drifts without limit. It went from "
            f"{guess[column]:.6g} to {y[column]:.3g} in the search, and {equation_label(program, row)} "
            "holds at no finite value that was tried"
        )
        remedy = "Check that the parameters allow a finite steady state, or start initval closer to it."
        raise error_in_equation(program, row, cause, remedy)


def _appear_in(program: Program, rows: np.ndarray) -> np.ndarray:
    static = program.static
    return np.isin(np.arange(len(program.variables)), static.columns[np.isin(static.rows, rows)])


def _worst_first(system: StaticSystem, y: np.ndarray, rows: np.ndarray) -> np.ndarray:
    errors = system.errors(y)[rows]
    finite = np.isfinite(system.evaluate(y)[0][rows])
    order = np.lexsort((-errors, finite))
    return rows[order[errors[order] >= min(1e-9, errors.max(initial=0))]]


def _residual_lines(system: StaticSystem, y: np.ndarray, rows: Iterable[int]) -> str:
    residuals = system.evaluate(y)[0]

    def line(row: int) -> str:
        if np.isfinite(residuals[row]):
            return f"{equation_label(system.program, row)}: residual {residuals[row]:.6g}"
        reason = failing_operation(system.program.static.tape, system.inputs(y), row)
        return f"{equation_label(system.program, row)}: {reason}"

    return indented(map(line, rows))
