"""Tables of what the model makes of the sample period, at one parameter vector."""

from collections.abc import Iterator

import numpy as np

from irandsge.estimate.long_tables import Table, long_rows
from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import Smoothed
from irandsge.forecast.decomposition import historical_decomposition


def history_tables(problem: Problem, smoothed: Smoothed) -> Iterator[Table]:
    variables, shocks = list(problem.model.variables), list(smoothed.solution.shocks)
    declared = slice(len(variables))
    yield Table(
        "smoothed_variables.csv",
        ["variable", "period", "value"],
        long_rows([variables, problem.periods], smoothed.variables[:, declared].T[None]),
    )
    yield Table(
        "smoothed_shocks.csv",
        ["shock", "period", "value"],
        long_rows([shocks, problem.periods], smoothed.shocks.T[None]),
    )
    parts = np.moveaxis(historical_decomposition(smoothed)[:, declared], 1, 0)
    yield Table(
        "historical_decomposition.csv",
        ["variable", "period", "shock", "value"],
        long_rows([variables, problem.periods, [*shocks, "initial"]], parts[None]),
    )


def observed_table(problem: Problem) -> Table:
    rows = long_rows([problem.observables, problem.periods], problem.data.T[None])
    present = (
        row for row, missing in zip(rows, np.isnan(problem.data.T).ravel(), strict=True) if not missing
    )
    return Table("observed.csv", ["observable", "period", "value"], present)
