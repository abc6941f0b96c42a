"""Turns a compiled model and its data into the arrays that the kernels run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from irandsge.base.names import members
from irandsge.estimate.kernels.blocking import cheapest_cut, cut
from irandsge.estimate.kernels.layout_types import Blocks, Core, Equations, Instructions
from irandsge.estimate.kernels.structure import analyse, indices
from irandsge.estimate.options import FilterOptions
from irandsge.solve.compile.program import Program, System, resting_inputs
from irandsge.solve.compile.tape import Tape
from irandsge.solve.scaling import dynamic_scaling
from irandsge.solve.shocks import active_noises, spread, spread_place
from irandsge.solve.steady.steady_state import SteadyState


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


def example_layout() -> Layout:
    """Empty arrays of the types that every layout has, for compiling without a model."""
    floats, flat, table = np.zeros(0), indices([]), indices([], 2)
    tape = Instructions(table, floats, flat)
    return Layout(
        Equations(floats, flat, 0, 0, 0, 0, 0, tape, tape, table, False, floats, tape, table, floats, floats),
        Core(0, 0, 0, table, flat, flat, 1.0),
        Blocks(0, flat, table, flat, table, np.zeros((0, 0)), 0, False, 0.0),
    )


def make_layout(
    program: Program,
    data: np.ndarray,
    options: FilterOptions,
    anchor: SteadyState | None,
    blocking: tuple[int, int] | None = None,
) -> Layout:
    """`anchor` is a known numerical steady state; `blocking` forces the (length, delay) of blocks."""
    model = program.model
    shocks = active_noises(model, program.shocks)
    noises = shocks + active_noises(model, model.observables)
    observed = [program.variables.index(name) for name in model.observables]
    structure = analyse(
        program, observed, [program.shocks.index(name) for name in shocks], options.stable_limit
    )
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
