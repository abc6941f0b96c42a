"""Exact derivatives, by reverse accumulation on the graph."""

import math
from collections.abc import Mapping, Sequence

from irandsge.solve.compile.graph import Graph, Leaf
from irandsge.solve.compile.tape import Op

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
