"""`trend_var`, `log_trend_var` and deflators: equations in trending levels, made stationary.

Each variable becomes itself times its deflator. A trend at another date is then today's times growth
factors, and today's cancels from an equation on a balanced growth path.
"""

import math
import random
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from irandsge.modfile.expression import (
    Expression,
    Number,
    Operation,
    Symbol,
    evaluate,
    shifted,
    substituted,
    symbols,
    walk,
)
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import ParsedFile
from irandsge.modfile.statements.option_lists import listed


def read_formula(draft: ParsedFile) -> Expression:
    """Read a growth factor or a deflator."""

    def resolve(token: Token, shift: int) -> Expression:
        kind = draft.declared_kind(token)
        draft.used_at.setdefault(token.text, draft.scanner.place(token))
        return Symbol(token.text, 0 if kind == "parameter" else shift)

    return draft.parse(resolve)


def read_trend(draft: ParsedFile, opening: Token) -> None:
    scanner, in_logs = draft.scanner, opening.word == "log_trend_var"
    for word in ("(", "log_growth_factor" if in_logs else "growth_factor", "="):
        scanner.expect(word)
    growth = read_formula(draft)
    scanner.expect(")")
    if any(each.name in draft.trends or each.name in draft.deflators for each in symbols(growth)):
        raise scanner.error(
            opening, "a growth factor cannot itself have a trend", "Use a stationary variable."
        )
    for _ in listed(scanner):
        token = scanner.name("a name or ';'")
        if draft.kind(token.text):
            raise scanner.error(token, f"'{token.text}' is already declared", "Rename one.")
        if scanner.peek().kind == "tex":
            scanner.take()
        draft.trends[token.text] = growth, in_logs


def detrend(draft: ParsedFile) -> None:
    if not (draft.trends or draft.deflators) or draft.model_at is None:
        return
    if draft.predetermined or draft.planner:
        raise refusal(
            draft.model_at, "trend_var with predetermined_variables or optimal policy", "Detrend by hand."
        )
    trending = draft.trends.keys() | draft.deflators.keys()
    dated = {*draft.variables, *draft.shocks, *draft.trends}

    def inlined(node: Expression) -> Expression | None:
        if not isinstance(node, Symbol) or node.name not in draft.local_variables:
            return None
        return substituted(draft.local_variables[node.name], inlined)

    def inflated(node: Expression) -> Expression | None:
        if not isinstance(node, Symbol) or node.name not in draft.deflators:
            return None
        deflator, in_logs = draft.deflators[node.name]
        return Operation(
            "+" if in_logs else "*", (node, substituted(shifted(deflator, node.shift, dated), inflated))
        )

    def from_today(node: Expression) -> Expression | None:
        if not isinstance(node, Symbol) or node.name not in draft.trends:
            return None
        growth, in_logs = draft.trends[node.name]
        level: Expression = Symbol(node.name)
        mark = ("+-" if in_logs else "*/")[node.shift < 0]
        for date in range(1, node.shift + 1) if node.shift > 0 else range(0, node.shift, -1):
            level = Operation(mark, (level, shifted(growth, date, dated)))
        return level

    def cancelled(node: Expression) -> Expression | None:
        if not isinstance(node, Symbol) or node.name not in draft.trends:
            return None
        return Number(float(not draft.trends[node.name][1]))

    for number, equation in enumerate(draft.equations):
        sides = [substituted(side, inlined) for side in (equation.left, equation.right)]
        for node in (node for side in sides for node in walk(side) if isinstance(node, Operation)):
            if node.name in ("steady_state", "expectation") and any(
                x.name in trending for x in symbols(node)
            ):
                raise refusal(
                    equation.place, f"{node.name.upper()}() of a variable with a trend", "Detrend by hand."
                )
        left, right = (substituted(substituted(side, inflated), from_today) for side in sides)
        draft.trending_equations.append(replace(equation, left=left, right=right))
        draft.equations[number] = replace(
            equation, left=substituted(left, cancelled), right=substituted(right, cancelled)
        )
    draft.local_variables = {}
    draft.used_at = {name: place for name, place in draft.used_at.items() if name not in draft.trends}


def check_balanced_growth(draft: ParsedFile, parameters: Mapping[str, float]) -> None:
    """Moving a trend may only scale an equation's residual, and by the same factor at every point."""
    for equation in draft.trending_equations:
        residual = Operation("-", (equation.left, equation.right))
        for trend in {each.name for each in symbols(residual)} & draft.trends.keys():
            tried = (_factor(draft, residual, trend, parameters, seed) for seed in range(8))
            factors = list(filter(math.isfinite, tried))
            if factors and not all(math.isclose(each, factors[0], rel_tol=1e-6) for each in factors):
                cause = f"the trend {trend} does not cancel from this equation, so growth is not balanced"
                raise error_at(equation.place, cause, "Check the deflators of its variables.")


def _factor(
    draft: ParsedFile, residual: Expression, trend: str, parameters: Mapping[str, float], seed: int
) -> float:
    def number(node: Expression, level: float) -> Expression | None:
        if not isinstance(node, Symbol):
            return None
        if node.name in draft.trends:
            return Number(level if node.name == trend else 1.0)
        at = 0 if node.name in draft.parameters else seed
        return Number(
            parameters.get(node.name, random.Random(f"{at} {node.name} {node.shift}").uniform(0.2, 0.9))
        )

    moved, unmoved = (substituted(residual, partial(number, level=level)) for level in (1.5, 1.0))
    return evaluate(Operation("/", (moved, unmoved)), {})
