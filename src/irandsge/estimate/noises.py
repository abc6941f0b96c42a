"""The sizes and correlations of shocks and measurement errors, named as in estimated_params."""

from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.modfile.model import Model


def members(name: str) -> list[str]:
    """['e'] for `stderr e`, ['a', 'b'] for `corr a, b`, and nothing for a parameter."""
    return name.replace(",", " ").split()[1:]


def active_noises(model: Model, names: Sequence[str]) -> list[str]:
    """Those of `names` whose standard deviation is estimated, or set above zero."""
    estimated = {each.name for each in model.estimated}
    return [x for x in names if f"stderr {x}" in estimated or model.shock_values.get(f"stderr {x}")]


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
    matrix = spread(values, noises)
    below = np.tril(matrix, -1)
    return (np.eye(len(noises)) + below + below.T) * np.outer(matrix.diagonal(), matrix.diagonal())
