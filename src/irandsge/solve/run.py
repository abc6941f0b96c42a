"""Solve a model as its file asks, and write the results."""

from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.solve import result_files
from irandsge.solve.moments import unconditional_moments
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model

DEFAULT_PERIODS = 40


def write_solution(model: Model, out: Path, order: int | None = None, periods: int | None = None) -> None:
    if order not in (None, 1):
        raise UserError(f"order {order} is not supported", file=model.path, remedy="Use order 1.")
    periods = DEFAULT_PERIODS if periods is None else periods
    solution = solve_model(model)
    result_files.write_steady_state(model, solution.steady_state, out)
    result_files.write_responses(model, impulse_responses(solution, periods), out)
    result_files.write_moments(model, unconditional_moments(solution), out)
    method = {"order": 1, "periods": periods, "largest_stable_root": solution.largest_stable_root}
    result_files.write_description(
        model, method, solution.parameters, solution.steady_state, solution.notices, out
    )
