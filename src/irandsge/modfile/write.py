"""A Model as flat Dynare text: no macros, no MATLAB, and numbers that read back exactly."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import groupby

from irandsge.base.names import kind_of, members
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import starting_value
from irandsge.modfile.expression import ATOM, PRECEDENCE, Expression, Number, Operation, Symbol
from irandsge.modfile.model import (
    FOLLOW_UPS,
    Command,
    Constraint,
    Declaration,
    EstimatedParameter,
    Model,
    Planner,
)
from irandsge.modfile.parse.grammar import LONGEST_CHAIN
from irandsge.modfile.statements.declarations import default_tex
from irandsge.modfile.statements.equations import default_name

_FLAGS = ("static", "dynamic")


def write_model(model: Model) -> str:
    """Text that loads back to the same model and runs in Dynare."""
    steady = "steady(nocheck);" if model.nocheck else "steady;"
    slopes = {x: Number(slope) for x, slope in model.observation_trends.items()} | model.moving_trends
    sections = [
        _declarations("var", model.variables),
        _declarations("varexo", {n: x for n, x in model.shocks.items() if n not in model.deterministic}),
        _declarations("varexo_det", {name: model.shocks[name] for name in model.deterministic}),
        _declarations("parameters", model.parameters),
        _assignments({n: model.parameter_values[n] for n in model.parameters if n in model.parameter_values}),
        _block("model(linear)" if model.linear else "model", _equations(model)),
        _block("occbin_constraints", map(_constraint, model.constraints)),
        _steady_state(model),
        _block("initval", _assignments(model.initval)),
        _planner(model.planner, _policy_command(model)) if model.planner else [],
        [steady] * (model.steady_after_initval and not _policy_command(model)),
        _block("endval", _assignments(model.endval)),
        [steady] * model.steady_after_endval,
        _block(
            "histval", _assignments({f"{name}({at})": value for (name, at), value in model.histval.items()})
        ),
        [f"varobs {' '.join(model.observables)};"] * bool(model.observables),
        _block("observation_trends", (f"{x}({expression_text(slope)});" for x, slope in slopes.items())),
        _block("shocks", _random_shocks(model.shock_values)),
        *_dated_shocks(model),
        _block("estimated_params", map(_estimated, model.estimated)),
        _restrictions(model),
        [ladder.as_comment() for ladder in model.volatility],
        _command(model, model.command) if model.command else [],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


def _steady_state(model: Model) -> list[str]:
    """The steady state's lines. MATLAB code goes into a comment, and its present values into the block."""
    function, formulas, found = model.steady_function, model.steady_state_model, {}
    if function:
        formulas = tuple(x for x in formulas if x.name not in (*function.variables, *function.parameters))
        starts = {x.name: value for x in model.estimated if (value := starting_value(x)) is not None}
        with suppress(UserError):
            given = starts | model.initval | model.endval | model.parameter_values
            # A planner has yet to choose the instruments, so Dynare is left to search.
            found = {} if model.planner else function.run(given)
    lines = _assignments(found)
    lines += [f"{each.name} = {expression_text(each.value)};" for each in formulas]
    return ([function.as_comment()] if function else []) + _block("steady_state_model", lines)


def number_text(value: float) -> str:
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    return repr(float(value) + 0.0).removesuffix(".0")


def precedence(expression: Expression) -> int:
    if isinstance(expression, Number):
        return PRECEDENCE["neg"] if expression.value < 0 else ATOM
    return PRECEDENCE.get(expression.name, ATOM) if isinstance(expression, Operation) else ATOM


def expression_text(expression: Expression, lowest: int = 0, chain: int = 2) -> str:
    """Dynare's text, in brackets if it binds less tightly than `lowest`. `chain` counts a sum's operands."""
    level = precedence(expression)
    if level < lowest or (level == lowest and chain > LONGEST_CHAIN):
        return f"({expression_text(expression)})"
    if isinstance(expression, Number):
        return number_text(expression.value)
    if isinstance(expression, Symbol):
        return f"{expression.name}({expression.shift:+d})" if expression.shift else expression.name
    name, args = expression.name, expression.args
    if name == "neg":
        return "-" + expression_text(args[0], level + 1)
    if name == "^":
        return f"{expression_text(args[0], ATOM)}^{expression_text(args[1], ATOM)}"
    if name in PRECEDENCE:
        left = expression_text(args[0], level, (chain if level == lowest else 2) + 1)
        negative = precedence(args[1]) == PRECEDENCE["neg"]
        right = expression_text(args[1], ATOM if negative else level + 1)
        return f"{left}{name}{right}" if name in "*/" else f"{left} {name} {right}"
    if name == "expectation":
        return f"expectation({expression_text(args[0])})({expression_text(args[1])})"
    return f"{name}({', '.join([expression_text(arg) for arg in args])})"


def _block(opening: str, lines: Iterable[str]) -> list[str]:
    body = [f"  {line}" for line in lines]
    return [f"{opening};", *body, "end;"] if body else []


def _assignments(values: Mapping[str, float]) -> list[str]:
    return [f"{name} = {number_text(value)};" for name, value in values.items()]


def _quoted(text: str) -> str:
    """The text in quotes. Dynare has no way to escape a quote or a macro."""
    return "'" + text.replace("'", "\u2019").replace("\n", " ").replace("@{", "@ {") + "'"


def _labels(labels: Mapping[str, str]) -> str:
    return ", ".join(f"{name}={_quoted(text)}" for name, text in labels.items())


def _declarations(keyword: str, declared: Mapping[str, Declaration]) -> list[str]:
    lines = []
    for name, each in declared.items():
        labels = ({"long_name": each.long_name} if each.long_name not in ("", name) else {}) | each.attributes
        tex = f" ${each.tex}$" if each.tex not in ("", default_tex(name)) else ""
        lines.append(f"  {name}{tex}" + (f" ({_labels(labels)})" if labels else ""))
    return [keyword, *lines, ";"] if lines else []


def _equations(model: Model) -> Iterator[str]:
    for name, value in model.local_variables.items():
        yield f"# {name} = {expression_text(value)};"
    for number, equation in enumerate(
        (*model.equations, *model.binding_equations, *model.static_equations), 1
    ):
        named = {"name": equation.name} if equation.name not in ("", default_name(number)) else {}
        flags = [tag for tag in _FLAGS if tag in equation.tags]
        labels = _labels({tag: text for tag, text in (named | equation.tags).items() if tag not in _FLAGS})
        if flags or labels:
            yield f"[{', '.join(filter(None, [*flags, labels]))}]"
        yield f"{expression_text(equation.left)} = {expression_text(equation.right)};"


def _constraint(constraint: Constraint) -> str:
    relax = f" relax {expression_text(constraint.relax)};" if constraint.relax else ""
    return f"name {_quoted(constraint.name)}; bind {expression_text(constraint.bind)};{relax}"


def _random_shocks(values: Mapping[str, float]) -> Iterator[str]:
    for name, value in values.items():
        if kind_of(name) == "stderr":
            yield f"var {members(name)[0]}; stderr {number_text(value)};"
        else:
            yield f"{name} = {number_text(value)};"


def _dated_shocks(model: Model) -> Iterator[list[str]]:
    """A block for each dated shock, since Dynare allows a shock only one entry in a block."""
    for shock, group in groupby(model.dated_shocks, lambda each: each.shock):
        dated = list(group)
        periods = " ".join(f"{x.first}:{x.last}" if x.last > x.first else str(x.first) for x in dated)
        values = " ".join(number_text(x.value) for x in dated)
        yield _block("shocks", [f"var {shock};", f"periods {periods};", f"values {values};"])


def _estimated(entry: EstimatedParameter) -> str:
    def texts(*values: float | None) -> list[str]:
        return ["" if value is None else number_text(value) for value in values]

    fields = [entry.name]
    if entry.lower is not None or entry.upper is not None:
        lower = -math.inf if entry.lower is None else entry.lower
        fields += texts(entry.initial, lower, math.inf if entry.upper is None else entry.upper)
    elif entry.initial is not None:
        fields += texts(entry.initial)
    if prior := entry.prior:
        fields += [f"{prior.family}_pdf", *texts(prior.mean, prior.sd, prior.p3, prior.p4)]
    return ", ".join(fields).rstrip(", ") + ";"


def _restrictions(model: Model) -> list[str]:
    responses, moments = [], []
    for x in model.restrictions:
        dates, ends = f"({x.first}:{x.last})", f"[{number_text(x.lower)}, {number_text(x.upper)}];"
        if x.other in model.shocks:
            responses.append(f"{x.variable}{dates}, {x.other}, {ends}")
        else:
            moments.append(f"{x.variable}, {x.other}{dates}, {ends}")
    code = (
        [model.prior_function.as_comment(model.parameters, list(model.shocks))]
        if model.prior_function
        else []
    )
    return [*code, *_block("irf_calibration", responses), *_block("moment_calibration", moments)]


def _policy_command(model: Model) -> str:
    """The command that states the planner's problem itself, in place of ramsey_model; empty if none does."""
    if model.planner and model.planner.discretion:
        return "discretionary_policy"
    return "ramsey_policy" if model.command and model.command.name == "ramsey_policy" else ""


def _planner(planner: Planner, command: str) -> list[str]:
    objective = f"planner_objective {expression_text(planner.objective)};"
    return [objective] if command else [objective, f"ramsey_model({', '.join(_planner_options(planner))});"]


def _planner_options(planner: Planner) -> list[str]:
    instruments = [f"instruments=({', '.join(planner.instruments)})"] if planner.instruments else []
    return [f"planner_discount={number_text(planner.discount)}", *instruments]


def _problem(command: Command) -> list[str]:
    """The blocks that osr, conditional_forecast and occbin_solver read."""
    bounds = [
        f"{name}, {number_text(lower)}, {number_text(upper)};"
        for name, (lower, upper) in command.bounds.items()
        if (lower, upper) != (-math.inf, math.inf)
    ]
    paths = (
        f"var {name}; periods {' '.join(map(str, path))}; values {' '.join(map(number_text, path.values()))};"
        for name, path in command.paths.items()
    )
    return [
        *[f"osr_params {' '.join(command.bounds)};"] * bool(command.bounds),
        *_block("osr_params_bounds", bounds),
        *_block("optim_weights", (f"{key} {number_text(value)};" for key, value in command.weights.items())),
        *_block(
            "shocks(surprise)" if command.name == "occbin_solver" else "conditional_forecast_paths", paths
        ),
        *["occbin_setup;"] * (command.name == "occbin_solver"),
    ]


def _command(model: Model, command: Command) -> list[str]:
    keyword, options = command.name, []
    if model.planner and _policy_command(model) and keyword not in FOLLOW_UPS:
        keyword, options = _policy_command(model), _planner_options(model.planner)
    if command.controls:
        options.append(f"controlled_varexo=({', '.join(command.controls)})")
    if any(map(math.isfinite, (end for ends in command.bounds.values() for end in ends))):
        options.append("opt_algo=9")  # Dynare's default search takes no bounds
    # The text of a model that can be estimated stays as version 0.1.0 wrote it.
    if command.horizons and not model.estimated:
        options.append(f"conditional_variance_decomposition=[{' '.join(map(str, command.horizons))}]")
    for name, value in sorted(command.options.items()):
        if isinstance(value, bool):
            options += [name] * value
        elif isinstance(value, str):
            options.append(f"{name}={value if name in ('xls_range', 'parameter_set') else _quoted(value)}")
        else:
            options.append(f"{name}={number_text(value)}")
    listed = f"({', '.join(options)})" if options else ""
    if command.name == "perfect_foresight":
        solver = "(lmmcp)" if command.options.get("lmmcp") else ""
        return [
            f"perfect_foresight_setup{listed.replace('lmmcp, ', '')};",
            f"perfect_foresight_solver{solver};",
        ]
    return [*_problem(command), " ".join([keyword + listed, *command.variables]) + ";"]
