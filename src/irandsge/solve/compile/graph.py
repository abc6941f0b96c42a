"""A model's arithmetic as a graph that shares equal subexpressions, and its exact derivatives.

Nodes are numbered as they are made, so operands always precede their results and no walk needs
recursion: a sum of thousands of terms is as safe as a short one.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from irandsge.solve.compile.tape import FUNCTIONS, Op, Tape


class Leaf(NamedTuple):
    """An input. A `steady` leaf is the steady-state value of a variable or shock."""

    name: str
    shift: int = 0
    steady: bool = False

    def __str__(self) -> str:
        if self.steady:
            return f"steady_state({self.name})"
        return f"{self.name}({self.shift:+d})" if self.shift else self.name


class Graph:
    def __init__(self) -> None:
        self.operations: dict[int, tuple[Op, int, int]] = {}
        self.constants: dict[int, float] = {}
        self.leaves: dict[int, Leaf] = {}
        self._numbers: dict[object, int] = {}
        self.zero = self.constant(0.0)
        self.one = self.constant(1.0)

    def constant(self, value: float) -> int:
        node = self._numbers.setdefault(float(value), len(self._numbers))
        self.constants[node] = float(value) + 0.0
        return node

    def leaf(self, leaf: Leaf) -> int:
        node = self._numbers.setdefault(leaf, len(self._numbers))
        self.leaves[node] = leaf
        return node

    def apply(self, op: Op, a: int, b: int | None = None) -> int:
        b = a if b is None else b
        simpler = self._simplify(op, a, b)
        if simpler is not None:
            return simpler
        key = (op, b, a) if b < a and op in (Op.ADD, Op.MUL) else (op, a, b)
        node = self._numbers.setdefault(key, len(self._numbers))
        self.operations.setdefault(node, (op, a, b))
        return node

    def _simplify(self, op: Op, a: int, b: int) -> int | None:
        zero, one = self.zero, self.one
        if a in self.constants and b in self.constants:
            operands = (a, b) if op <= Op.NE else (a,)
            with np.errstate(all="ignore"):
                value = float(FUNCTIONS[op](*[self.constants[each] for each in operands]))
            # log(-1) stays an operation, so that an error message can name it.
            return self.constant(value) if np.isfinite(value) else None
        if op is Op.MUL or op is Op.GATE:
            if zero in (a, b):
                return zero
            return b if a == one else a if b == one else None
        if op is Op.ADD:
            return b if a == zero else a if b == zero else None
        if op is Op.SUB:
            return a if b == zero else self.apply(Op.NEG, b) if a == zero else None
        if op is Op.DIV:
            return a if b == one or a == zero else None
        if op is Op.POW:
            return a if b == one else one if b == zero else None
        if op is Op.NEG and a in self.operations and self.operations[a][0] is Op.NEG:
            return self.operations[a][1]
        return None

    def reachable(self, roots: Iterable[int]) -> list[int]:
        """The nodes that `roots` depend on, themselves included, operands first."""
        seen = set(roots)
        pending = list(seen)
        while pending:
            operation = self.operations.get(pending.pop())
            if operation is not None:
                for operand in operation[1:]:
                    if operand not in seen:
                        seen.add(operand)
                        pending.append(operand)
        return sorted(seen)

    def leaves_of(self, roots: Iterable[int]) -> list[Leaf]:
        return [self.leaves[node] for node in self.reachable(roots) if node in self.leaves]

    def substitute(self, roots: Sequence[int], replace: Callable[[Leaf], int]) -> list[int]:
        """Copies of `roots` with each leaf exchanged for the node that `replace` gives."""
        copies: dict[int, int] = {}
        for node in self.reachable(roots):
            if node in self.operations:
                op, a, b = self.operations[node]
                copies[node] = self.apply(op, copies[a], copies[b])
            else:
                copies[node] = replace(self.leaves[node]) if node in self.leaves else node
        return [copies[root] for root in roots]

    def tape(self, inputs: Sequence[Leaf], outputs: Sequence[int]) -> Tape:
        """Instructions are sorted by depth, then by operation, which lets numpy run them in batches."""
        nodes = self.reachable(outputs)
        constants = [node for node in nodes if node in self.constants]
        depth: dict[int, int] = {}
        for node in nodes:
            if node in self.operations:
                _, a, b = self.operations[node]
                depth[node] = 1 + max(depth.get(a, 0), depth.get(b, 0))
        steps = sorted(depth, key=lambda node: (depth[node], self.operations[node][0]))
        register = {node: i for i, node in enumerate([*map(self.leaf, inputs), *constants, *steps])}
        code = [(op, register[a], register[b]) for op, a, b in map(self.operations.__getitem__, steps)]
        return Tape(
            input_names=tuple(map(str, inputs)),
            constants=np.array([self.constants[node] for node in constants], dtype=np.float64),
            code=np.array(code, dtype=np.int32).reshape(-1, 3),
            outputs=np.array([register[node] for node in outputs], dtype=np.int32),
        )


_FLAT = frozenset({Op.LT, Op.LE, Op.EQ, Op.NE, Op.SIGN})


def differentiate(
    graph: Graph, roots: Sequence[int], columns: Mapping[Leaf, int]
) -> list[tuple[int, int, int]]:
    """(position in `roots`, column, node) of each derivative that is not zero by construction, sorted."""
    column_of = {graph.leaf(leaf): column for leaf, column in columns.items()}
    varying = set(column_of)
    for node in graph.reachable(roots):
        operation = graph.operations.get(node)
        if operation and operation[0] not in _FLAT and (operation[1] in varying or operation[2] in varying):
            varying.add(node)

    entries = []
    for row, root in enumerate(roots):
        adjoints = {root: graph.one} if root in varying else {}
        for node in reversed(graph.reachable([root])):
            adjoint = adjoints.get(node, graph.zero)
            if adjoint == graph.zero:
                continue
            if node in column_of:
                entries.append((row, column_of[node], adjoint))
                continue
            op, a, b = graph.operations[node]
            for side, operand in enumerate((a, b) if op <= Op.NE else (a,)):
                if operand in varying:
                    term = _chain(graph, node, side, adjoint)
                    adjoints[operand] = graph.apply(Op.ADD, adjoints.get(operand, graph.zero), term)
    return sorted(entries)


def _chain(graph: Graph, node: int, side: int, adjoint: int) -> int:
    """`adjoint` times the derivative of `node` in its first (0) or second (1) operand."""
    op, a, b = graph.operations[node]
    make = graph.apply
    if op is Op.ADD or (op is Op.SUB and side == 0):
        return adjoint
    if op is Op.SUB or op is Op.NEG:
        return make(Op.NEG, adjoint)
    if op is Op.GATE and side == 1:
        return make(Op.GATE, a, adjoint)
    if op is Op.MUL or op is Op.GATE:
        return make(Op.MUL, adjoint, a if side else b)
    if op is Op.DIV:
        ratio = make(Op.DIV, adjoint, b)
        return make(Op.NEG, make(Op.MUL, ratio, node)) if side else ratio
    if op is Op.POW:
        # The gates keep x^1 differentiable twice at x = 0, and 0^y differentiable in y.
        if side:
            return make(Op.MUL, adjoint, make(Op.GATE, node, make(Op.LOG, a)))
        return make(Op.MUL, adjoint, make(Op.GATE, b, make(Op.POW, a, make(Op.SUB, b, graph.one))))
    if op is Op.MIN or op is Op.MAX:
        # At a tie the second operand counts, as in Dynare.
        first = make(Op.LT, a, b) if op is Op.MIN else make(Op.LT, b, a)
        return make(Op.GATE, make(Op.SUB, graph.one, first) if side else first, adjoint)
    if op is Op.LOG:
        return make(Op.DIV, adjoint, a)
    return make(Op.MUL, adjoint, _slope(graph, op, a, node))


def _slope(graph: Graph, op: Op, x: int, y: int) -> int:
    """dy/dx for y = op(x)."""
    make, number, one = graph.apply, graph.constant, graph.one

    def square(node: int) -> int:
        return make(Op.MUL, node, node)

    def inverse_root(node: int) -> int:
        return make(Op.DIV, one, make(Op.SQRT, node))

    match op:
        case Op.EXP:
            return y
        case Op.SQRT:
            return make(Op.DIV, number(0.5), y)
        case Op.CBRT:
            return make(Op.DIV, number(1 / 3), square(y))
        case Op.ABS:
            return make(Op.SIGN, x)
        case Op.SIN:
            return make(Op.COS, x)
        case Op.COS:
            return make(Op.NEG, make(Op.SIN, x))
        case Op.TAN:
            return make(Op.ADD, one, square(y))
        case Op.ASIN:
            return inverse_root(make(Op.SUB, one, square(x)))
        case Op.ACOS:
            return make(Op.NEG, inverse_root(make(Op.SUB, one, square(x))))
        case Op.ATAN:
            return make(Op.DIV, one, make(Op.ADD, one, square(x)))
        case Op.SINH:
            return make(Op.COSH, x)
        case Op.COSH:
            return make(Op.SINH, x)
        case Op.TANH:
            return make(Op.SUB, one, square(y))
        case Op.ASINH:
            return inverse_root(make(Op.ADD, square(x), one))
        case Op.ACOSH:
            return inverse_root(make(Op.SUB, square(x), one))
        case Op.ATANH:
            return make(Op.DIV, one, make(Op.SUB, one, square(x)))
        case Op.ERF | Op.ERFC:
            height = (2 if op is Op.ERF else -2) / math.sqrt(math.pi)
            return make(Op.MUL, number(height), make(Op.EXP, make(Op.NEG, square(x))))
    raise ValueError(f"no derivative for {op.name}")
