"""The series and moments of `stoch_simul(periods=...)`."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from irandsge.api.labelled import counted, wide
from irandsge.api.solution import Solution
from irandsge.api.solved import Solved
from irandsge.base.notices import notice
from irandsge.modfile.model import Model
from irandsge.results.tables import ComputedTable, long_rows
from irandsge.solve.outlook.forecast import starting_state

if TYPE_CHECKING:
    import pandas as pd


def add_simulation(solution: Solution, periods: int, drop: int, seed: int) -> None:
    """As in Dynare, the series start at histval or the steady state, and pass through kinks.

    The moments leave out the first `drop` periods.
    """
    engine, variables = solution._engine("a simulation"), solution.variables
    start, unset = starting_state(engine.first, engine.model.histval, engine.in_logs, rest_at_zero=True)
    solution.facts["notices"] += unset
    innovations = np.random.default_rng(seed).standard_normal((periods, len(solution.shocks)))
    series = engine.simulate(innovations, start, ignore_kinks=True)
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


def simulated_data(model: Model, solution: Solved | None) -> tuple[Model, "pd.DataFrame | None"]:
    """For a datafile that `save` or `datatomfile` would have written. One that is there already is read."""
    assert model.command and solution
    name, data = str(model.command.options["datafile"]), None
    if any((model.path.parent / f"{name}{ending}").is_file() for ending in ("", ".m", ".mat")):
        text = (
            "The data were read from {name}, which an earlier run left. Dynare would have replaced it by the "
            "new simulation: delete it to do the same."
        )
        told = notice("data_of_earlier_run", text, name=name)
    else:
        text = (
            "The data are the series that the last stoch_simul simulated, which the file saves as {name}. "
            "The random draws are not Dynare's."
        )
        told = notice("data_simulated", text, name=name)
        data = counted(wide(solution.extras["simulation"], "period", ["variable"], ["value"]))
        data = data[list(model.observables)]
    return replace(model, notices=(*model.notices, told)), data


def _hp_cycle(series: np.ndarray, smoothing: float) -> np.ndarray:
    from scipy.sparse import diags_array, eye_array
    from scipy.sparse.linalg import splu

    n, centred = len(series), series - series.mean(axis=0)
    second = diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    return centred - splu((eye_array(n) + smoothing * second.T @ second).tocsc()).solve(centred)
