"""Bands for a policy question, from asking it again at each of a posterior's draws."""

from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.estimate.summarise.bands import band
from irandsge.modfile.model import Model
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import column
from irandsge.results.tabulate_analysis import table_of
from irandsge.study.analysis_settings import AnalysisEntry
from irandsge.study.counterfactual import AtDraws, Draw, thinned, unsolved_draws
from irandsge.study.policy_questions import answer

# The columns that get bands. A search has none: each draw would need a search of its own.
BANDED = {
    "loss": ("loss", "relative"),
    "welfare_ranking": ("gain",),
    "multipliers": ("impact", "cumulative", "present_value"),
    "variance_by_horizon": ("share",),
}


def with_bands(
    result: AnalysisResult,
    entry: AnalysisEntry,
    models: Mapping[str, Model],
    varying: Mapping[str, AtDraws],
    draws: Sequence[Draw],
) -> AnalysisResult:
    """`result` with `NAME_low` and `NAME_high`. The scenarios that are not `varying` stay as in `models`."""
    names, table = BANDED[result.kind], result.tables[result.kind]
    if entry.welfare or any(each.planner for each in varying.values()):
        draws = thinned(draws)

    def numbers(found: AnalysisResult) -> np.ndarray:
        return np.array([column(found.tables[found.kind].rows, name) for name in names])

    missing, samples = np.isnan(numbers(result)), []
    for draw in draws:
        try:
            found = numbers(answer(entry, {**models, **{x: at.model_at(draw) for x, at in varying.items()}}))
        except UserError:
            continue
        # Rules are compared at the same draws, so a draw that fails one of them is lost to all.
        if not np.isnan(found[~missing]).any():
            samples.append(found)
    if not samples:
        return at_the_mean(result)
    ends = np.where(missing, np.nan, band(np.array(samples))[[1, 3]]).transpose(2, 1, 0)
    header = [*table.rows[0], *(f"{name}_{end}" for name in names for end in ("low", "high"))]
    rows = ([*row.values(), *cells.ravel().tolist()] for row, cells in zip(table.rows, ends, strict=True))
    facts = {"draws": len(samples), "notices": [*result.notices, *unsolved_draws(len(samples), len(draws))]}
    return AnalysisResult(
        result.facts | facts, result.tables | {result.kind: table_of(" ".join(header), rows)}
    )


def at_the_mean(result: AnalysisResult) -> AnalysisResult:
    text = "This is at the point estimate, and has no bands for the doubt about the estimates."
    return AnalysisResult(
        result.facts | {"notices": [*result.notices, notice("no_bands", text)]}, result.tables
    )
