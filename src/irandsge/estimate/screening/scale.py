"""Warns of data in other units than the model's: percent for fractions, levels for logs, gross for net."""

from collections.abc import Sequence

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.estimate.statespace.system import StateSpace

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
_START = (
    "The data for {observable} start at {data}, but lik_init=2 starts the filter at {model} with a variance "
    "of 10. The shocks must explain that gap, which distorts the estimates. Use diffuse_filter instead."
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
        gap = abs(mean - centre)
        # Annualising widens the data too, so their own spread must not excuse a fourfold mean.
        annualised = gap > spread and any(
            3 < (mean - zero) / (centre - zero) < 5.5 for zero in (0, 1) if abs(centre - zero) > 1e-9
        )
        allowed = _MEAN_DEVIATIONS * max(0 if annualised else spread, spreads.min())
        wide, first = systems[0].initial_variance, values[0]
        if wide and not systems[0].diffuse and abs(first - centre) > 5 * np.sqrt(wide):
            found.append(
                notice(
                    "far_from_wide_start", _START, observable=name, data=f"{first:.4g}", model=f"{centre:.4g}"
                )
            )
        if gap > allowed and not wide:
            found.append(
                notice("units_mean", _MEAN, observable=name, data=f"{mean:.4g}", model=f"{centre:.4g}")
            )
        nearest = np.clip(spread, spreads.min(), spreads.max())
        if not systems[0].diffuse and not nearest / _SCALE_FACTOR <= spread <= nearest * _SCALE_FACTOR:
            found.append(
                notice("units_scale", _SCALE, observable=name, data=f"{spread:.3g}", model=f"{nearest:.3g}")
            )
    return found
