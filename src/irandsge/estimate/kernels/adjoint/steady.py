"""Backwards through a model's instruction lists, and through its steady state."""

import math

import numpy as np

from irandsge.estimate.kernels.dense import matrix, padded, solve_in_place
from irandsge.estimate.kernels.jit import kernel, leaf
from irandsge.estimate.kernels.layout_types import Equations, Instructions
from irandsge.estimate.kernels.steady import dynamic_inputs, registers_of, run
from irandsge.solve.compile.tape import Op


@leaf
def _unary_slope(op: int, a: float, result: float) -> float:
    if op == Op.NEG.value:
        return -1.0
    if op == Op.EXP.value:
        return result
    if op == Op.LOG.value:
        return 1 / a
    if op == Op.SQRT.value:
        return 0.5 / result
    if op == Op.CBRT.value:
        return 1 / (3 * result * result)
    if op == Op.ABS.value:
        return math.copysign(1.0, a)
    if op == Op.SIN.value:
        return math.cos(a)
    if op == Op.COS.value:
        return -math.sin(a)
    if op == Op.TAN.value:
        return 1 + result * result
    if op == Op.ASIN.value or op == Op.ACOS.value:
        return (1.0 if op == Op.ASIN.value else -1.0) / math.sqrt(1 - a * a)
    if op == Op.ATAN.value:
        return 1 / (1 + a * a)
    if op == Op.SINH.value:
        return math.cosh(a)
    if op == Op.COSH.value:
        return math.sinh(a)
    if op == Op.TANH.value:
        return 1 - result * result
    if op == Op.ASINH.value or op == Op.ACOSH.value:
        return 1 / math.sqrt(a * a + (1.0 if op == Op.ASINH.value else -1.0))
    if op == Op.ATANH.value:
        return 1 / (1 - a * a)
    if op == Op.ERF.value or op == Op.ERFC.value:
        return (2.0 if op == Op.ERF.value else -2.0) * math.exp(-a * a) / math.sqrt(math.pi)
    return 0.0 if op == Op.SIGN.value else math.nan


@kernel
def pull_back(
    tape: Instructions, inputs: np.ndarray, outputs_bar: np.ndarray, first_output: int
) -> np.ndarray:
    """The derivatives with respect to the registers, inputs first, given those of some outputs in a row."""
    registers = registers_of(tape, inputs)
    bars = np.zeros(len(registers))
    for i in range(len(outputs_bar)):
        bars[tape.outputs[first_output + i]] += outputs_bar[i]
    first = len(registers) - len(tape.code)
    for i in range(len(tape.code) - 1, -1, -1):
        bar, result = bars[first + i], registers[first + i]
        if bar == 0.0:
            continue
        op, left, right = tape.code[i, 0], np.uint64(tape.code[i, 1]), np.uint64(tape.code[i, 2])
        a, b = registers[left], registers[right]
        if op == Op.MUL.value or (op == Op.GATE.value and math.isfinite(b)):
            bars[left] += bar * b
            bars[right] += bar * a
        elif op == Op.ADD.value or op == Op.SUB.value:
            bars[left] += bar
            bars[right] += bar if op == Op.ADD.value else -bar
        elif op == Op.DIV.value:
            bars[left] += bar / b
            bars[right] -= bar * result / b
        elif op == Op.POW.value:
            if a != 0.0:
                bars[left] += bar * b * result / a
                bars[right] += bar * result * math.log(a)
            elif b != 0.0:
                bars[left] += bar * b * a ** (b - 1)
        elif op == Op.MIN.value or op == Op.MAX.value:
            bars[left if result == a else right] += bar
        elif op >= Op.NEG.value:
            bars[left] += bar * _unary_slope(op, a, result)
    return bars


@kernel
def linearise_back(
    equations: Equations, given: np.ndarray, point: np.ndarray, slopes_bar: np.ndarray, point_bar: np.ndarray
) -> bool:
    """`given` and `point` are [parameters | y | shocks] before and after `linearise`.

    `point_bar` is left holding the derivatives with respect to `given`. False if there are none.
    """
    p, n, k = equations.n_parameters, equations.n_variables, equations.n_shocks
    bars = pull_back(equations.dynamic, dynamic_inputs(equations, point), slopes_bar, n)
    for i in range(p + n):
        point_bar[i] += bars[i] + (bars[i + n] if i >= p else 0.0)
    for i in range(n + k):
        point_bar[p + i] += bars[p + 2 * n + i] + bars[p + 3 * n + k + i]
    if equations.numerical:
        # By the implicit function theorem. Where the search started has no bearing.
        outputs, work, residuals_bar = run(equations.static, point), matrix(n, padded(n) + 1), np.empty(n)
        for i in range(len(equations.static_places)):
            work[equations.static_places[i, 1], equations.static_places[i, 0]] = outputs[n + i]
        for i in range(n):
            work[i, padded(n)] = -point_bar[p + i]
        if not solve_in_place(work, n):
            return False
        for i in range(n):
            residuals_bar[i] = work[i, padded(n)]
        bars = pull_back(equations.static, point, residuals_bar, np.int64(0))
        for i in range(p + n + k):
            point_bar[i] = 0.0 if p <= i < p + n else point_bar[i] + bars[i]
    bars = pull_back(equations.steady, given, point_bar[: p + n], np.int64(0))
    for i in range(p + n + k):
        point_bar[i] = bars[i]
    return True
