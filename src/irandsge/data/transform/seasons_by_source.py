"""Seasonal adjustment of spliced sources whose seasons differ.

One adjustment across the join would blend the two seasons, and leave false swings on both sides of it.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.special import fdtrc

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import period_label, runs, spans_label
from irandsge.data.series import Point, Points, Series
from irandsge.data.transform.seasonal import FEWEST_QUARTERS, adjust

_LEVEL = 0.01
# Seasons drift, so only this many quarters on each side of a join are compared.
_NEAR = 32
# Seasons that differ by less than this share of the series are taken as one.
_SMALLEST = 0.005


def adjust_apart(spliced: Series, layers: Sequence[Series], method: Literal["x13", "stl"]) -> list[Series]:
    """The layers, each adjusted over its own whole span; none if their seasons agree at every join."""
    owner = {
        index: next(k for k, layer in enumerate(layers) if index in layer.quarters)
        for index in spliced.quarters
    }
    joins = [
        index
        for index in sorted(owner)
        if owner.get(index - 1, owner[index]) != owner[index]
        and _seasons_differ(layers[owner[index - 1]].quarters, layers[owner[index]].quarters, index)
    ]
    if not joins:
        return []
    together = adjust(spliced, method)
    adjusted = [
        _adjusted(layer, together, method, [index for index in owner if owner[index] == k])
        for k, layer in enumerate(layers)
    ]
    template = "{name}: the sources that meet in {periods} have different seasons, and are adjusted apart."
    periods = ", ".join(period_label(index, "quarterly") for index in joins)
    dropped = [each for each in together.notices if each["code"] == "too_short_to_adjust"]
    adjusted[0].add_notices(
        [notice("seasons_differ", template, name=spliced.name, periods=periods), *dropped]
    )
    return [each for each in adjusted if each.available]


def _adjusted(layer: Series, together: Series, method: Literal["x13", "stl"], used: list[int]) -> Series:
    """A stretch too short to adjust alone takes the season that the spliced series has there."""
    stretches = runs(sorted(layer.quarters))
    long = {index: layer.quarters[index] for run in stretches if len(run) >= FEWEST_QUARTERS for index in run}
    result = replace(layer, quarters={}, notices=list(layer.notices))
    if long and used:
        result = adjust(replace(layer, quarters=long), method)
    short = [index for index in used if index not in long and index in together.quarters]
    positive = all(point.raw > 0 for point in together.quarters.values())
    for index in (layer.quarters.keys() - long.keys()) & together.quarters.keys():
        (raw, sources, _), joint = layer.quarters[index], together.quarters[index]
        value = raw * joint.value / joint.raw if positive else raw + joint.value - joint.raw
        result.quarters[index] = Point(value, sources, raw)
    result.add_notices(_borrowed(layer.name, short))
    return result


def _borrowed(name: str, quarters: list[int]) -> list[Notice]:
    template = "{series}: {periods} is too short to adjust alone, so some of its season may remain."
    periods = spans_label(quarters, "quarterly")
    return [notice("season_borrowed", template, series=name, periods=periods)] if quarters else []


def _seasons_differ(before: Points, after: Points, join: int) -> bool:
    """An F test on mean changes by quarter: of the sources' ratio if they overlap, else of each apart."""
    logged = all(point.value > 0 for points in (before, after) for point in points.values())

    def changes(points: Points) -> dict[int, float]:
        size = float(np.mean([abs(point.value) for point in points.values()])) or 1.0
        level = {k: np.log(point.value) if logged else point.value / size for k, point in points.items()}
        return {k: level[k] - level[k - 1] for k in level if k - 1 in level and abs(k - join) <= _NEAR}

    one, other = changes(before), changes(after)
    if len(shared := sorted(one.keys() & other.keys())) >= 8:
        values = np.array([one[k] - other[k] for k in shared])
        common, apart = np.ones((len(shared), 1)), np.eye(4)[np.array(shared) % 4]
    else:
        values = np.array([*one.values(), *other.values()])
        season = np.eye(4)[np.array([*one, *other], dtype=int) % 4]
        second = (np.arange(len(values)) >= len(one))[:, None]
        common, apart = np.hstack([season, second]), np.hstack([season, season * second])
    if len(values) <= apart.shape[1]:
        return False
    (narrow, few), (wide, many) = (_fit(values, each) for each in (common, apart))
    if many == few or np.abs(wide - narrow).max() < _SMALLEST:
        return False
    explained, left = np.sum((wide - narrow) ** 2), max(float(np.sum((values - wide) ** 2)), 1e-300)
    freedom = len(values) - many
    return bool(fdtrc(many - few, freedom, explained / (many - few) / (left / freedom)) < _LEVEL)


def _fit(values: np.ndarray, regressors: np.ndarray) -> tuple[np.ndarray, int]:
    """Fitted values, and the number of coefficients."""
    coefficients, _, rank, _ = np.linalg.lstsq(regressors, values, rcond=None)
    return regressors @ coefficients, int(rank)
