"""The result of a numerical `steady`, for statements of the file that read it before any command."""

from collections.abc import Mapping
from functools import cache, partial

from irandsge.errors import UserError
from irandsge.modfile.evaluate import evaluate
from irandsge.modfile.execute.state import Lazy, Pending, State, known
from irandsge.modfile.parse.parsed_file import ParsedFile


def pending_steady_state(state: State, unknown: UserError) -> dict[str, Lazy]:
    """Each variable's value at today's parameters. Reading one raises `unknown` if none is found."""
    draft = state.draft
    if draft.planner:
        return dict.fromkeys(draft.variables, unknown)
    solved = cache(partial(_solve, draft, dict(state.parameters), dict(state.levels), unknown))

    def value(name: str) -> float:
        return solved()[name]

    return {name: Pending(unknown, partial(value, name)) for name in draft.variables}


def _solve(
    draft: ParsedFile, parameters: Mapping[str, Lazy], levels: Mapping[str, Lazy], unknown: UserError
) -> dict[str, float]:
    import numpy as np

    from irandsge.modfile.matlab.roots import find_root

    values = {name: known(value) for name, value in parameters.items() if name in draft.used_at}
    values |= {name: known(levels.get(name, 0.0)) for name in (*draft.variables, *draft.shocks)}
    if draft.used_at.keys() - values.keys() - draft.local_variables.keys():
        raise unknown

    def residuals(y: np.ndarray) -> np.ndarray:
        values.update(zip(draft.variables, y.tolist(), strict=True))
        for name, formula in draft.local_variables.items():
            values[name] = evaluate(formula, values)
        return np.array([evaluate(x.left, values) - evaluate(x.right, values) for x in draft.equations])

    root = find_root(residuals, np.array([values[name] for name in draft.variables]))
    if not (root.found and root.isolated):
        raise unknown
    return dict(zip(draft.variables, root.point.tolist(), strict=True))
