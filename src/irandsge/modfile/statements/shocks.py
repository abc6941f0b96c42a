"""The `shocks` block: sizes and correlations of random shocks, and dated values of known ones."""

import math
from dataclasses import dataclass, field

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.execute.values import attempt, vector
from irandsge.modfile.expression import Expression, Number, Symbol
from irandsge.modfile.model import DatedShock, Place
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import Lazy, Pair, ParsedFile, State, known
from irandsge.modfile.statements.boundaries import check_before_setup
from irandsge.modfile.statements.option_lists import listed, read_options


@dataclass
class _Block:
    overwrite: bool = False
    surprise: bool = False
    # Each holds (is it a variance or covariance, expression, place).
    sizes: dict[str, tuple[bool, Expression, Place]] = field(default_factory=dict)
    links: dict[Pair, tuple[bool, Expression, Place]] = field(default_factory=dict)
    dated: list[tuple[str, int, int, Expression, Place]] = field(default_factory=list)

    def run_surprises(self, state: State) -> None:
        if self.sizes or self.links:
            raise state.error("shocks(surprise) takes only periods and values")
        if self.overwrite:
            state.surprises = {}
        for each in (each for entry in self.dated for each in dated_values(state, *entry)):
            if each.first < 1:
                raise state.error("a surprise must come in period 1 or later")
            state.surprises.setdefault(each.shock, {}).update(each.by_period)

    def run(self, state: State) -> None:
        if self.overwrite:
            state.stderr, state.covariances, state.correlations, state.dated_shocks = {}, {}, {}, []
        for name, (is_variance, expression, place) in self.sizes.items():
            if name in state.draft.variables and name not in state.draft.observables:
                cause = f"this gives a size to '{name}', which is neither a shock nor observed"
                raise error_at(place, cause, "Declare it with varexo, or list it in varobs.")
            what = f"the {'variance' if is_variance else 'standard deviation'} of '{name}'"
            size = attempt(state, expression, place, what)
            if not isinstance(size, UserError):
                if math.isinf(size) or (is_variance and size < 0):
                    size = error_at(place, f"{what} is {size:g}", "It must be finite and not negative.")
                else:
                    size = math.sqrt(size) if is_variance else abs(size)
            state.stderr[name] = size
        for pair, (is_covariance, expression, place) in self.links.items():
            value = attempt(state, expression, place, f"the link between '{pair[0]}' and '{pair[1]}'")
            if not is_covariance:
                # Dynare fixes the covariance now: a later change of size leaves it as it is.
                state.correlations[pair] = value
                value = covariance_from(state, pair, value)
            state.covariances[pair] = value, place
        if self.dated or self.overwrite:
            check_before_setup(state)
        for entry in self.dated:
            state.dated_shocks += dated_values(state, *entry)


def covariance_from(state: State, pair: Pair, correlation: Lazy) -> Lazy:
    try:
        return known(correlation) * (state.size(pair[0]) * state.size(pair[1]))
    except UserError as problem:
        return problem


def dated_values(
    state: State, name: str, first: int, last: int, expression: Expression, place: Place
) -> list[DatedShock]:
    code = expression.name if isinstance(expression, Symbol) else ""
    if code and code not in state.draft.declared_at and len(path := vector(state, code, place)) > 1:
        if len(path) != last - first + 1:
            raise error_at(place, f"'{code}' has {len(path)} values for periods {first}:{last}")
        return [DatedShock(name, period, period, value) for period, value in enumerate(path, first)]
    return [DatedShock(name, first, last, known(attempt(state, expression, place, f"the value of '{name}'")))]


def ordered_pair(draft: ParsedFile, first: str, second: str, place: Place) -> Pair:
    if first == second or draft.kind(first) != draft.kind(second):
        cause = f"'{first}' and '{second}' must be two different shocks, or two observed variables"
        raise error_at(place, cause)
    order = list(draft.shocks if first in draft.shocks else draft.variables)
    return (first, second) if order.index(first) < order.index(second) else (second, first)


def read_shocks(draft: ParsedFile, opening: Token) -> None:
    scanner, block = draft.scanner, _Block()
    for option in read_options(scanner):
        if option.name not in ("overwrite", "surprise"):
            raise refusal(option.place, f"shocks({option.name})")
        setattr(block, option.name, True)
    scanner.expect(";")
    while not scanner.block_ends(opening):
        if scanner.peek().word not in ("var", "corr"):
            raise scanner.unexpected("'var', 'corr' or 'end'")
        keyword = scanner.take()
        place, is_var = scanner.place(keyword), keyword.word == "var"
        name = draft.declared_name("shock", "variable")
        if scanner.accept(",") or not is_var:
            pair = ordered_pair(draft, name, draft.declared_name("shock", "variable"), place)
            if pair in block.links:
                raise error_at(place, f"this block links '{pair[0]}' and '{pair[1]}' twice", "Keep one.")
            scanner.expect("=")
            block.links[pair] = is_var, draft.parse_value(), place
        elif (is_variance := scanner.accept("=")) or _stderr_follows(draft):
            if name in block.sizes:
                raise error_at(place, f"this block gives the size of '{name}' twice", "Keep one.")
            block.sizes[name] = is_variance, draft.parse_value(), place
        else:
            if not scanner.accept("periods"):
                raise scanner.unexpected("'stderr' or 'periods'")
            if name not in draft.shocks:
                raise error_at(place, f"'{name}' is a variable, and only a shock can take dated values")
            block.dated += read_dated(draft, name, place)
            continue
        scanner.expect(";")
    draft.add_step("setting", opening, block.run_surprises if block.surprise else block.run)


def _stderr_follows(draft: ParsedFile) -> bool:
    draft.scanner.expect(";")
    return draft.scanner.accept("stderr")


def read_dated(draft: ParsedFile, name: str, place: Place) -> list[tuple[str, int, int, Expression, Place]]:
    """What follows the word `periods`."""
    scanner = draft.scanner
    spans = []
    for _ in listed(scanner):
        first = _read_period(draft)
        last = _read_period(draft) if scanner.accept(":") else first
        if last < first:
            raise scanner.error(scanner.previous, f"the periods {first}:{last} run backwards")
        spans.append((first, last))
    scanner.expect("values")
    values = [_read_dated_value(draft) for _ in listed(scanner)]
    if len(values) != len(spans):
        cause = f"'{name}' has {len(spans)} period(s) or range(s) but {len(values)} value(s)"
        raise error_at(place, cause, "Give one value for each.")
    return [(name, *span, value, place) for span, value in zip(spans, values, strict=True)]


def _read_period(draft: ParsedFile) -> int:
    text = draft.scanner.peek().text
    if not (text.isascii() and text.isdigit() and float(text) <= limits.PERIODS):
        raise draft.scanner.unexpected(f"a period up to the limit of {limits.PERIODS:,}")
    return int(float(draft.scanner.take().text))


def _read_dated_value(draft: ParsedFile) -> Expression:
    """Spaces separate values, so `1 -2` is two of them and an expression needs parentheses."""
    scanner = draft.scanner
    if scanner.accept("("):
        expression = draft.parse_value()
        scanner.expect(")")
        return expression
    sign = scanner.take().text if scanner.peek().text in ("+", "-") else ""
    if scanner.peek().kind != "number":
        raise scanner.unexpected("a number, or an expression in parentheses,")
    return Number(float(sign + scanner.take().word.replace("d", "e")))
