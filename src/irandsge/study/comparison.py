"""Marginal likelihoods side by side. They can be compared only where the data are the very same."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from irandsge.errors import UserError

# The content of a fit.json.
Fit = Mapping[str, Any]
BAYES_COLUMNS = ("first", "second", "log_bayes_factor", "converged")
RANK_COLUMNS = (
    "rank",
    "name",
    "scenario",
    "log_marginal",
    "log_bayes_factor",
    "simulation_error",
    "converged",
)


def bayes_factors(fits: Mapping[str, Fit]) -> Iterator[tuple[str, str, float, bool]]:
    """For each pair of scenarios on the same data, in favour of the first."""
    for (first, one), (second, other) in combinations(fits.items(), 2):
        if one["data_key"] == other["data_key"]:
            converged = one["model"]["converged"] and other["model"]["converged"]
            yield first, second, one["model"]["value"] - other["model"]["value"], converged


def refuse_other_data(samples: Mapping[str, Mapping[str, Any]]) -> None:
    """Each sample has `data_key`, `observations` and `presample`, by MODEL/SCENARIO."""
    (first, one), *others = samples.items()
    for name, other in (each for each in others if each[1]["data_key"] != one["data_key"]):
        counts = (
            f"{x['observations']} observations after a presample of {x['presample']}" for x in (one, other)
        )
        raise UserError(
            f"{first} and {name} are not estimated on the same data ({' against '.join(counts)}), "
            "so their marginal likelihoods cannot be compared",
            remedy="Give both the same series, detrending and presample; see inputs/observables.csv of each.",
        )


def ranking(fits: Mapping[str, Fit]) -> list[tuple[object, ...]]:
    """By MODEL/SCENARIO. Best first; each Bayes factor is against the best."""
    refuse_other_data(fits)
    entries: list[tuple[Any, ...]] = [
        (fit["model"]["value"], *name.split("/"), None, fit["model"]["converged"])
        for name, fit in fits.items()
    ]
    for name in next(iter(fits.values()))["benchmarks"]:
        # Models may tie annual figures to quarters differently, and then each has benchmarks of its own.
        best = max((fit["benchmarks"][name] for fit in fits.values()), key=lambda each: each["value"])
        entries.append((best["value"], name, "", best["error"], None))
    entries.sort(key=lambda each: -each[0])
    return [
        (rank, name, scenario, value, value - entries[0][0], error, converged)
        for rank, (value, name, scenario, error, converged) in enumerate(entries, 1)
    ]
