"""Between the expression trees of a model file and the nodes of the graph.

Their names cannot clash with a declared one: `x[-2]` is x two periods ago, `x[+1]` the forecast of x,
`e[0]` the shock e carried as a variable, and `forecast[7]` the forecast of a longer expression.
"""

import math
from collections.abc import Collection, Sequence

from irandsge.errors import UserError
from irandsge.modfile.expression import Expression, Number, Operation, Symbol
from irandsge.solve.compile.graph import Graph, Leaf
from irandsge.solve.compile.tape import SIGNS, Op

_OPERATIONS = {op.name.lower(): op for op in Op if op >= Op.NEG or op in (Op.MIN, Op.MAX)} | {
    "+": Op.ADD,
    "-": Op.SUB,
    "*": Op.MUL,
    "/": Op.DIV,
    "^": Op.POW,
    "<": Op.LT,
    "<=": Op.LE,
    "==": Op.EQ,
    "!=": Op.NE,
    "ln": Op.LOG,
}


class Lowering:
    """`dated` holds the names that move in time; `bound` gives the nodes that other names stand for."""

    def __init__(self, graph: Graph, dated: Collection[str]) -> None:
        self.graph = graph
        self.dated = set(dated)
        self.bound: dict[str, int] = {}
        # Auxiliary variables, in order of need, with the node that each equals.
        self.definitions: dict[str, int] = {}
        self._auxiliaries: dict[int, str] = {}

    def node(self, expression: Expression) -> int:
        finished: list[int] = []
        pending: list[tuple[Expression, bool]] = [(expression, False)]
        while pending:
            each, expanded = pending.pop()
            if isinstance(each, Number):
                finished.append(self.graph.constant(each.value))
            elif isinstance(each, Symbol):
                finished.append(self._symbol(each))
            elif expanded:
                start = len(finished) - len(each.args)
                finished[start:] = [self._operation(each, finished[start:])]
            else:
                pending.append((each, True))
                pending.extend((argument, False) for argument in reversed(each.args))
        return finished[0]

    def shifted(self, node: int, periods: int) -> int:
        if periods == 0:
            return node

        def move(leaf: Leaf) -> int:
            moves = leaf.name in self.dated and not leaf.steady
            return self.graph.leaf(Leaf(leaf.name, leaf.shift + periods) if moves else leaf)

        return self.graph.substitute([node], move)[0]

    def auxiliary(self, name: str, node: int) -> str:
        """The name of a variable that equals `node`: an existing one, or else a new one called `name`."""
        if node not in self._auxiliaries:
            self._auxiliaries[node] = name
            self.definitions[name] = node
            self.dated.add(name)
        return self._auxiliaries[node]

    def _symbol(self, symbol: Symbol) -> int:
        if symbol.name in self.bound:
            return self.shifted(self.bound[symbol.name], symbol.shift)
        return self.graph.leaf(Leaf(symbol.name, symbol.shift if symbol.name in self.dated else 0))

    def _operation(self, operation: Operation, args: list[int]) -> int:
        graph, name = self.graph, operation.name
        if name in _OPERATIONS:
            return graph.apply(_OPERATIONS[name], *args)
        if name in (">", ">="):
            return graph.apply(Op.LT if name == ">" else Op.LE, args[1], args[0])
        if name == "log10":
            return graph.apply(Op.DIV, graph.apply(Op.LOG, args[0]), graph.constant(math.log(10)))
        if name in ("normcdf", "normpdf"):
            return self._normal(name, args)
        if name == "steady_state":
            return graph.substitute(args, self._at_steady_state)[0]
        if name == "expectation":
            date = int(graph.constants[args[0]])
            forecast = self.auxiliary(
                f"expectation[{len(self.definitions) + 1}]", self.shifted(args[1], -date)
            )
            return graph.leaf(Leaf(forecast, date))
        raise UserError(f"the function '{name}' cannot be used in a model's equations or steady state")

    def _at_steady_state(self, leaf: Leaf) -> int:
        return self.graph.leaf(Leaf(leaf.name, 0, leaf.name in self.dated))

    def _normal(self, name: str, args: list[int]) -> int:
        make, number = self.graph.apply, self.graph.constant
        x, mean, sd = args if len(args) == 3 else (args[0], self.graph.zero, self.graph.one)
        z = make(Op.DIV, make(Op.SUB, x, mean), sd)
        if name == "normcdf":
            return make(Op.MUL, number(0.5), make(Op.ERFC, make(Op.DIV, z, number(-math.sqrt(2)))))
        bell = make(Op.EXP, make(Op.MUL, number(-0.5), make(Op.MUL, z, z)))
        return make(Op.DIV, bell, make(Op.MUL, sd, number(math.sqrt(2 * math.pi))))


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
