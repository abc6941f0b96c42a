"""The covariance of the shocks, and the orthogonal shocks behind responses and decompositions."""

from collections.abc import Mapping

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Model


def shock_covariance(model: Model, values: Mapping[str, float] | None = None) -> np.ndarray:
    """[k, k], from the shocks block and the `stderr e` and `corr a, b` entries of `values`."""
    index = {name: i for i, name in enumerate(model.shocks)}
    deviations, correlation = np.zeros(len(index)), np.eye(len(index))
    for key, value in (*model.shock_values.items(), *(values or {}).items()):
        kind, _, subject = key.partition(" ")
        names = [name.strip() for name in subject.split(",")]
        if kind not in ("stderr", "corr") or all(name in model.variables for name in names):
            continue  # a parameter or a measurement error
        for name in names:
            if name not in index:
                raise UserError(
                    f"'{name}' in '{key}' is not a shock", file=model.path, remedy=did_you_mean(name, index)
                )
        if kind == "stderr":
            deviations[index[names[0]]] = abs(value)
        else:
            i, j = index[names[0]], index[names[1]]
            correlation[i, j] = correlation[j, i] = value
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
