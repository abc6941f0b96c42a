"""Stochastic singularity: observables that the model ties together exactly, so that data have no density."""

from collections.abc import Sequence

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.statespace.system import StateSpace, root_in_units
from irandsge.modfile.model import Model
from irandsge.solve.shocks import active_noises

# A forecast error's standard deviation, over the variable's own, that only rounding can explain.
_ROUNDING = 1e-9


def is_singular(system: StateSpace, present: np.ndarray) -> bool:
    """Whether some value marked in present[periods, observables] follows exactly from the ones before it.

    A square-root filter, which tells zero from small with twice the digits of the ordinary one.
    """
    root, errors = (
        root_in_units(system.first_covariance, system.units),
        root_in_units(system.error_covariance),
    )
    shocks = system.impact @ root_in_units(system.shock_covariance)
    sizes = np.linalg.norm(np.hstack([root[system.observed], errors]), axis=1)
    # A variable that does not move at all has only rounding error for its own size.
    floors = _ROUNDING * np.maximum(sizes, 1e-6 * system.units[system.observed])
    unrelated = np.zeros((len(root), len(errors)))
    for columns in map(np.flatnonzero, present):
        p = len(columns)
        joint = np.block([[root[system.observed[columns]], errors[columns]], [root, unrelated]])
        triangle = np.transpose(np.linalg.qr(joint.T, mode="r"))
        if (np.abs(triangle.diagonal()[:p]) <= floors[columns]).any():
            return True
        root = np.hstack([system.transition @ triangle[p:, p:], shocks])
    return False


def dependent_observables(system: StateSpace, present: np.ndarray) -> list[int]:
    """A set of observables that is singular, but would not be without any one of them."""
    kept = np.ones(present.shape[1], dtype=bool)
    for column in reversed(range(len(kept))):
        kept[column] = False
        kept[column] = not is_singular(system, present & kept)
    return np.flatnonzero(kept).tolist()


def singularity_error(model: Model, present: np.ndarray, columns: Sequence[int]) -> UserError:
    names = [model.observables[column] for column in columns]
    shocks = len(active_noises(model, list(model.shocks)))
    if len(names) == 1:
        cause = f"no shock moves the observable {names[0]}"
    else:
        cause = f"the model ties the observables {', '.join(names[:-1])} and {names[-1]} together exactly"
        if len(names) > shocks:
            cause += f", having only {shocks} shock{'' if shocks == 1 else 's'} of non-zero size"
    remedy = "Take one out of varobs, give one a measurement error, or add a shock."
    counts = present[:, columns].sum(axis=0)
    if len(names) == 2 and counts.max() > counts.min():
        remedy += " If one is the other's annual total or mean, leave it empty in years with all quarters."
    return UserError(f"stochastic singularity: {cause}", file=model.path, place="varobs", remedy=remedy)
