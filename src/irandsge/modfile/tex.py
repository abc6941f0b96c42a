"""Equations in TeX, with only commands that plain LaTeX and web renderers share."""

import math
import re

from irandsge.modfile.expression import ATOM, PRECEDENCE, Expression, Number, Operation, Symbol
from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.model import Equation, Model
from irandsge.modfile.statements.declarations import default_tex
from irandsge.modfile.write import number_text, precedence

_GREEK = words("""
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho
    sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
""")
_OPERATORS = {"<=": r"\leq", ">=": r"\geq", "==": "=", "!=": r"\neq"}
_FUNCTIONS = {
    **{
        name: f"\\{name}"
        for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "min", "max")
    },
    **{f"a{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    "log10": r"\log_{10}",
}


def equation_tex(model: Model, equation: Equation) -> str:
    """The equation in TeX, for math mode, without delimiters."""
    left, right = (expression_tex(model, side, PRECEDENCE["+"]) for side in (equation.left, equation.right))
    return f"{left} = {right}"


def name_tex(model: Model, name: str) -> str:
    declared = model.variables.get(name) or model.shocks.get(name) or model.parameters.get(name)
    return symbol_tex(name, declared.tex if declared else "")


def symbol_tex(name: str, declared: str) -> str:
    """The declared TeX name; failing that, the name upright, with Greek for `rho` and for `rho_oil`."""
    if declared not in ("", default_tex(name)):
        return declared
    head, _, tail = name.partition("_")
    if tail.isalnum() and (head in _GREEK or len(head) == 1):
        return f"{_plain_tex(head)}_{{{_plain_tex(tail)}}}"
    return _plain_tex(name)


def _plain_tex(name: str) -> str:
    if name in _GREEK:
        return f"\\{name}"
    return name if len(name) == 1 else rf"\mathrm{{{default_tex(name)}}}"


def expression_tex(model: Model, expression: Expression, lowest: int = 0, steady: bool = False) -> str:
    is_fraction = isinstance(expression, Operation) and expression.name == "/"
    if precedence(expression) < lowest and not (is_fraction and lowest < ATOM):
        return rf"\left({expression_tex(model, expression, 0, steady)}\right)"
    if isinstance(expression, Number):
        return _number(expression.value, lowest)
    if isinstance(expression, Symbol):
        return _symbol(model, expression, steady)
    name, args = expression.name, expression.args

    def part(index: int, level: int = 0) -> str:
        return expression_tex(model, args[index], level, steady or name == "steady_state")

    if name in PRECEDENCE and name not in ("/", "^", "neg"):
        level = PRECEDENCE[name]
        right = part(1, ATOM if _starts_with_minus(args[1]) else level + (name != "*"))
        mark = (r"\cdot" if right[0].isdigit() else r"\,") if name == "*" else _OPERATORS.get(name, name)
        return f"{part(0, level)} {mark} {right}"
    match name:
        case "neg":
            return "-" + part(0, ATOM if _starts_with_minus(args[0]) else PRECEDENCE["*"])
        case "/":
            return rf"\frac{{{part(0)}}}{{{part(1)}}}"
        case "^":
            base = part(0, ATOM)
            if isinstance(args[0], Symbol) and "^" in base:
                base = rf"\left({base}\right)"  # or the power would run into the name's superscript
            return f"{{{base}}}^{{{part(1)}}}"
        case "sqrt" | "cbrt":
            return rf"\sqrt{'[3]' * (name == 'cbrt')}{{{part(0)}}}"
        case "abs":
            return rf"\left|{part(0)}\right|"
        case "steady_state":
            return part(0, lowest)
        case "expectation" if isinstance(args[0], Number):
            return rf"\mathrm{{E}}_{{{_date(int(args[0].value))}}}\left[{part(1)}\right]"
    function = _FUNCTIONS.get(name, rf"\mathrm{{{name}}}")
    return rf"{function}\left({', '.join(part(index) for index in range(len(args)))}\right)"


def _starts_with_minus(expression: Expression) -> bool:
    while isinstance(expression, Operation) and expression.name == "*":
        expression = expression.args[0]
    return precedence(expression) == PRECEDENCE["neg"]


def _number(value: float, lowest: int) -> str:
    if math.isinf(value):
        return r"\infty" if value > 0 else r"-\infty"
    digits, _, exponent = number_text(value).partition("e")
    if not exponent:
        return digits
    text = rf"{digits} \times 10^{{{int(exponent)}}}"
    return rf"\left({text}\right)" if lowest == ATOM else text


def _date(shift: int) -> str:
    return f"t{shift:+d}" if shift else "t"


def _symbol(model: Model, symbol: Symbol, steady: bool) -> str:
    tex = name_tex(model, symbol.name)
    if symbol.name not in model.variables and symbol.name not in model.shocks:
        return tex
    if steady:
        return rf"\overline{{{tex}}}"
    # Braces keep a subscript in the name apart from the date's.
    base = f"{{{tex}}}" if re.search(r"(?<!\\)_", tex) else tex
    return f"{base}_{{{_date(symbol.shift)}}}"
