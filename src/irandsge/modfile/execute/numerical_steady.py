"""The result of a numerical `steady`, for statements that read it before any command, and for a homotopy."""

from collections.abc import Mapping
from functools import cache, partial

from irandsge.errors import UserError
from irandsge.modfile.evaluate import evaluate
from irandsge.modfile.execute.state import Lazy, Pending, State, known
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.source import error_at

# A step of a homotopy that fails is halved, so more of them would only take longer.
_MOST_STEPS = 100
_SHORTEST_STEP = 1e-4


def pending_steady_state(state: State, unknown: UserError) -> dict[str, Lazy]:
    """Each variable's value at today's parameters. Reading one raises `unknown` if none is found."""
    draft = state.draft
    if draft.planner:
        return dict.fromkeys(draft.variables, unknown)
    solved = cache(partial(_solve, draft, dict(state.parameters), dict(state.levels), unknown))

    def value(name: str) -> float:
        return solved()[name]

    return {name: Pending(unknown, partial(value, name)) for name in draft.variables}


def follow_homotopy(state: State, steps: int, one_by_one: bool) -> dict[str, float]:
    """The steady state at the last values of homotopy_setup, each step starting from the one before."""
    draft = state.draft
    remedy = "Assign the last values directly, and give initval near the steady state that you want."
    if draft.planner:
        raise state.refusal("homotopy_setup under optimal policy", remedy)
    lost = error_at(state.step.place, "no steady state was found on the path of homotopy_setup", remedy)
    values = state.parameters | state.levels
    last = {name: known(state.overrides.get(name, end)) for name, (_, end) in state.homotopy.items()}
    for name, (first, _) in state.homotopy.items():
        is_parameter = name in draft.parameters
        present = state.parameter(name, state.step.place) if first is None and is_parameter else None
        values[name] = next(each for each in (first, present, values.get(name), 0.0) if each is not None)
    found = _solve(draft, values, values, lost, isolated=False)
    for names in [[name] for name in last] if one_by_one else [list(last)]:
        start, done = {name: known(values[name]) for name in names}, 0.0
        step = longest = 1 / min(steps, _MOST_STEPS)
        while done < 1:
            share = 1.0 if done + step > 1 - 1e-9 else done + step
            trial = values | found | {name: (1 - share) * x + share * last[name] for name, x in start.items()}
            try:
                found = _solve(draft, trial, trial, lost, isolated=False)
                values, done, step = trial, share, min(2 * step, longest)
            except UserError:
                if (step := step / 2) < _SHORTEST_STEP:
                    raise
    return found


def _solve(
    draft: ParsedFile,
    parameters: Mapping[str, Lazy],
    levels: Mapping[str, Lazy],
    unknown: UserError,
    isolated: bool = True,
) -> dict[str, float]:
    import numpy as np

    from irandsge.modfile.matlab.roots import find_root

    values = {name: known(value) for name, value in parameters.items() if name in draft.used_at}
    values |= {name: known(levels.get(name, 0.0)) for name in (*draft.variables, *draft.shocks)}
    if draft.used_at.keys() - values.keys() - draft.local_variables.keys():
        raise unknown

    equations = [*(x for x in draft.equations if "dynamic" not in x.tags), *draft.static_equations]

    def residuals(y: np.ndarray) -> np.ndarray:
        values.update(zip(draft.variables, y.tolist(), strict=True))
        for name, formula in draft.local_variables.items():
            values[name] = evaluate(formula, values)
        return np.array([evaluate(x.left, values) - evaluate(x.right, values) for x in equations])

    root = find_root(residuals, np.array([values[name] for name in draft.variables]))
    if not root.found or (isolated and not root.isolated):
        raise unknown
    return dict(zip(draft.variables, root.point.tolist(), strict=True))
