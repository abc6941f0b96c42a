"""Expression trees of a model file, turned into nodes of the graph."""

import math
from collections.abc import Collection

from irandsge.errors import UserError
from irandsge.modfile.expression import Expression, Number, Operation, Symbol
from irandsge.solve.compile.graph import Graph, Leaf
from irandsge.solve.compile.tape import Op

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
