"""Where a rule gives the model one stable solution."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from irandsge.analyses.shared.search import Rebuild, RuleSpace
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.messages import listing
from irandsge.solve.perturbation.blanchard_kahn import WrongRootCount
from irandsge.solve.perturbation.first_order import solve_first_order
from irandsge.solve.perturbation.linearisation import linearise
from irandsge.solve.policy.settings import DeterminacySettings
from irandsge.solve.steady.steady_state import find_steady_state


@dataclass(frozen=True, eq=False)
class DeterminacyMap:
    """`points` is [point, parameter], the last varying fastest. `initial` holds the model's own values."""

    initial: dict[str, float]
    points: np.ndarray
    statuses: list[str]
    notices: list[Notice]


def status_at(program: Program, values: Mapping[str, float]) -> str:
    """`determinate`, `indeterminate`, `explosive`, `singular` or `no_steady_state`."""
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


def determinacy_map(
    model: Model, settings: DeterminacySettings, rebuild: Rebuild | None = None
) -> DeterminacyMap:
    space, program = RuleSpace(model, settings.parameters, rebuild), compile_model(model)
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
    return DeterminacyMap(space.named(space.initial), points, statuses, notices)
