"""Warns of data in other units than the model's: percent for fractions, levels for logs, gross for net."""

from collections.abc import Sequence

import numpy as np

from irandsge._core.notices import Notice, notice
from irandsge.estimate.filter.state_space import StateSpace

# Shock sizes are often guessed wrong by a factor of five; percent in place of fractions is a factor of 100.
_SCALE_FACTOR = 15.0
_MEAN_DEVIATIONS = 3.0

_MEAN = (
    "The data for {observable} have a mean of {data}, but the model's steady state is {model}. "
    "Check the units: logs or levels, gross or net, demeaned or not."
)
_SCALE = (
    "The data for {observable} have a standard deviation of {data}, but the model's is {model}. "
    "Check the units (percent or fractions), and the priors of the shock sizes."
)


def _deviations(system: StateSpace) -> np.ndarray:
    return np.sqrt(
        system.typical_covariance().diagonal()[system.observed] + system.error_covariance.diagonal()
    )


def unit_notices(observables: Sequence[str], data: np.ndarray, systems: Sequence[StateSpace]) -> list[Notice]:
    """A series is flagged if it is far from every one of `systems`, and the nearest is quoted."""
    means, deviations = np.array([each.mean for each in systems]), np.array(list(map(_deviations, systems)))
    found = []
    for name, column, centres, spreads in zip(observables, data.T, means.T, deviations.T, strict=True):
        values = column[~np.isnan(column)]
        if len(values) < 4:
            continue
        mean, spread = values.mean(), values.std(ddof=1)
        centre = centres[np.abs(centres - mean).argmin()]
        # After a wide start, a series with a unit root may settle anywhere.
        if (
            abs(mean - centre) > _MEAN_DEVIATIONS * max(spread, spreads.min())
            and not systems[0].initial_variance
        ):
            found.append(
                notice("units_mean", _MEAN, observable=name, data=f"{mean:.4g}", model=f"{centre:.4g}")
            )
        nearest = np.clip(spread, spreads.min(), spreads.max())
        if not nearest / _SCALE_FACTOR <= spread <= nearest * _SCALE_FACTOR:
            found.append(
                notice("units_scale", _SCALE, observable=name, data=f"{spread:.3g}", model=f"{nearest:.3g}")
            )
    return found
