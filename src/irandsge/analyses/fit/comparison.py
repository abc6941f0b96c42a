"""Marginal likelihoods side by side. They can be compared only where the data are the very same."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from irandsge.errors import UserError

# The content of a fit.json.
Fit = Mapping[str, Any]
BAYES_COLUMNS = ("first", "second", "log_bayes_factor", "converged")
_MARGINAL = ("log_marginal", "log_bayes_factor", "simulation_error")
RANK_COLUMNS = ("rank", "name", "scenario", *_MARGINAL, "converged")


def bayes_factors(fits: Mapping[str, Fit]) -> Iterator[tuple[str, str, float, bool]]:
    """Yield the log Bayes factor of each pair of scenarios on the same data, in favour of the first."""
    for (first, one), (second, other) in combinations(fits.items(), 2):
        if one["data_key"] == other["data_key"]:
            converged = one["model"]["converged"] and other["model"]["converged"]
            yield first, second, one["model"]["value"] - other["model"]["value"], converged


def ranking(fits: Mapping[str, Fit]) -> list[tuple[object, ...]]:
    """Rank fits, named MODEL/SCENARIO, and their benchmarks. Each Bayes factor is against the best."""
    (first, one), *others = fits.items()
    for name, other in ((name, fit) for name, fit in others if fit["data_key"] != one["data_key"]):
        sizes = map("{observations} observations after a presample of {presample}".format_map, (one, other))
        raise UserError(
            f"{first} and {name} are not estimated on the same data ({' against '.join(sizes)}), "
            "so their marginal likelihoods cannot be compared",
            remedy="Give both the same series, detrending and presample; see inputs/observables.csv of each.",
        )
    entries: list[tuple[Any, ...]] = [
        (fit["model"]["value"], *name.split("/"), None, fit["model"]["converged"])
        for name, fit in fits.items()
    ]
    for name in one["benchmarks"]:
        # Models may tie annual figures to quarters differently, and then each has benchmarks of its own.
        best = max((fit["benchmarks"][name] for fit in fits.values()), key=lambda each: each["value"])
        entries.append((best["value"], name, "", best["error"], None))
    entries.sort(key=lambda each: -each[0])
    return [
        (rank, name, scenario, value, value - entries[0][0], error, converged)
        for rank, (value, name, scenario, error, converged) in enumerate(entries, 1)
    ]
