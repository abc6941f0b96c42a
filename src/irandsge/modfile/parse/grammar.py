"""Expressions, with Dynare's precedence: -a^b is -(a^b), a^-b*c is (a^-b)*c, and a^b^c is an error."""

import math
import re
from collections.abc import Callable
from itertools import pairwise

from irandsge.errors import did_you_mean
from irandsge.modfile import limits
from irandsge.modfile.expression import FUNCTIONS, PRECEDENCE, Expression, Number, Operation, Symbol
from irandsge.modfile.parse.scanner import Scanner, Token

# Checks a name where it is used, and gives what stands for it in the tree.
Resolver = Callable[[Token, int], Expression]

# Longer chains of + or * are regrouped, so that trees stay shallow enough for recursive code.
LONGEST_CHAIN = 64
CONSTANTS = {"inf": math.inf, "nan": math.nan}
RESERVED = {*FUNCTIONS, *CONSTANTS, "ln", "steady_state", "expectation", "end"}
_SHIFT = re.compile(r"\(\s*([-+]?)\s*([0-9]{1,9})\s*\)")
_DATED = re.compile(r"\(\s*t\s*(?:[-+]\s*[0-9]+\s*)?\)")
_UNSUPPORTED_OPERATORS = ("diff", "adl", "var_expectation", "pac_expectation")


def any_symbol(token: Token, shift: int) -> Expression:
    return Symbol(token.text, shift)


class ExpressionParser:
    def __init__(
        self,
        scanner: Scanner,
        resolve: Resolver = any_symbol,
        known: Callable[[str], object] | None = None,
        allow_matlab: bool = False,
    ) -> None:
        """`known` tells declared names. With `allow_matlab`, any other `f(...)` or `a.b` is one Symbol."""
        self.scanner = scanner
        self.resolve = resolve
        self.known = known
        self.allow_matlab = allow_matlab
        self.nesting = 0

    def parse(self) -> Expression:
        first = self.scanner.peek()
        expression = self._binary(1)
        if self.scanner.position - first.start > limits.EXPRESSION_DEPTH:
            self._check_depth(expression, first)
        return expression

    def _check_depth(self, expression: Expression, first: Token) -> None:
        level = [expression]
        for _ in range(limits.EXPRESSION_DEPTH):
            level = [arg for node in level if isinstance(node, Operation) for arg in node.args]
            if not level:
                return
        cause = f"this expression is more than {limits.EXPRESSION_DEPTH} operations deep, which is the limit"
        raise self.scanner.error(first, cause, "Split it into several equations.")

    def _level(self) -> int:
        token = self.scanner.peek()
        return PRECEDENCE.get(token.text, 0) if token.kind == "mark" else 0

    def _binary(self, lowest: int) -> Expression:
        left = self._unary()
        while (level := self._level()) >= lowest:
            chain = [("", left)]
            while self._level() == level:
                chain.append((self.scanner.take().text, self._binary(level + 1)))
            left = _join(chain)
        return left

    def _unary(self) -> Expression:
        scanner = self.scanner
        self.nesting += 1
        if self.nesting > limits.EXPRESSION_NESTING:
            cause = (
                f"this expression is nested more than {limits.EXPRESSION_NESTING} deep, which is the limit"
            )
            raise scanner.error(scanner.peek(), cause, "Split it into several equations.")
        if scanner.accept("-"):
            result: Expression = Operation("neg", (self._unary(),))
        elif scanner.accept("+"):
            result = self._unary()
        else:
            result = self._atom()
            if scanner.accept("^"):
                signed = scanner.peek().text in ("+", "-")
                result = Operation("^", (result, self._unary() if signed else self._atom()))
                if scanner.peek().text == "^":
                    raise scanner.error(scanner.peek(), "a^b^c is ambiguous", "Write (a^b)^c or a^(b^c).")
        self.nesting -= 1
        return result

    def _atom(self) -> Expression:
        scanner = self.scanner
        if scanner.peek().kind == "number":
            return Number(float(scanner.take().word.replace("d", "e")))
        if scanner.accept("("):
            inner = self._binary(1)
            scanner.expect(")")
            return inner
        token = scanner.name("a number, a name or '('")
        if token.word in CONSTANTS:
            return Number(CONSTANTS[token.word])
        if self.allow_matlab and token.word not in RESERVED and not (self.known and self.known(token.text)):
            return self._matlab(token)
        if scanner.peek().text != "(":
            return self.resolve(token, 0)
        if token.word == "expectation":
            date = Number(float(self.shift(token)))
            return Operation("expectation", (date, *self._arguments(token, 1)))
        if token.word == "steady_state":
            return Operation("steady_state", self._arguments(token, 1))
        name = "log" if token.word == "ln" else token.word
        if name in FUNCTIONS:
            return Operation(name, self._arguments(token, FUNCTIONS[name]))
        return self.resolve(token, self.shift(token))

    def _matlab(self, token: Token) -> Symbol:
        scanner, parts, depth = self.scanner, [token.text], 0
        while depth or scanner.peek().text in ("(", ".") or parts[-1] == ".":
            if scanner.peek().kind == "end" or scanner.peek().text == ";":
                raise scanner.unexpected("')'")
            parts.append(scanner.take().text)
            depth += (parts[-1] == "(") - (parts[-1] == ")")
        spaced = "".join(f" {b}" if a[-1].isalnum() and b[0].isalnum() else b for a, b in pairwise(parts))
        return Symbol(token.text + spaced)

    def shift(self, token: Token) -> int:
        """The `(-1)` after a name."""
        scanner = self.scanner
        found = _SHIFT.match(scanner.text, scanner.peek().start)
        if found:
            scanner.move_to(found.end())
            if int(found[2]) > limits.SHIFT:
                cause = f"'{token.text}' has a lead or lag beyond the limit of {limits.SHIFT:,} periods"
                raise scanner.error(token, cause)
            return int(found[1] + found[2])
        if self.known and not self.known("t") and _DATED.match(scanner.text, scanner.peek().start):
            name = token.text
            remedy = f"Write {name} for {name}(t), {name}(-1) for {name}(t-1) and {name}(+1) for {name}(t+1)."
            raise scanner.error(token, "dates are written without t", remedy)
        if token.word == "expectation" or (self.known and self.known(token.text)):
            raise scanner.error(
                token,
                f"the parentheses after '{token.text}' must hold a lead or lag, such as (+1) or (-1)",
                f"For a product, write {token.text}*(...).",
            )
        if token.word in _UNSUPPORTED_OPERATORS:
            raise scanner.error(token, f"the operator {token.word}() is not supported", "Write it out.")
        raise scanner.error(
            token,
            f"'{token.text}' is not a built-in function, and external MATLAB functions are not supported",
            did_you_mean(token.text, FUNCTIONS) or "Write its formula, or its result, in the file.",
        )

    def _arguments(self, token: Token, count: int) -> tuple[Expression, ...]:
        self.scanner.expect("(")
        args = [self._binary(1)]
        while self.scanner.accept(","):
            args.append(self._binary(1))
        self.scanner.expect(")")
        if count == 3 and len(args) == 1:
            args += [Number(0.0), Number(1.0)]
        if len(args) != count:
            wanted = {1: "one argument", 2: "two arguments", 3: "one or three arguments"}[count]
            raise self.scanner.error(token, f"{token.word}() takes {wanted}, not {len(args)}")
        return tuple(args)


def _join(chain: list[tuple[str, Expression]]) -> Expression:
    """Operands of one precedence, each with the operator before it, from left to right."""
    if len(chain) > LONGEST_CHAIN and chain[1][0] in "+-*/":
        plain, inverse = "+-" if chain[1][0] in "+-" else "*/"
        groups = []
        for start in range(0, len(chain), LONGEST_CHAIN // 2):
            group = chain[start : start + LONGEST_CHAIN // 2]
            sign = group[0][0]
            if sign == inverse:
                group = [(plain if mark == inverse else inverse, operand) for mark, operand in group]
            groups.append((sign, _join(group)))
        return _join(groups)
    result = chain[0][1]
    for mark, operand in chain[1:]:
        result = Operation(mark, (result, operand))
    return result
