"""What sets a problem of optimal policy: the planner, and the parameters and weights of `osr`."""

import math
import re
from dataclasses import replace

from irandsge.modfile.execute.values import attempt
from irandsge.modfile.expression import Expression, Number, Symbol
from irandsge.modfile.model import Command
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import ParsedFile, State, WrittenPlanner, known
from irandsge.modfile.statements.option_lists import Option, listed, read_options


def read_objective(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner

    def resolve(token: Token, shift: int) -> Expression:
        kind = draft.declared_kind(token)
        if draft.has_planner and (kind not in ("variable", "parameter") or (shift and kind == "variable")):
            cause = "planner_objective can hold only parameters and this period's variables"
            raise scanner.error(
                token, cause, f"Define a variable in the model for the term in '{token.text}'."
            )
        if draft.has_planner:
            draft.used_at.setdefault(token.text, scanner.place(token))
        return Symbol(token.text)

    draft.objective = draft.parse(resolve)
    scanner.expect(";")
    if not draft.has_planner:
        draft.ignore(opening, "no ramsey_model or discretionary_policy uses it")


def read_planner_options(draft: ParsedFile, opening: Token) -> tuple[list[Option], Expression | None]:
    """Records the planner. Gives the statement's other options, and its planner_discount."""
    scanner, discretion = draft.scanner, opening.word == "discretionary_policy"
    earlier = draft.planner
    if earlier and earlier.discretion != discretion:
        cause = f"a file cannot have both commitment and discretion (see line {earlier.place.line})"
        raise scanner.error(opening, cause, "Keep two files, or choose with @#if.")
    discounts: list[Expression] = []
    options = read_options(
        scanner, readers={"planner_discount": lambda: discounts.append(draft.parse_value())}
    )
    instruments = earlier.instruments if earlier else ()
    for option in (each for each in options if each.name == "instruments"):
        instruments = names_in(draft, option, "variable")
    if earlier and (discounts or instruments != earlier.instruments) and not discretion:
        feature = f"setting the planner's problem again after line {earlier.place.line}"
        raise refusal(scanner.place(opening), feature, "Use stoch_simul here.")
    draft.planner = WrittenPlanner(instruments, discretion, scanner.place(opening))
    own = ("instruments", "planner_discount_latex_name")
    return [each for each in options if each.name not in own], discounts[-1] if discounts else None


def set_discount(state: State, discount: Expression | None) -> None:
    """Set the planner's discount. As in Dynare, it does not follow later changes of a parameter."""
    if discount is not None or state.planner_discount is None:
        place = state.step.place
        value = known(attempt(state, discount or Number(1.0), place, "planner_discount"))
        if not 0 < value <= 1:
            raise error_at(place, f"planner_discount is {value:g}", "It must be above 0 and at most 1.")
        state.planner_discount = value


def read_ramsey_model(draft: ParsedFile, opening: Token) -> None:
    options, discount = read_planner_options(draft, opening)
    for option in options:
        raise refusal(option.place, f"the ramsey_model option '{option.name}'")
    draft.scanner.expect(";")
    draft.add_step("setting", opening, lambda state: set_discount(state, discount))


def names_in(draft: ParsedFile, option: Option, kind: str) -> tuple[str, ...]:
    """The value of an option such as `instruments=(r, tau)`."""
    names = tuple(dict.fromkeys(re.findall(r"[^\s,()]+", option.value or "")))
    for name in (each for each in names if draft.kind(each) != kind):
        raise error_at(option.place, f"in {option.name}, '{name}' is not a declared {kind}")
    return names


def read_rule_parameters(draft: ParsedFile, opening: Token) -> None:
    names = [draft.declared_name("parameter") for _ in listed(draft.scanner)]

    def run(state: State) -> None:
        state.rule_parameters = names

    draft.add_step("setting", opening, run)


def read_rule_bounds(draft: ParsedFile, opening: Token) -> None:
    scanner, entries = draft.scanner, []
    for place in scanner.entries(opening):
        name = draft.declared_name("parameter")
        scanner.expect(",")
        lower = draft.parse_value()
        scanner.expect(",")
        entries.append((name, lower, draft.parse_value(), place))

    def run(state: State) -> None:
        state.rule_bounds = {
            name: (attempt(state, lower, place, "this bound"), attempt(state, upper, place, "this bound"))
            for name, lower, upper, place in entries
        }

    draft.add_step("setting", opening, run)


def read_weights(draft: ParsedFile, opening: Token) -> None:
    scanner, entries = draft.scanner, {}
    for place in scanner.entries(opening):
        key = draft.declared_name("variable")
        if scanner.accept(","):
            key += f", {draft.declared_name('variable')}"
        if key in entries:
            raise error_at(place, f"this block gives the weight of '{key}' twice", "Keep one.")
        entries[key] = draft.parse_value(), place

    def run(state: State) -> None:
        state.weights = {
            key: attempt(state, value, place, f"the weight of '{key}'")
            for key, (value, place) in entries.items()
        }

    draft.add_step("setting", opening, run)


def with_rule(state: State, command: Command) -> Command:
    """The `osr` command with its problem. It is always of order 1."""
    if not (state.rule_parameters and state.weights):
        lacking = "optim_weights" if state.rule_parameters else "osr_params"
        raise error_at(command.place, f"osr needs {lacking} above it")
    for name in (each for each in state.rule_bounds if each not in state.rule_parameters):
        raise error_at(command.place, f"osr_params_bounds bounds '{name}', which is not in osr_params")
    weights = {key: known(value) for key, value in state.weights.items()}
    for key in (key for key, value in weights.items() if math.isinf(value)):
        raise error_at(command.place, f"the weight of '{key}' is infinite")
    ends = {name: state.rule_bounds.get(name, (-math.inf, math.inf)) for name in state.rule_parameters}
    return replace(
        command,
        options={name: value for name, value in command.options.items() if name != "order"},
        bounds={name: (known(lower), known(upper)) for name, (lower, upper) in ends.items()},
        weights=weights,
    )
