"""The series and moments of `stoch_simul(periods=...)`."""

import numpy as np

from irandsge.api.solution import Solution
from irandsge.results.tables import ComputedTable, long_rows


def add_simulation(solution: Solution, periods: int, drop: int, seed: int) -> None:
    """As in Dynare, the series start at the steady state, and the moments leave out the first `drop`."""
    engine, variables = solution._engine("a simulation"), solution.variables
    series = solution.simulate(periods, seed, burn_in=0).to_numpy()
    series = np.log(series) if engine.in_logs else series
    kept = series[drop:]
    cycle = _hp_cycle(kept, engine.smoothing) if engine.smoothing else kept - kept.mean(axis=0)
    with np.errstate(all="ignore"):
        sd = np.where(np.ptp(kept, axis=0) > 0, cycle.std(axis=0), 0)
        standard = cycle / np.where(sd > 0, sd, np.nan)
    lagged, skewness, kurtosis = (
        each.mean(axis=0) for each in (standard[1:] * standard[:-1], standard**3, standard**4)
    )
    moments = np.array([kept.mean(axis=0), sd, lagged, skewness, kurtosis - 3])
    solution.extras |= {
        "simulation": ComputedTable(
            ("variable", "period", "value"),
            lambda: long_rows([variables, range(1, periods + 1)], series.T[None]),
        ),
        "simulated_moments": ComputedTable(
            ("variable", "mean", "std", "autocorrelation", "skewness", "excess_kurtosis"),
            lambda: long_rows([variables], moments),
        ),
    }
    facts = {"periods": periods, "drop": drop, "seed": seed}
    solution.facts.setdefault("extra_tables", {}).update(simulation=facts, simulated_moments=facts)


def _hp_cycle(series: np.ndarray, smoothing: float) -> np.ndarray:
    from scipy.sparse import diags_array, eye_array
    from scipy.sparse.linalg import splu

    n, centred = len(series), series - series.mean(axis=0)
    second = diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    return centred - splu((eye_array(n) + smoothing * second.T @ second).tocsc()).solve(centred)
