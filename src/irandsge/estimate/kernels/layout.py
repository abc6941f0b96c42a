"""Turns a compiled model and its data into the arrays that the kernels run, once for all draws.

The equations are split by their pattern of variables alone. Measurement equations, their lags and most
definitions feed nothing back into the model. They follow by substitution, or are dropped if no observable
needs them; only the remaining core is solved simultaneously.

The sample is cut into the blocks that make the filter cheapest. Any cut gives the same likelihood.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from irandsge.base.names import members
from irandsge.estimate.kernels.layout_types import Blocks, Core, Equations, Instructions, Runs
from irandsge.estimate.options import FilterOptions
from irandsge.solve.compile.program import Program, System, resting_inputs
from irandsge.solve.compile.tape import Tape
from irandsge.solve.scaling import dynamic_scaling
from irandsge.solve.shocks import active_noises, spread, spread_place
from irandsge.solve.steady.steady_state import SteadyState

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


def _terms_by_equation(program: Program) -> list[_Terms]:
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
    equations = _terms_by_equation(program)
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


_LENGTHS = (1, 2, 3, 4, 6, 8, 12)


def _needed_before(reach: np.ndarray, cells: np.ndarray, length: int, wanted: np.ndarray) -> np.ndarray:
    """Which tracked variables, before a block, can matter to its `cells` or to those `wanted` after it."""
    needs = wanted.copy()
    for period in reversed(range(length)):
        needs[cells[cells[:, 0] == period, 1]] = True
        needs[:] = reach[needs].any(axis=0)
    return needs


def _carried(reach: np.ndarray, cells: np.ndarray, length: int) -> np.ndarray:
    """The tracked variables whose value before a block can matter in it or after it."""
    wanted = np.zeros(len(reach), dtype=bool)
    while True:
        needs = _needed_before(reach, cells, length, wanted)
        if not (needs & ~wanted).any():
            return indices(np.flatnonzero(wanted))
        wanted |= needs


def needed_by_block(reach: np.ndarray, blocks: Blocks) -> np.ndarray:
    """[blocks + 1, carried]: which of the variables that enter each block can matter to any later figure."""
    needed = np.zeros((len(blocks.data) + 1, len(reach)), dtype=bool)
    for block, figures in reversed(list(enumerate(blocks.data))):
        needed[block] = _needed_before(
            reach, blocks.cells[~np.isnan(figures)], blocks.length, needed[block + 1]
        )
    return needed[:, blocks.carried]


def make_runs(blocks: Blocks, needed: np.ndarray, noises: int, switching: np.ndarray) -> Runs:
    """`needed` is as from `needed_by_block`, and `switching` are places among a period's `noises`."""
    seen, m, p = ~np.isnan(blocks.data), needed.shape[1], len(blocks.cells)
    keys, periods = np.hstack([seen, needed[:-1], needed[1:]]), np.arange(blocks.length + 1)
    firsts = [block for block, key in enumerate(keys) if block < 2 or (key != keys[block - 1]).any()]
    rows, columns = np.zeros((2, len(firsts), m + max(p + 1, blocks.length * len(switching))), np.int64)
    sizes, starts = [], []
    for run, block in enumerate(firsts):
        shocks = m + noises * periods[:-1, None] + switching
        # Up to the first period W holds the whole of the shocks, and the spare row of zeros stands for them.
        shocks[: 0 if block else blocks.delay + 1] = m + noises * blocks.length
        used = np.append(np.flatnonzero(needed[block]), shocks)
        lines = np.flatnonzero([*seen[block], *needed[block + 1], True])
        rows[run, : len(used)], columns[run, : len(lines)] = used, lines
        sizes.append((needed[block].sum(), len(lines) - 1))
        starts.append(np.searchsorted(blocks.cells[seen[block], 0], periods))
    most = int(np.diff(starts).max())
    return Runs(
        indices([*firsts, len(keys)]), rows, columns, indices(sizes, 2), indices(starts, len(periods)), most
    )


def cut(
    structure: Structure,
    data: np.ndarray,
    sources: Sequence[tuple[int, int]],
    options: FilterOptions,
    length: int,
    delay: int,
) -> Blocks:
    """Blocks of `length` periods, the first starting `delay` empty periods before the data.

    `sources` gives each observable's (tracked variable, noise that is its measurement error or -1).
    """
    padding = ((delay, -(delay + len(data)) % length), (0, 0))
    table = np.pad(data, padding, constant_values=np.nan).reshape(-1, length, data.shape[1])
    periods, series = np.nonzero(~np.isnan(table).all(axis=0))
    cells = indices(
        [(period, *sources[each]) for period, each in zip(periods, series.tolist(), strict=True)], 3
    )
    whole, part = divmod(delay + options.presample, length)
    return Blocks(
        length=length,
        delay=delay,
        tracked=structure.tracked,
        substitutions=structure.substitutions,
        carried=_carried(structure.reach, cells, length),
        cells=cells,
        data=np.array(table[:, periods, series], dtype=np.float64, order="C"),
        first_counted=whole * len(cells) + int((periods < part).sum()),
        in_logs=options.loglinear,
        initial_variance=options.initial_variance,
    )


def _cost(blocks: Blocks, noises: int) -> float:
    """Multiplications in one evaluation, with an allowance for the waits between dependent steps."""
    m, p = len(blocks.carried), len(blocks.cells)
    n, width = m + p, m + blocks.length * noises
    step = (
        m * m * (n + 4) + m * n * (n + 12) / 2 + p * (n * n + n * m + m * m) / 6 + 1200 * p + 6 * m * m + 2000
    )
    return len(blocks.data) * step + width * n * (n + 20) + blocks.length * width * m * m


def cheapest_cut(
    structure: Structure,
    data: np.ndarray,
    sources: Sequence[tuple[int, int]],
    options: FilterOptions,
    noises: int,
) -> Blocks:
    # A wide start is defined for the first period itself, so that period must be a block of its own.
    lengths = (1,) if options.initial_variance else _LENGTHS
    cuts = (
        cut(structure, data, sources, options, length, delay) for length in lengths for delay in range(length)
    )
    return min(cuts, key=lambda blocks: _cost(blocks, noises))


class Layout(NamedTuple):
    equations: Equations
    core: Core
    blocks: Blocks


def _instructions(tape: Tape) -> Instructions:
    registers = np.zeros(tape.n_registers)
    registers[tape.n_inputs : tape.first_result] = tape.constants
    return Instructions(indices(tape.code, 3), registers, indices(tape.outputs))


def _places(system: System) -> np.ndarray:
    return indices(np.column_stack([system.rows, system.columns]), 2)


def _equations(program: Program, noises: Sequence[str], anchor: SteadyState | None) -> Equations:
    model = program.model
    guess, resting = program.starting_values()
    fixed = np.concatenate([program.parameter_vector(), anchor.values if anchor else guess, resting])
    slots = []
    for each in model.estimated:
        if not members(each.name):
            slots.append(program.parameters.index(each.name))
        elif place := spread_place(each.name, noises):
            slots.append(len(fixed) + 1 + place[0] * len(noises) + place[1])
        else:
            # A correlation with a noise of size zero changes nothing, and goes to a spare value.
            slots.append(len(fixed))
    numerical = not model.steady_state_model
    static = program.static if numerical else program.dynamic
    weights = units = np.ones(len(program.variables))
    if anchor:
        inputs = resting_inputs(anchor.parameter_vector, anchor.values, anchor.shock_values)
        scaling = dynamic_scaling(program, inputs, anchor.values, program.shock_sizes)
        weights, units = scaling.weights, scaling.units
    return Equations(
        values=np.concatenate([fixed, [0.0], spread(model.shock_values, noises).ravel()]),
        slots=indices(slots),
        n_parameters=len(program.parameters),
        n_variables=len(program.variables),
        n_declared=program.n_declared,
        n_shocks=len(program.shocks),
        n_noises=len(noises),
        steady=_instructions(program.steady),
        dynamic=_instructions(program.dynamic.tape),
        dynamic_places=_places(program.dynamic),
        numerical=numerical,
        anchor=anchor.parameter_vector if anchor else np.full(len(program.parameters), np.nan),
        static=_instructions(static.tape),
        static_places=_places(static),
        weights=weights,
        units=units,
    )


def structure_of(program: Program, options: FilterOptions) -> Structure:
    observed = [program.variables.index(name) for name in program.model.observables]
    shocks = [program.shocks.index(name) for name in active_noises(program.model, program.shocks)]
    return analyse(program, observed, shocks, options.stable_limit)


def make_layout(
    program: Program,
    data: np.ndarray,
    options: FilterOptions,
    anchor: SteadyState | None,
    blocking: tuple[int, int] | None = None,
) -> Layout:
    """`anchor` is a known numerical steady state; `blocking` forces the (length, delay) of blocks."""
    model, structure = program.model, structure_of(program, options)
    noises = active_noises(model, program.shocks) + active_noises(model, model.observables)
    observed = [program.variables.index(name) for name in model.observables]
    tracked = structure.tracked.tolist()
    sources = [
        (tracked.index(variable), noises.index(name) if name in noises else -1)
        for name, variable in zip(model.observables, observed, strict=True)
    ]
    if blocking:
        blocks = cut(structure, data, sources, options, *blocking)
    else:
        blocks = cheapest_cut(structure, data, sources, options, len(noises))
    return Layout(_equations(program, noises, anchor), structure.core, blocks)
