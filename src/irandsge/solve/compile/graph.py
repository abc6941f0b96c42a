"""A model's arithmetic as one graph in which equal subexpressions are a single node.

Nodes are numbered as they are made, so operands always precede their results and no walk needs
recursion: a sum of thousands of terms is as safe as a short one.
"""

from collections.abc import Callable, Iterable, Sequence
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
