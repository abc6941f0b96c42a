"""Splits a model's equations by their pattern of variables alone, once for all draws.

Measurement equations, their lags and most definitions feed nothing back into the model. They follow by
substitution, or are dropped if no observable needs them; only the remaining core is solved simultaneously.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.kernels.layout_types import Core
from irandsge.solve.compile.program import Program

# The four groups of the Jacobian's columns.
LAG, NOW, LEAD, SHOCK = range(4)
# One equation's Jacobian entries, as (entry, group, variable or shock).
_Terms = list[tuple[int, int, int]]


@dataclass(frozen=True, eq=False)
class Structure:
    """See `layout_types.Blocks`. `reach[i, j]` says whether tracked i can depend on the lag of tracked j."""

    core: Core
    tracked: np.ndarray
    substitutions: np.ndarray
    reach: np.ndarray


def indices(values: object, *shape: int) -> np.ndarray:
    return np.array(values, dtype=np.int64, order="C").reshape(-1, *shape)


def _equations(program: Program) -> list[_Terms]:
    n = len(program.variables)
    equations: list[_Terms] = [[] for _ in range(n)]
    pairs = zip(program.dynamic.rows.tolist(), program.dynamic.columns.tolist(), strict=True)
    for entry, (row, column) in enumerate(pairs):
        group = min(column // n, SHOCK)
        equations[row].append((entry, group, column - group * n))
    return equations


def _peel(equations: list[_Terms]) -> list[tuple[int, int]]:
    """(variable, equation) pairs that can be solved last, in the order in which to substitute them."""
    uses: list[set[tuple[int, int]]] = [set() for _ in equations]
    for row, terms in enumerate(equations):
        for _, group, index in terms:
            if group != SHOCK:
                uses[index].add((row, group))
    peeled, waiting = [], list(range(len(equations)))
    while waiting:
        variable = waiting.pop()
        if len(uses[variable]) != 1:
            continue
        ((row, group),) = uses[variable]
        if group == NOW and all(each != LEAD for _, each, _ in equations[row]):
            peeled.append((variable, row))
            for _, each, index in equations[row]:
                if each != SHOCK:
                    uses[index].discard((row, each))
                    waiting.append(index)
    return peeled[::-1]


def _sparse_order(pattern: np.ndarray) -> tuple[list[int], list[int]]:
    """(rows, columns) of a square pattern, in the order of pivots that Markowitz's rule picks."""
    pattern, n = pattern.copy(), len(pattern)
    rows, columns = [], []
    while pattern.any():
        i, j = np.nonzero(pattern)
        best = np.argmin((pattern.sum(axis=1)[i] - 1) * (pattern.sum(axis=0)[j] - 1))
        row, column = int(i[best]), int(j[best])
        pattern[pattern[:, column]] |= pattern[row]
        pattern[row], pattern[:, column] = False, False
        rows.append(row)
        columns.append(column)
    return rows + sorted(set(range(n)) - set(rows)), columns + sorted(set(range(n)) - set(columns))


def analyse(
    program: Program, observed: Sequence[int], shocks: Sequence[int], stable_limit: float
) -> Structure:
    """`observed` are indices of variables, and `shocks` of the shocks whose variance may be above zero."""
    equations = _equations(program)
    shock_number = {shock: i for i, shock in enumerate(shocks)}
    equations = [[t for t in terms if t[1] != SHOCK or t[2] in shock_number] for terms in equations]
    peeled = _peel(equations)
    needed = set(observed)
    for variable, row in reversed(peeled):
        if variable in needed:
            needed.update(index for _, group, index in equations[row] if group != SHOCK)

    rows = sorted(set(range(len(equations))) - {row for _, row in peeled})
    variables = sorted(set(range(len(equations))) - {variable for variable, _ in peeled})
    pattern = np.zeros((3, len(equations), len(equations)), dtype=bool)
    for row in rows:
        for _, group, index in equations[row]:
            if group != SHOCK:
                pattern[group, row, index] = True
    row_order, column_order = _sparse_order(pattern[NOW][np.ix_(rows, variables)])
    rows, variables = [rows[i] for i in row_order], [variables[i] for i in column_order]
    states, leads = (np.flatnonzero(pattern[group].any(axis=0)).tolist() for group in (LAG, LEAD))
    kept = states + sorted(needed.intersection(variables).difference(states))

    groups = ((NOW, variables), (LAG, states), (LEAD, leads), (SHOCK, shocks))
    column = {key: i for i, key in enumerate((group, each) for group, members in groups for each in members)}
    entries = [
        (entry, i, column[g, index]) for i, row in enumerate(rows) for entry, g, index in equations[row]
    ]
    core = Core(
        size=len(rows),
        n_states=len(states),
        n_shocks=len(shocks),
        entries=indices(entries, 3),
        kept=indices([column[NOW, each] for each in kept]),
        leads=indices([column[NOW, each] for each in leads]),
        stable_limit=stable_limit,
    )

    following = [(variable, row) for variable, row in peeled if variable in needed]
    tracked = {variable: i for i, variable in enumerate(kept + [variable for variable, _ in following])}
    reach = np.zeros((len(tracked), len(tracked)), dtype=bool)
    reach[: len(kept), : len(states)] = True
    substitutions = []
    for variable, row in following:
        own = next(entry for entry, group, index in equations[row] if (group, index) == (NOW, variable))
        for entry, group, index in equations[row]:
            if group == SHOCK:
                substitutions.append((tracked[variable], own, entry, 2, shock_number[index]))
            elif entry != own:
                substitutions.append((tracked[variable], own, entry, group, tracked[index]))
                reach[tracked[variable]] |= reach[tracked[index]] if group == NOW else False
                reach[tracked[variable], tracked[index]] |= group == LAG
    return Structure(core, indices(list(tracked)), indices(substitutions, 5), reach)
