"""Auxiliary variables that leave a model with one lead, one lag and only current shocks.

Their names cannot clash with a declared one: `x[-2]` is x two periods ago, `x[+1]` the forecast of x,
`e[0]` the shock e carried as a variable, and `forecast[7]` the forecast of a longer expression.
"""

from collections.abc import Collection, Sequence

from irandsge.solve.compile.graph import Leaf
from irandsge.solve.compile.lowering import Lowering
from irandsge.solve.compile.tape import Op


def shorten_timing(
    lowering: Lowering, residuals: Sequence[int], shocks: Collection[str], certain: bool
) -> list[int]:
    """The residuals rewritten, followed by one for each of `lowering.definitions`.

    `certain` is for perfect foresight, where x(+2) can be replaced wherever it stands. Under
    uncertainty E f(x(+2)) is not f(E x(+2)), so the whole nonlinear term becomes a variable.
    """
    graph = lowering.graph

    def carry_shock(leaf: Leaf) -> int:
        if leaf.name not in shocks or leaf.shift == 0:
            return graph.leaf(leaf)
        carrier = lowering.auxiliary(f"{leaf.name}[0]", graph.leaf(Leaf(leaf.name)))
        return graph.leaf(Leaf(carrier, leaf.shift))

    def chain(leaf: Leaf) -> int:
        step = 1 if leaf.shift > 0 else -1
        name = leaf.name
        for distance in range(1, abs(leaf.shift)):
            label = f"{leaf.name.removesuffix('[0]')}[{step * distance:+d}]"
            name = lowering.auxiliary(label, graph.leaf(Leaf(name, step)))
        return graph.leaf(Leaf(name, step) if leaf.shift else leaf)

    def shorten(nodes: Sequence[int]) -> list[int]:
        nodes = graph.substitute(nodes, carry_shock)
        return graph.substitute(nodes if certain else _forecast_long_leads(lowering, nodes), chain)

    shortened = shorten(residuals)
    while waiting := list(lowering.definitions.items())[len(shortened) - len(residuals) :]:
        for (name, _), node in zip(waiting, shorten([node for _, node in waiting]), strict=True):
            shortened.append(graph.apply(Op.SUB, graph.leaf(Leaf(name)), node))
    return shortened


def _forecast_long_leads(lowering: Lowering, roots: Sequence[int]) -> list[int]:
    """Replace each largest term g that is nonlinear in a long lead by v(+1), where v = g(-1).

    By iterated expectations this is exact inside sums, and inside products with factors known next period.
    Long leads that enter linearly stay, for a plain chain of variables to take.
    """
    graph = lowering.graph
    nodes = graph.reachable(roots)
    far = {node for node in nodes if node in graph.leaves and graph.leaves[node].shift > 1}
    linear = set()
    for node in nodes:
        if node in graph.operations:
            op, a, b = graph.operations[node]
            if a in far or b in far:
                far.add(node)
                scaled = (op is Op.MUL and not (a in far and b in far)) or (op is Op.DIV and b not in far)
                if scaled or op in (Op.ADD, Op.SUB, Op.NEG):
                    linear.add(node)

    exposed = far.intersection(roots)
    for node in reversed(nodes):
        if node in exposed and node in linear:
            exposed.update(far.intersection(graph.operations[node][1:]))

    copies: dict[int, int] = {}
    for node in sorted(exposed.difference(graph.leaves)):
        if node in linear:
            op, a, b = graph.operations[node]
            copies[node] = graph.apply(op, copies.get(a, a), copies.get(b, b))
        else:
            name = lowering.auxiliary(
                f"forecast[{len(lowering.definitions) + 1}]", lowering.shifted(node, -1)
            )
            copies[node] = graph.leaf(Leaf(name, 1))
    return [copies.get(root, root) for root in roots]
