"""The size of an equation's largest term, against which its residual is judged."""

from collections.abc import Sequence

from irandsge.solve.compile.graph import Graph
from irandsge.solve.compile.tape import Op


def largest_terms(graph: Graph, roots: Sequence[int]) -> list[int]:
    """A node for each root: about the size that it would have if no sum in it cancelled."""
    make, sizes = graph.apply, dict[int, int]()
    for node in graph.reachable(roots):
        op, a, b = graph.operations.get(node, (None, node, node))
        if op in (Op.ADD, Op.SUB):
            sizes[node] = make(Op.MAX, sizes[a], sizes[b])
        elif op in (Op.NEG, Op.ABS):
            sizes[node] = sizes[a]
        elif op is Op.MUL:
            sizes[node] = make(Op.MUL, sizes[a], sizes[b])
        elif op is Op.DIV:
            sizes[node] = make(Op.DIV, sizes[a], make(Op.ABS, b))
        elif op is Op.POW and graph.constants.get(b) == 2:
            sizes[node] = make(Op.MUL, sizes[a], sizes[a])
        elif op is Op.LOG:  # it hides a cancellation too: log(a/b) is log(a) - log(b)
            sizes[node] = make(Op.MAX, make(Op.ABS, node), graph.one)
        elif op in (Op.MIN, Op.MAX):
            first, second = make(Op.EQ, node, a), make(Op.NE, node, a)
            sizes[node] = make(Op.ADD, make(Op.GATE, first, sizes[a]), make(Op.GATE, second, sizes[b]))
        else:
            sizes[node] = make(Op.ABS, node)
    return [sizes[root] for root in roots]
