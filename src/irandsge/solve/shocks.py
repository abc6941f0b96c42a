"""The covariance of shocks and of measurement errors, and the orthogonal shocks behind responses."""

from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.base.names import members, stderr_of
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Model


def shock_covariance(model: Model, values: Mapping[str, float] | None = None) -> np.ndarray:
    """[k, k], from the shocks block and the `stderr e` and `corr a, b` entries of `values`."""
    given = {**model.shock_values, **(values or {})}
    for key in given:
        if not set(members(key)) <= model.variables.keys():  # neither a parameter nor a measurement error
            for name in (each for each in members(key) if each not in model.shocks):
                remedy = did_you_mean(name, model.shocks)
                raise UserError(f"'{name}' in '{key}' is not a shock", file=model.path, remedy=remedy)
    deviations, correlation = _sizes_and_correlations(given, list(model.shocks))
    deviations = np.abs(deviations)
    active = deviations > 0
    finite = np.isfinite(deviations).all() and np.isfinite(correlation).all()
    if not finite or np.linalg.eigvalsh(correlation[np.ix_(active, active)]).min(initial=0) < -1e-12:
        raise UserError(
            "no shocks can have these variances and correlations: their matrix is not positive semidefinite",
            file=model.path,
            place="shocks block",
            remedy="Keep each correlation between -1 and 1, and consistent with the others.",
        )
    return correlation * np.outer(deviations, deviations)


def active_noises(model: Model, names: Sequence[str]) -> list[str]:
    """Those of the shocks or observables `names` whose standard deviation is estimated, or set above zero."""
    estimated = {each.name for each in model.estimated}
    return [x for x in names if stderr_of(x) in estimated or model.shock_values.get(stderr_of(x))]


def spread_place(name: str, noises: Sequence[str]) -> tuple[int, int] | None:
    """Where `name` sits in the matrix of `spread`, if it concerns these noises."""
    concerned = members(name)
    if not concerned or not set(concerned) <= set(noises):
        return None
    positions = [noises.index(each) for each in concerned]
    return max(positions), min(positions)


def spread(values: Mapping[str, float], noises: Sequence[str]) -> np.ndarray:
    """Standard deviations on the diagonal, and correlations below it."""
    matrix = np.zeros((len(noises), len(noises)))
    for name, value in values.items():
        if place := spread_place(name, noises):
            matrix[place] = value
    return matrix


def noise_covariance(values: Mapping[str, float], noises: Sequence[str]) -> np.ndarray:
    deviations, correlation = _sizes_and_correlations(values, noises)
    return correlation * np.outer(deviations, deviations)


def _sizes_and_correlations(
    values: Mapping[str, float], noises: Sequence[str]
) -> tuple[np.ndarray, np.ndarray]:
    matrix = spread(values, noises)
    below = np.tril(matrix, -1)
    return matrix.diagonal(), np.eye(len(noises)) + below + below.T


def shock_factor(covariance: np.ndarray) -> np.ndarray:
    """Lower Cholesky factor, in order of declaration; a shock with no variance of its own gets a zero column.

    LAPACK's routine refuses such matrices.
    """
    factor = np.zeros_like(covariance)
    for j in range(len(covariance)):
        rest = covariance[j:, j] - factor[j:, :j] @ factor[j, :j]
        if rest[0] > 1e-14 * covariance[j, j]:
            factor[j:, j] = rest / np.sqrt(rest[0])
    return factor
