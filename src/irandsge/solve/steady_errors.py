"""Why there is no steady state, in terms of the user's file."""

from collections.abc import Iterable

import numpy as np

from irandsge.errors import UserError
from irandsge.solve.program import resting_inputs
from irandsge.solve.static_system import Search, StaticSystem
from irandsge.solve.wording import equation_label, error_in_equation, failing_operation, indented, listing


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
    cause = "steady_state_model does not solve the model:" + _residual_lines(system, y, rows)
    return error_in_equation(system.program, int(rows[0]), cause, remedy)


def check_search(system: StaticSystem, guess: np.ndarray, found: Search) -> None:
    """Raise unless the numerical search ended at a true, finite steady state."""
    program, y = system.program, found.values
    residuals, entries, sizes = system.evaluate(y)
    rows = _worst_first(system, y, np.array(found.stuck, dtype=int))

    if len(rows) and not np.isfinite(residuals[rows[0]]):
        rows = rows[~np.isfinite(residuals[rows])]
        involved = np.unique(program.static.columns[np.isin(program.static.rows, rows)])
        unset = [program.variables[i] for i in involved if i < program.n_declared and y[i] == 0]
        remedy = "Give initval values at which these equations can be evaluated."
        if unset := [name for name in unset if name not in program.model.initval]:
            remedy += f" It has none for {listing(unset)}, so 0 was used."
        cause = "no steady state: the search cannot start from initval, nor succeed from other guesses:"
        raise error_in_equation(program, int(rows[0]), cause + _residual_lines(system, y, rows), remedy)

    # A variable that ran far and stopped mattering fits the equations only in the limit.
    with np.errstate(all="ignore"):
        effects = np.abs(entries * y[program.static.columns]) / sizes[program.static.rows]
    influence = np.zeros(len(y))
    np.fmax.at(influence, program.static.columns, effects)
    ran_far = np.abs(y) > 15 + np.abs(guess) * 1.5
    ran_off = np.abs(y) > 1e6 * (1 + np.abs(guess)) if len(rows) else np.zeros(len(y), dtype=bool)
    if len(runaway := np.flatnonzero(ran_off | (ran_far & (influence < 1e-9)))):
        column = int(runaway[np.abs(y[runaway]).argmax()])
        row = int(rows[0] if len(rows) else program.static.rows[program.static.columns == column][0])
        cause = (
            f"no steady state: {program.variables[column]} drifts without limit. It went from "
            f"{guess[column]:.6g} to {y[column]:.3g} in the search, and {equation_label(program, row)} "
            "holds at no finite value that was tried"
        )
        remedy = "Check that the parameters allow a finite steady state, or start initval closer to it."
        raise error_in_equation(program, row, cause, remedy)

    if not len(rows):
        return
    for row in rows.tolist():
        if drifting := _cancelling_variables(system, y, row):
            cause = (
                f"no steady state: {listing(drifting)} drifts. Its level cancels out of "
                f"{equation_label(program, row)}, which leaves a residual of {residuals[row]:.6g} every period"
            )
            remedy = (
                "Remove the trend: write the model in growth rates, or in ratios to the trending variable."
            )
            raise error_in_equation(program, row, cause, remedy)
    cause = "no steady state was found from initval. At the closest point, these equations still fail:"
    remedy = "Check them and their parameters, give closer values in initval, or write a steady_state_model."
    raise error_in_equation(program, int(rows[0]), cause + _residual_lines(system, y, rows), remedy)


def _cancelling_variables(system: StaticSystem, y: np.ndarray, row: int) -> list[str]:
    """Variables whose derivatives at different dates in one equation add up to nothing."""
    program, n = system.program, len(y)
    dynamic, e = program.dynamic, system.shock_values
    entries = dynamic.tape(resting_inputs(system.parameters, y, e))[n:]
    chosen = (dynamic.rows == row) & (dynamic.columns < 3 * n)
    variables = dynamic.columns[chosen] % n
    net, gross = (
        np.bincount(variables, entries[chosen], n),
        np.bincount(variables, np.abs(entries[chosen]), n),
    )
    # Consumption cancels out of an Euler equation too, but a lead alone does not accumulate.
    lagged = np.isin(np.arange(n), dynamic.columns[chosen])
    return [program.variables[i] for i in np.flatnonzero(lagged & (np.abs(net) < 1e-12 * gross))]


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
