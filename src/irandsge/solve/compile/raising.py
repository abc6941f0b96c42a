"""Nodes of the graph, turned back into expression trees."""

from collections.abc import Sequence

from irandsge.modfile.expression import Expression, Number, Operation, Symbol
from irandsge.solve.compile.graph import Graph
from irandsge.solve.compile.tape import SIGNS, Op


def expressions(graph: Graph, roots: Sequence[int]) -> list[Expression]:
    trees: dict[int, Expression] = {}
    for node in graph.reachable(roots):
        if node in graph.constants:
            trees[node] = Number(graph.constants[node])
        elif leaf := graph.leaves.get(node):
            symbol = Symbol(leaf.name, leaf.shift)
            trees[node] = Operation("steady_state", (symbol,)) if leaf.steady else symbol
        else:
            op, a, b = graph.operations[node]
            args = (trees[a], trees[b]) if op <= Op.NE else (trees[a],)
            trees[node] = Operation(SIGNS.get(op, op.name.lower()), args)
    return [trees[root] for root in roots]
