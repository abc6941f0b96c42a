"""Pieces of error messages: equations by name, lists of names, and the operation behind a NaN."""

from collections.abc import Iterable

import numpy as np

from irandsge.errors import UserError
from irandsge.solve.compile.program import Program
from irandsge.solve.compile.tape import SIGNS, Op, Tape

MOST_LISTED = 8


def equation_label(program: Program, row: int) -> str:
    if row >= program.n_declared:
        return f"the definition of {program.variables[row]}"
    equation = program.model.equations[row]
    untagged = equation.name == f"equation {row + 1}"
    name = equation.name if untagged else f"equation '{equation.name}'"
    return f"{name} (line {equation.place.line})"


def error_in_equation(program: Program, row: int, cause: str, remedy: str) -> UserError:
    if row >= program.n_declared:
        return error_in_model(program, cause, remedy)
    place = program.model.equations[row].place
    return UserError(cause, file=place.file, place=f"line {place.line}", remedy=remedy)


def error_in_model(program: Program, cause: str, remedy: str) -> UserError:
    place = program.model.equations[0].place
    return UserError(cause, file=place.file, place=f"model block from line {place.line}", remedy=remedy)


def listing(names: Iterable[str], separator: str = ", ") -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) > MOST_LISTED:
        distinct[MOST_LISTED:] = [f"and {len(distinct) - MOST_LISTED} more"]
    return separator.join(distinct)


def indented(lines: Iterable[str]) -> str:
    return "\n  " + listing(lines, "\n  ")


def failing_operation(tape: Tape, inputs: np.ndarray, output: int) -> str:
    """The first step towards a non-finite output, as in `log(c - h) is log(-0.2), which gives NaN`."""
    values = tape.registers(inputs)
    register = int(tape.outputs[output])
    while register >= tape.first_result:
        broken = [r for r in tape.code[register - tape.first_result, 1:] if not np.isfinite(values[r])]
        if not broken:
            op, a, b = tape.code[register - tape.first_result]
            numbers = _applied(Op(op), _number(values[a]), _number(values[b]))
            result = "NaN" if np.isnan(values[register]) else "an infinite value"
            return f"{_formula(tape, register, depth=3)} is {numbers}, which gives {result}"
        register = int(broken[0])
    name = _formula(tape, register, depth=0)
    return f"{name} has no value" if np.isnan(values[register]) else f"{name} is infinite"


def _number(value: float) -> str:
    return f"({value:.6g})" if value < 0 else f"{value:.6g}"


def _formula(tape: Tape, register: int, depth: int, nested: bool = False) -> str:
    if register < tape.n_inputs:
        return tape.input_names[register]
    if register < tape.first_result:
        return _number(tape.constants[register - tape.n_inputs])
    if depth == 0:
        return "..."
    op, a, b = tape.code[register - tape.first_result]
    infix = op in SIGNS or op == Op.NEG
    text = _applied(Op(op), _formula(tape, a, depth - 1, infix), _formula(tape, b, depth - 1, infix))
    return f"({text})" if nested and infix else text


def _applied(op: Op, a: str, b: str) -> str:
    if op in SIGNS:
        return f"{a}{SIGNS[op]}{b}" if op in (Op.MUL, Op.GATE, Op.DIV, Op.POW) else f"{a} {SIGNS[op]} {b}"
    if op is Op.NEG:
        return f"-{a}"
    operands = [
        each[1:-1] if each.startswith("(-") and each.count("(") == 1 and each.endswith(")") else each
        for each in (a, b)
    ]
    return f"{op.name.lower()}({', '.join(operands if op <= Op.NE else operands[:1])})"
