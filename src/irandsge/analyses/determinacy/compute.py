"""The Blanchard-Kahn conditions, tried on a grid of one or two parameters."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from irandsge.analyses.determinacy.settings import DeterminacySettings
from irandsge.analyses.shared.search import RuleSpace
from irandsge.analyses.subjects import Models
from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.messages import listing
from irandsge.solve.perturbation.first_order import WrongRootCount, linearise, solve_first_order
from irandsge.solve.policy.planner import find_steady_state


def status_at(program: Program, values: Mapping[str, float]) -> str:
    """Return `determinate`, `indeterminate`, `explosive`, `singular` or `no_steady_state`."""
    failure = "no_steady_state"
    try:
        steady = find_steady_state(program.model, values, program)
        failure = "singular"
        solve_first_order(linearise(program, steady))
    except WrongRootCount as error:
        return "indeterminate" if error.too_many_stable else "explosive"
    except UserError:
        return failure
    return "determinate"


def run(models: Models, settings: DeterminacySettings) -> AnalysisResult:
    """Return the status at each point. `x` and `y` are the parameters; `y` is empty if there is one."""
    space, program = RuleSpace(models.own, settings.parameters, models.rebuild), compile_model(models.own)
    points = np.array(list(product(*np.linspace(space.lower, space.upper, settings.points).T)))

    def status(point: np.ndarray) -> str:
        try:
            return status_at(program, space.values(point))
        except UserError:  # the file cannot compute its other parameters
            return "no_steady_state"

    statuses, notices = [status(point) for point in points], []
    if "determinate" not in statuses:
        text = "No value of {parameters} on this grid gives a unique stable solution."
        notices.append(notice("nowhere_determinate", text, parameters=listing(space.names)))
    rows = ((*[*point, np.nan][:2], x) for point, x in zip(points.tolist(), statuses, strict=True))
    tables = {"determinacy": table_of("x y status", rows)}
    return result_of(
        "determinacy", tables, notices, parameters=space.names, initial=space.named(space.initial)
    )
