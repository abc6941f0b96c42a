"""Runs a model's instruction lists, for its steady state and its Jacobian there, and runs them backwards."""

import math

import numpy as np

from irandsge.estimate.kernels.dense import matrix, padded, solve_in_place
from irandsge.estimate.kernels.jit import inlined, kernel, leaf
from irandsge.estimate.kernels.layout_types import Equations, Instructions, Status
from irandsge.solve.compile.tape import Op
from irandsge.solve.steady.steady_state import EXACT, TOLERATED

_NEWTON_STEPS = 25
_CONTINUATION_STEPS = 60


@leaf
def _rare_operation(op: int, a: float, b: float) -> float:
    if op == Op.GATE.value:
        return 0.0 if a == 0.0 else a * b
    if op == Op.MIN.value:
        return float(np.minimum(a, b))
    if op == Op.MAX.value:
        return float(np.maximum(a, b))
    if op == Op.LT.value:
        return 1.0 if a < b else 0.0
    if op == Op.LE.value:
        return 1.0 if a <= b else 0.0
    if op == Op.EQ.value:
        return 1.0 if a == b else 0.0
    if op == Op.NE.value:
        return 1.0 if a != b else 0.0
    if op == Op.SQRT.value:
        return math.sqrt(a)
    if op == Op.CBRT.value:
        return math.copysign(abs(a) ** (1 / 3), a)
    if op == Op.ABS.value:
        return abs(a)
    if op == Op.SIGN.value:
        return float(np.sign(a))
    if op == Op.SIN.value:
        return math.sin(a)
    if op == Op.COS.value:
        return math.cos(a)
    if op == Op.TAN.value:
        return math.tan(a)
    if op == Op.ASIN.value:
        return math.asin(a)
    if op == Op.ACOS.value:
        return math.acos(a)
    if op == Op.ATAN.value:
        return math.atan(a)
    if op == Op.SINH.value:
        return math.sinh(a)
    if op == Op.COSH.value:
        return math.cosh(a)
    if op == Op.TANH.value:
        return math.tanh(a)
    if op == Op.ASINH.value:
        return math.asinh(a)
    if op == Op.ACOSH.value:
        return math.acosh(a)
    if op == Op.ATANH.value:
        return math.atanh(a)
    if op == Op.ERF.value:
        return math.erf(a)
    if op == Op.ERFC.value:
        return math.erfc(a)
    return math.nan


@leaf
def _execute(code: np.ndarray, registers: np.ndarray) -> None:
    first = len(registers) - len(code)
    for i in range(len(code)):
        op, a, b = code[i, 0], registers[np.uint64(code[i, 1])], registers[np.uint64(code[i, 2])]
        if op == Op.MUL.value:
            result = a * b
        elif op == Op.ADD.value:
            result = a + b
        elif op == Op.SUB.value:
            result = a - b
        elif op == Op.DIV.value:
            result = a / b
        elif op == Op.NEG.value:
            result = -a
        elif op == Op.POW.value:
            result = a**b
        elif op == Op.EXP.value:
            result = math.exp(a)
        elif op == Op.LOG.value:
            result = math.log(a)
        else:
            result = _rare_operation(op, a, b)
        registers[first + i] = result


@inlined
def _put(out: np.ndarray, at: int, values: np.ndarray) -> int:
    for i in range(len(values)):
        out[at + i] = values[i]
    return at + len(values)


@kernel
def registers_of(tape: Instructions, inputs: np.ndarray) -> np.ndarray:
    registers = np.empty(len(tape.registers))
    _put(registers, 0, tape.registers)
    _put(registers, 0, inputs)
    _execute(tape.code, registers)
    return registers


@kernel
def run(tape: Instructions, inputs: np.ndarray) -> np.ndarray:
    registers, outputs = registers_of(tape, inputs), np.empty(len(tape.outputs))
    for i in range(len(outputs)):
        outputs[i] = registers[tape.outputs[i]]
    return outputs


@leaf
def _norm(residuals: np.ndarray, weights: np.ndarray) -> float:
    total = 0.0
    for i in range(len(weights)):
        total += (weights[i] * residuals[i]) ** 2
    return math.sqrt(total)


@kernel
def _newton(equations: Equations, point: np.ndarray) -> bool:
    """Move the variables in point = [parameters | y | shocks] to a root of the static model."""
    n, first, weights = equations.n_variables, equations.n_parameters, equations.weights
    outputs = run(equations.static, point)
    # Only the start may pass on its residual, which also vanishes when a variable in logs drifts downwards.
    if _norm(outputs, weights) < 1e-13:
        return True
    for _ in range(_NEWTON_STEPS):
        error = _norm(outputs, weights)
        work = matrix(n, padded(n) + 1)
        for i in range(n):
            work[i, padded(n)] = weights[i] * outputs[i]
        for entry in range(len(equations.static_places)):
            row = equations.static_places[entry, 0]
            work[row, equations.static_places[entry, 1]] = weights[row] * outputs[n + entry]
        if not solve_in_place(work, n):
            return False
        step = 0.0
        for i in range(n):
            work[i, 0] = point[first + i]
            step = max(step, abs(work[i, padded(n)]) / (0.1 * equations.units[i] + abs(point[first + i])))
        length = 1.0
        while True:
            for i in range(n):
                point[first + i] = work[i, 0] - length * work[i, padded(n)]
            outputs = run(equations.static, point)
            # Convergence is quadratic, so after a step this short only rounding error is left.
            if step < 1e-9:
                return True
            if _norm(outputs, weights) < error:
                break
            length /= 2
            if length < 1e-2:
                return False
    return False


@kernel
def follow_steady_state(equations: Equations, point: np.ndarray) -> int:
    """Follow the steady state from the anchor's parameters to those in `point`, in steps as long as work."""
    target, trial = point[: equations.n_parameters].copy(), point.copy()
    reached, stride = 0.0, 1.0
    for _ in range(_CONTINUATION_STEPS):
        share = min(reached + stride, 1.0)
        _put(trial, 0, point)
        for i in range(len(target)):
            trial[i] = (
                target[i] - (1.0 - share) * (target[i] - equations.anchor[i]) if share < 1.0 else target[i]
            )
        if _newton(equations, trial):
            _put(point, 0, trial)
            if share == 1.0:
                return Status.OK.value
            reached, stride = share, 2 * (share - reached)
        else:
            stride = (share - reached) / 2
            if stride < 1e-3:
                break
    # Where not even a short step works, the anchor is no steady state or not an isolated one.
    return Status.NO_STEADY_STATE.value if reached > 0.0 else Status.UNDECIDED.value


@kernel
def dynamic_inputs(equations: Equations, point: np.ndarray) -> np.ndarray:
    """[parameters | lags | current | leads | shocks | steady state | resting shocks], all at `point`."""
    p, n, k = equations.n_parameters, equations.n_variables, equations.n_shocks
    inputs = np.empty(p + 4 * n + 2 * k)
    at = _put(inputs, 0, point[: p + n])
    at = _put(inputs, at, point[p : p + n])
    at = _put(inputs, at, point[p:])
    _put(inputs, at, point[p:])
    return inputs


@kernel
def linearise(equations: Equations, values: np.ndarray) -> tuple[int, np.ndarray]:
    """(status, entries of the Jacobian). `values` is left holding the steady state and its parameters."""
    p, n, k = equations.n_parameters, equations.n_variables, equations.n_shocks
    point = values[: p + n + k]
    _put(point, 0, run(equations.steady, point))
    status = follow_steady_state(equations, point) if equations.numerical else Status.OK.value
    if status != Status.OK.value:
        return status, point
    inputs = dynamic_inputs(equations, point)
    outputs = run(equations.dynamic, inputs)
    sizes = np.zeros(n)
    for entry in range(len(equations.dynamic_places)):
        row, column = equations.dynamic_places[entry, 0], equations.dynamic_places[entry, 1]
        sizes[row] += abs(outputs[n + entry] * inputs[p + column])
    for i in range(n):
        if not (
            abs(outputs[i]) <= max(TOLERATED, EXACT * sizes[i]) and math.isfinite(sizes[i] + point[p + i])
        ):
            return Status.UNDECIDED.value if equations.numerical else Status.NO_STEADY_STATE.value, point
    return Status.OK.value, outputs[n:]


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
