"""Optimal policy under commitment: the planner's first-order conditions, and their steady state.

With constraints f_i = 0 and multipliers m_i, the condition for the variable x is

    sum_s beta^(-s) [d(U + sum_i m_i f_i) / dx(s)](-s) = 0,

over the leads and lags s at which x appears. The multipliers are named MULT_1, MULT_2, ... as in Dynare.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from irandsge.errors import UserError
from irandsge.modfile.expression import Number
from irandsge.modfile.model import MULTIPLIER, Declaration, Equation, Model, Planner
from irandsge.solve.compile.graph import Graph, Leaf, differentiate
from irandsge.solve.compile.lowering import Lowering, expressions
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.compile.tape import Op
from irandsge.solve.messages import equation_label, indented
from irandsge.solve.steady.static_system import Block, StaticSystem
from irandsge.solve.steady.steady_state import numerical_steady_state

_NEAR = 1e-7


def under_commitment(model: Model) -> Model:
    """An ordinary model, whose initval and endval hold the Ramsey steady state where one is asked for."""
    model = _with_conditions(model)
    program = compile_model(model, certain=True)
    is_path = model.command is not None and model.command.name == "perfect_foresight"
    initval, endval, parameters = model.initval, model.endval, program.parameter_vector()
    if not is_path:
        initval, endval = initval | endval, {}
    if model.steady_after_initval or not is_path:
        initval, parameters = _steady_state(program, parameters, initval)
    if is_path and model.steady_after_endval:
        endval, parameters = _steady_state(program, parameters, initval | endval)
    named = {
        x: value for x, value in zip(program.parameters, parameters.tolist(), strict=True) if value == value
    }
    return replace(
        model,
        initval=initval,
        endval=endval,
        parameter_values=named,
        steady_state_model=(),
        linear=model.linear and not (program.hessian.rows >= _constraints(model)).any(),
    )


def planner_error(planner: Planner, cause: str, remedy: str) -> UserError:
    place = planner.place
    return UserError(
        cause, file=place.file, place=f"line {place.line}" if place.line else None, remedy=remedy
    )


def _constraints(model: Model) -> int:
    return sum(bool(MULTIPLIER.fullmatch(name)) for name in model.variables)


def _with_conditions(model: Model) -> Model:
    planner = model.planner
    assert planner is not None
    multipliers = {
        f"MULT_{i}": Declaration(
            f"MULT_{i}", f"Multiplier of {each.name}", rf"\mu_{{{i}}}", {"unit": "level"}
        )
        for i, each in enumerate(model.equations, 1)
    }
    for name in filter(MULTIPLIER.fullmatch, [*model.variables, *model.parameters, *model.shocks]):
        raise planner_error(planner, f"'{name}' is the name of a Lagrange multiplier", "Rename it.")
    graph = Graph()
    lowering = Lowering(graph, [*model.variables, *model.shocks, *multipliers])
    for name, expression in model.local_variables.items():
        lowering.bound[name] = lowering.node(expression)
    lagrangian = lowering.node(planner.objective)
    for name, each in zip(multipliers, model.equations, strict=True):
        residual = graph.apply(Op.SUB, lowering.node(each.left), lowering.node(each.right))
        lagrangian = graph.apply(Op.ADD, lagrangian, graph.apply(Op.MUL, graph.leaf(Leaf(name)), residual))
    if lowering.definitions:
        cause = "EXPECTATION() is not supported under Ramsey policy"
        raise planner_error(planner, cause, "Define the forecast as a variable, and use its lag.")

    leaves = [x for x in graph.leaves_of([lagrangian]) if x.name in model.variables and not x.steady]
    sums = dict.fromkeys(model.variables, graph.zero)
    for _, column, slope in differentiate(graph, [lagrangian], {leaf: i for i, leaf in enumerate(leaves)}):
        name, shift, _ = leaves[column]
        term = graph.apply(Op.MUL, graph.constant(planner.discount**-shift), lowering.shifted(slope, -shift))
        sums[name] = graph.apply(Op.ADD, sums[name], term)
    conditions = [
        Equation(left, Number(0.0), f"Planner's condition for {name}", planner.place)
        for name, left in zip(sums, expressions(graph, list(sums.values())), strict=True)
    ]
    return replace(model, variables=model.variables | multipliers, equations=(*model.equations, *conditions))


def _steady_state(
    program: Program, parameters: np.ndarray, given: Mapping[str, float]
) -> tuple[dict[str, float], np.ndarray]:
    """The multipliers enter linearly, so least squares gives them, and the search is over the rest.

    That is the instruments alone if steady_state_model gives the other variables from them.
    """
    model, planner = program.model, program.model.planner
    assert planner is not None
    guess, shocks = program.vectors(given)
    count, declared = _constraints(model), program.n_declared
    multipliers, rows = np.arange(declared - count, declared), np.arange(declared)
    unknown = np.arange(declared - count)
    if model.steady_state_model:
        unknown = np.array([program.variables.index(name) for name in planner.instruments], dtype=int)

    def without_multipliers(x: np.ndarray) -> tuple[StaticSystem, np.ndarray]:
        y = guess.copy()
        y[unknown] = x
        own, y = np.split(program.steady(np.concatenate([parameters, y, shocks])), [len(parameters)])
        system = StaticSystem(program, own, shocks)
        return system, with_multipliers(system, y, np.zeros(count))

    def with_multipliers(system: StaticSystem, y: np.ndarray, values: np.ndarray) -> np.ndarray:
        y = y.copy()
        y[multipliers] = values
        return program.auxiliary(system.inputs(y))[len(parameters) :]

    x = guess[unknown]
    system, y = without_multipliers(x)
    if not np.isfinite(system.evaluate(y)[0][rows]).all():
        system, y = without_multipliers(x := np.where(x == 0, 1.0, x))
    scaling = system.whole(y).scaling(y)
    weights, units = scaling.weights[rows], scaling.units[unknown]
    # A multiplier also acts through its lags and leads, which are auxiliary variables.
    bases = np.array([re.sub(r"\[.*", "", name) for name in program.variables])
    carriers = (bases[:, None] == bases[multipliers]).astype(float)

    def completed(x: np.ndarray) -> tuple[StaticSystem, np.ndarray]:
        system, origin = without_multipliers(x)
        residuals, jacobian, _ = Block(system, origin, rows[count:], np.arange(len(origin)))(origin)
        slopes = weights[count:, None] * np.nan_to_num(jacobian) @ carriers
        if not np.isfinite(residuals).all():
            return system, origin
        norms = np.where(slopes.any(axis=0), np.linalg.norm(slopes, axis=0), 1)
        found = np.linalg.lstsq(slopes / norms, -weights[count:] * residuals)[0] / norms
        return system, with_multipliers(system, origin, found)

    def misfit(x: np.ndarray) -> np.ndarray:
        system, y = completed(x)
        return weights * system.evaluate(y)[0][rows]

    if len(x) and np.isfinite(start := misfit(x)).all() and np.abs(start).max() > 1e-14:
        with np.errstate(all="ignore"):
            x = (
                units
                * least_squares(
                    lambda z: np.nan_to_num(misfit(units * z), nan=1e10, posinf=1e10, neginf=-1e10),
                    x / units,
                    method="lm",
                    xtol=1e-15,
                    ftol=1e-15,
                    gtol=1e-15,
                ).x
            )
    system, y = completed(x)
    errors = np.nan_to_num(system.errors(y)[rows], nan=np.inf)
    try:
        # Only polish what formulas gave: a free search could leave the branch that they describe.
        if not model.steady_state_model or np.abs(misfit(x)).max() < _NEAR or errors.max() < _NEAR:
            y = numerical_steady_state(system, y, restarts=False).values
            levels = dict(zip(model.variables, y.tolist(), strict=False))
            return dict(given) | levels, system.parameters
    except UserError:
        pass
    failing = [equation_label(program, int(row)) for row in np.argsort(-errors, kind="stable")[:3]]
    remedy = "Give the instruments better guesses in initval; steady_state_model must hold for any."
    if not model.steady_state_model:
        remedy = "Give better guesses in initval, or a steady_state_model in terms of the instruments."
    cause = f"no Ramsey steady state was found. These equations are furthest from holding:{indented(failing)}"
    raise planner_error(planner, cause, remedy)
