"""Straight-line arithmetic as flat arrays, which numpy runs here and a compiled kernel can run elsewhere.

Registers are laid out as [inputs | constants | one result an instruction]:

    first = n_inputs + len(constants)
    for i, (op, a, b) in enumerate(code):
        register[first + i] = op(register[a], register[b])    # b repeats a for a unary operation
    return register[outputs]

Arithmetic follows IEEE rules: log(-1) is NaN and 1/0 is infinite; nothing raises.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np


class Op(IntEnum):
    """Operations up to NE take two operands. Comparisons give 1.0 or 0.0."""

    ADD = 0
    SUB = 1
    MUL = 2
    DIV = 3
    POW = 4
    GATE = 5  # a*b, but exactly 0 when a is 0, even if b is infinite or NaN
    MIN = 6
    MAX = 7
    LT = 8
    LE = 9
    EQ = 10
    NE = 11
    NEG = 12
    EXP = 13
    LOG = 14
    SQRT = 15
    CBRT = 16
    ABS = 17
    SIGN = 18
    SIN = 19
    COS = 20
    TAN = 21
    ASIN = 22
    ACOS = 23
    ATAN = 24
    SINH = 25
    COSH = 26
    TANH = 27
    ASINH = 28
    ACOSH = 29
    ATANH = 30
    ERF = 31
    ERFC = 32


def _erf(x: np.ndarray) -> np.ndarray:
    from scipy.special import erf  # slow to import, and few models need it

    return erf(x)


def _erfc(x: np.ndarray) -> np.ndarray:
    from scipy.special import erfc

    return erfc(x)


# How the operators are written.
SIGNS = {
    Op.ADD: "+",
    Op.SUB: "-",
    Op.MUL: "*",
    Op.GATE: "*",
    Op.DIV: "/",
    Op.POW: "^",
    Op.LT: "<",
    Op.LE: "<=",
    Op.EQ: "==",
    Op.NE: "!=",
}

FUNCTIONS: dict[int, Callable[..., np.ndarray]] = {
    Op.ADD: np.add,
    Op.SUB: np.subtract,
    Op.MUL: np.multiply,
    Op.DIV: np.divide,
    Op.POW: np.power,
    Op.GATE: lambda a, b: np.where(a == 0, 0.0, a * b),
    Op.MIN: np.minimum,
    Op.MAX: np.maximum,
    Op.LT: np.less,
    Op.LE: np.less_equal,
    Op.EQ: np.equal,
    Op.NE: np.not_equal,
    Op.NEG: np.negative,
    Op.EXP: np.exp,
    Op.LOG: np.log,
    Op.SQRT: np.sqrt,
    Op.CBRT: np.cbrt,
    Op.ABS: np.abs,
    Op.SIGN: np.sign,
    Op.SIN: np.sin,
    Op.COS: np.cos,
    Op.TAN: np.tan,
    Op.ASIN: np.arcsin,
    Op.ACOS: np.arccos,
    Op.ATAN: np.arctan,
    Op.SINH: np.sinh,
    Op.COSH: np.cosh,
    Op.TANH: np.tanh,
    Op.ASINH: np.arcsinh,
    Op.ACOSH: np.arccosh,
    Op.ATANH: np.arctanh,
    Op.ERF: _erf,
    Op.ERFC: _erfc,
}


@dataclass(frozen=True, eq=False)
class Tape:
    """`code` is int32[instructions, 3], `constants` float64, and `outputs` int32 register numbers."""

    input_names: tuple[str, ...]
    constants: np.ndarray
    code: np.ndarray
    outputs: np.ndarray

    @property
    def n_inputs(self) -> int:
        return len(self.input_names)

    @property
    def first_result(self) -> int:
        return self.n_inputs + len(self.constants)

    @property
    def n_registers(self) -> int:
        return self.first_result + len(self.code)

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        """Outputs for inputs[n_inputs], or for many points at once as inputs[n_inputs, points]."""
        return self.registers(inputs)[self.outputs]

    def registers(self, inputs: np.ndarray) -> np.ndarray:
        values = np.empty((self.n_registers, *inputs.shape[1:]))
        values[: self.n_inputs] = inputs
        values[self.n_inputs : self.first_result].T[...] = self.constants
        with np.errstate(all="ignore"):
            for function, results, operands in self._batches:
                values[results] = function(*[values[each] for each in operands])
        return values

    @cached_property
    def _batches(self) -> list[tuple[Callable[..., np.ndarray], slice, list[np.ndarray]]]:
        """Runs of one operation that do not feed each other, so that each is a single numpy call."""
        rows = self.code.tolist()
        first = self.first_result
        starts: list[int] = []
        for i, (op, a, b) in enumerate(rows):
            if not starts or op != rows[i - 1][0] or max(a, b) >= first + starts[-1]:
                starts.append(i)
        batches = []
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
            op = rows[start][0]
            columns = (1, 2) if op <= Op.NE else (1,)
            operands = [self.code[start:end, column].astype(np.intp) for column in columns]
            batches.append((FUNCTIONS[op], slice(first + start, first + end), operands))
        return batches
