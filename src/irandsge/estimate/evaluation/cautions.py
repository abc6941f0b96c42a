"""The notices that an estimate's fit gives cause for."""

from collections.abc import Iterator, Mapping, Sequence

from irandsge.base.notices import Notice, notice
from irandsge.base.units import unit_name
from irandsge.estimate.evaluation.benchmarks import ROUGH_ERROR
from irandsge.estimate.evaluation.gibbs import Estimate
from irandsge.estimate.evaluation.predictive import FEWEST_FIGURES, Check, ErrorShare
from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import Smoothed
from irandsge.modfile.expression import Operation, symbols, walk

# In percent of a series' variance.
LARGE_ERROR = 25.0
# In each tail.
SURPRISING = 0.01


def benchmark_notices(model: float, benchmarks: Mapping[str, Estimate]) -> Iterator[Notice]:
    if (gap := benchmarks["ar"].value - model) > 0:
        text = "The model fits the data worse than independent autoregressions, by {gap} log points."
        yield notice("loses_to_ar", text, gap=f"{gap:.1f}")
    if (gap := benchmarks["bvar"].value - model) > 0 and benchmarks["bvar"] != benchmarks["ar"]:
        text = "The model fits the data worse than a Minnesota VAR, by {gap} log points."
        yield notice("loses_to_bvar", text, gap=f"{gap:.1f}")
    if (error := max(each.error for each in benchmarks.values())) > ROUGH_ERROR:
        text = (
            "The data have so many gaps that a benchmark's log marginal likelihood has a simulation error "
            "of {error}. It is more likely too low than too high."
        )
        yield notice("benchmark_rough", text, error=f"{error:.1f}")


def check_notices(checks: Sequence[Check], shares: Sequence[ErrorShare]) -> Iterator[Notice]:
    missed = (x for x in checks if x.statistic == "std" and not SURPRISING <= x.p_value <= 1 - SURPRISING)
    if names := ", ".join(each.first for each in missed):
        text = "Samples simulated from the model almost never have the data's volatility of {observables}."
        yield notice("volatility_missed", text, observables=names)
    for each in shares:
        if (share := each.share if each.observations >= FEWEST_FIGURES else each.model_share) > LARGE_ERROR:
            text = "The variance of the measurement error is {share}% of that of {observable}."
            yield notice("large_measurement_error", text, share=f"{share:.0f}", observable=each.observable)


def negative_levels(problem: Problem, smoothed: Smoothed) -> Iterator[Notice]:
    """A positive quantity is shown in percent of its steady state, and is neither a log nor seen negative."""
    model, steady = problem.model, smoothed.solution.steady_state
    if model.linear or problem.options.loglinear:
        return
    nodes = (node for each in model.equations for side in (each.left, each.right) for node in walk(side))
    exponents = (node for node in nodes if isinstance(node, Operation) and node.name == "exp")
    signed = {symbol.name for node in exponents for symbol in symbols(node)}
    if not problem.options.prefilter:
        signed |= {name for name, x in zip(problem.observables, problem.data.T, strict=True) if (x < 0).any()}
    counts = {}
    for place, (name, declared) in enumerate(model.variables.items()):
        below = int((steady[place] + smoothed.variables[:, place] < 0).sum())
        in_percent = unit_name(declared.attributes.get("unit"), steady[place]) == "percent"
        if below and steady[place] > 0 and in_percent and name not in signed:
            counts[name] = below
    if counts:
        text = (
            "These smoothed levels turn negative, in as many periods as the brackets say: {variables}. "
            "If they cannot, the estimated shocks are too large for a linear approximation."
        )
        yield notice("negative_level", text, variables=", ".join(f"{x} ({n})" for x, n in counts.items()))
