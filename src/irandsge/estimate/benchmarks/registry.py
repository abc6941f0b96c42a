"""The list of benchmarks. Another is a module that returns a `Fitted`, and an entry in `fit_benchmarks`."""

import math
from collections.abc import Sequence

from threadpoolctl import threadpool_limits

from irandsge.estimate.benchmarks.minnesota import fit_var
from irandsge.estimate.benchmarks.panel import Estimate, Fitted, Panel
from irandsge.estimate.benchmarks.sv_var import fit_sv_var


def fit_benchmarks(panel: Panel, seed: int = 1, precise: bool = True) -> dict[str, Sequence[Fitted]]:
    """Return each benchmark's independent parts. Raises NoBenchmark if a series is too short or constant.

    Without `precise`, a simulated marginal likelihood is only the rough one by which the lags were chosen.
    """
    with threadpool_limits(1):
        alone = [fit_var(panel.only([name]), seed, precise) for name in panel.series]
        together = [fit_var(panel, seed, precise)] if len(alone) > 1 else alone
        return {"ar": alone, "bvar": together, "sv_var": [fit_sv_var(panel, seed, precise)]}


def total(parts: Sequence[Fitted]) -> Estimate:
    """Return the log marginal likelihood of a benchmark's parts together."""
    return Estimate(sum(x.estimate.value for x in parts), math.hypot(*(x.estimate.error for x in parts)))
