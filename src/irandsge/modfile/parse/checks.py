"""Checks on the declarations and equations, before any value is computed."""

from collections import Counter
from collections.abc import Iterable

from irandsge.errors import UserError
from irandsge.modfile.expression import Expression, Symbol, symbols
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.source import error_at, refusal


def names_in_equations(draft: ParsedFile) -> set[str]:
    """Through model-local variables too, where the equations use them."""
    pending: list[Expression] = [
        side
        for each in (*draft.equations, *draft.binding_equations, *draft.static_equations)
        for side in (each.left, each.right)
    ]
    pending += [test for each in draft.constraints for test in (each.bind, each.relax) if test]
    pending += [draft.objective] if draft.planner and draft.objective else []
    found: set[str] = set()
    while pending:
        new = {symbol.name for symbol in symbols(pending.pop())} - found
        found |= new
        pending += [draft.local_variables[name] for name in new if name in draft.local_variables]
    return found


def check_structure(draft: ParsedFile, used: set[str]) -> None:
    if draft.model_at is None or not draft.equations:
        remedy = "Write the equations between 'model;' and 'end;'."
        raise UserError("the file has no model block with equations", file=draft.path, remedy=remedy)
    absent = [name for name in draft.variables if name not in used]
    equations, variables = len(draft.equations), len(draft.variables)
    _check_planner(draft)
    _check_static(draft)
    if equations != variables and not draft.planner:
        cause = f"the model has {_count(equations, 'equation')} but {_count(variables, 'variable')}"
        raise error_at(draft.model_at, cause, _count_hint(draft, absent))
    if absent:
        remedy = "Remove it from 'var', or check the equation that should determine it."
        raise error_at(draft.declared_at[absent[0]], f"the variable '{absent[0]}' is in no equation", remedy)


def _check_static(draft: ParsedFile) -> None:
    static, dynamic = draft.static_equations, [each for each in draft.equations if "dynamic" in each.tags]
    if len(static) != len(dynamic):
        cause = f"{_count(len(static), 'equation')} with the tag [static], but {len(dynamic)} with [dynamic]"
        raise error_at([*static, *dynamic][0].place, f"the model has {cause}", "Give one for each.")
    for each in static:
        if draft.planner or draft.trends or draft.constraints:
            raise refusal(each.place, "the equation tag [static] with a planner, trend_var or OccBin")
        if any(symbol.shift for side in (each.left, each.right) for symbol in symbols(side)):
            raise error_at(each.place, "an equation tagged [static] can have no leads or lags")


def _check_planner(draft: ParsedFile) -> None:
    planner, free = draft.planner, len(draft.variables) - len(draft.equations)
    for name, place in draft.steady_inputs.items():
        if not planner or name not in planner.instruments:
            cause = f"the variable '{name}' is used before steady_state_model sets it"
            raise error_at(place, cause, "Assign it higher up in the block, or list it in instruments.")
    if planner is None:
        return
    if draft.objective is None:
        raise error_at(
            planner.place, "optimal policy needs a planner_objective", "Give one period's objective."
        )
    if free < 1:
        cause = "the model has an equation for every variable"
        raise error_at(
            planner.place, f"{cause}, which leaves the planner no choice", "Remove the policy rule."
        )
    if planner.discretion and len(planner.instruments) != free:
        cause = f"the equations leave room for {_count(free, 'instrument')}, not {len(planner.instruments)}"
        raise error_at(planner.place, cause, "List them in the option instruments=(...).")
    if stocks := [each.name for each in symbols(draft.objective) if each.name in draft.predetermined]:
        feature = f"the predetermined variable '{stocks[0]}' in planner_objective"
        raise refusal(planner.place, feature, "Define another variable equal to it, and use that.")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(listed[:8]) + (", ..." if len(listed) > 8 else "")


def _count_hint(draft: ParsedFile, absent: list[str]) -> str:
    if absent:
        return f"Declared with 'var' but in no equation: {_some(absent)}."
    if len(draft.equations) < len(draft.variables):
        return "Each variable needs one equation: add the missing ones, or declare shocks with 'varexo'."
    lefts = Counter(each.left.name for each in draft.equations if isinstance(each.left, Symbol))
    suspects = [name for name, count in lefts.items() if count > 1 or name not in draft.variables]
    hint = f" Look at the equations for {_some(suspects)}." if suspects else ""
    return f"Each variable needs one equation: remove the extra ones, or declare what they determine.{hint}"
