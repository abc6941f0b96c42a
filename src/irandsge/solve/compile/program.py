"""A model compiled to tapes: its steady-state formulas, residuals and exact derivatives.

With p parameters, n variables (declared, then auxiliary) and k shocks, the model is

    E_t f(y_{t-1}, y_t, y_{t+1}, e_t) = 0,

and the 3n + k columns of its Jacobian are [y_{t-1} | y_t | y_{t+1} | e_t].
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from irandsge.base.names import kind_of, stderr_of
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Number, Operation, Symbol
from irandsge.modfile.model import Equation, Model
from irandsge.solve.compile.graph import Graph, Leaf, differentiate
from irandsge.solve.compile.lowering import Lowering, shorten_timing
from irandsge.solve.compile.tape import Op, Tape

_BOUND = re.compile(r"\s*(\w+)\s*([<>])\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")


def mcp_bound(model: Model, equation: Equation) -> Operation | None:
    """The `mcp` tag as the comparison of a variable with a number; None if there is no such tag."""
    found = _BOUND.fullmatch(equation.tags.get("mcp", ""))
    if not found or found[1] not in model.variables:
        return None
    return Operation(found[2], (Symbol(found[1]), Number(float(found[3]))))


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


# The work grows with the cube of these. A large model may have five for each declared variable.
MOST_AUXILIARIES, MOST_AUXILIARIES_IN_PATHS = 400, 2_000
_THREE_WAY = frozenset({Op.ABS, Op.SIGN, Op.EQ, Op.NE})
_KINKS = _THREE_WAY | {Op.MIN, Op.MAX, Op.LT, Op.LE}


@dataclass(frozen=True, eq=False)
class System:
    """`tape` gives the n residuals, then the Jacobian's entries at (`rows`, `columns`), sorted by row."""

    tape: Tape
    rows: np.ndarray
    columns: np.ndarray


@dataclass(frozen=True, eq=False)
class Gaps(System):
    """In place of residuals, a gap for each kink: one branch holds where it is positive, and one elsewhere.

    At a `three_way` kink, zero is a branch of its own. `owners` are equations, or names of constraints.
    """

    three_way: np.ndarray
    owners: list[int | str]


@dataclass(frozen=True, eq=False)
class Hessian:
    """`tape` gives d2 f[rows] / d z[first] d z[second], for first <= second among the Jacobian's columns."""

    tape: Tape
    rows: np.ndarray
    first: np.ndarray
    second: np.ndarray


@dataclass(frozen=True, eq=False)
class _AfterCode(Tape):
    """Passes its inputs through the model's steady-state code first."""

    model: Model

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        assert self.model.steady_function is not None
        given = dict(zip(self.input_names, inputs.tolist(), strict=True))
        try:
            found = self.model.steady_function.run(given)
        except UserError:
            if self.model.planner is None:
                raise
            # The search over a planner's instruments steps back from values without a steady state.
            return np.full(len(self.outputs), np.nan)
        return super().__call__(np.array(list((given | found).values())))


class Program:
    """Tapes are built when first asked for. Their inputs are:

    steady, assignments, auxiliary, static...:   [parameters | y | e]
    dynamic, residuals, largest_terms, hessian:  [parameters | y_{t-1} | y_t | y_{t+1} | e_t | ybar | ebar]
    """

    def __init__(self, model: Model, certain: bool = False) -> None:
        if model.planner and len(model.equations) < len(model.variables):
            cause = "a planner sets policy in this model, and this analysis needs a policy rule"
            raise UserError(cause, file=model.path, remedy="Write the rule as an equation.")
        self.model = model
        self.certain = certain
        self._graph = graph = Graph()
        lowering = Lowering(graph, [*model.variables, *model.shocks])
        for name, expression in model.local_variables.items():
            lowering.bound[name] = lowering.node(expression)
        written, static = (
            [graph.apply(Op.SUB, lowering.node(each.left), lowering.node(each.right)) for each in equations]
            for equations in (model.equations, model.static_equations)
        )
        replaced = [row for row, each in enumerate(model.equations) if "dynamic" in each.tags]
        self.static_rows = dict(zip(replaced, static, strict=True))
        self._residuals = shorten_timing(lowering, written, model.shocks, certain)
        self._definitions = lowering.definitions
        _check_auxiliaries(model, len(lowering.definitions), certain)
        self.parameters = tuple(model.parameters)
        self.variables = (*model.variables, *lowering.definitions)
        self.shocks = tuple(model.shocks)
        self.n_declared = len(model.variables)

        self._columns = [Leaf(name, shift) for shift in (-1, 0, 1) for name in self.variables]
        self._columns += map(Leaf, self.shocks)
        resting = [Leaf(name, 0, True) for name in (*self.variables, *self.shocks)]
        self._dynamic_inputs = [*map(Leaf, self.parameters), *self._columns, *resting]
        self._static_inputs = [*map(Leaf, (*self.parameters, *self.variables, *self.shocks))]

        used = set(graph.leaves_of(self._residuals))
        self.names_used = frozenset(leaf.name for leaf in used)
        # Indices of the variables that appear with a lag (the states), and with a lead.
        self.lagged = np.flatnonzero([Leaf(name, -1) in used for name in self.variables])
        self.led = np.flatnonzero([Leaf(name, 1) in used for name in self.variables])

    @cached_property
    def steady(self) -> Tape:
        """Runs steady_state_model: outputs [parameters | y], with whatever it does not set passed through."""
        tape = self._completing(dict(self._assigned))
        if self.model.steady_function is None:
            return tape
        return _AfterCode(tape.input_names, tape.constants, tape.code, tape.outputs, self.model)

    @cached_property
    def assignments(self) -> Tape:
        """The value of each line of steady_state_model, to find the one that fails."""
        return self._graph.tape(self._static_inputs, [node for _, node in self._assigned])

    @cached_property
    def auxiliary(self) -> Tape:
        """Like `steady`, but sets only the auxiliary variables, from constant declared ones."""
        return self._completing({})

    @cached_property
    def dynamic(self) -> System:
        return self._system(self._dynamic_inputs, self._residuals, self._jacobian)

    @cached_property
    def residuals(self) -> Tape:
        return self._graph.tape(self._dynamic_inputs, self._residuals)

    @cached_property
    def largest_terms(self) -> Tape:
        return self._graph.tape(self._dynamic_inputs, largest_terms(self._graph, self._residuals))

    @cached_property
    def static(self) -> System:
        """f(y, y, y, e), with STEADY_STATE(x) read as x, and its n by n Jacobian."""
        residuals, columns = self._static_residuals, {Leaf(name): i for i, name in enumerate(self.variables)}
        return self._system(self._static_inputs, residuals, differentiate(self._graph, residuals, columns))

    @cached_property
    def static_largest_terms(self) -> Tape:
        return self._graph.tape(self._static_inputs, largest_terms(self._graph, self._static_residuals))

    @cached_property
    def _static_residuals(self) -> list[int]:
        own = [self.static_rows.get(row, node) for row, node in enumerate(self._residuals)]
        return self._graph.substitute(own, lambda leaf: self._graph.leaf(Leaf(leaf.name)))

    @cached_property
    def shock_sizes(self) -> np.ndarray:
        """The standard deviations of the shocks block."""
        return np.abs([self.model.shock_values.get(stderr_of(name), 0.0) for name in self.shocks])

    @cached_property
    def hessian(self) -> Hessian:
        rows, first, second, nodes = np.array(self._second, dtype=np.int32).reshape(-1, 4).T
        return Hessian(self._graph.tape(self._dynamic_inputs, nodes.tolist()), rows, first, second)

    @cached_property
    def third_derivatives(self) -> tuple[Tape, np.ndarray]:
        """Their tape, and [entry, 4]: the equation, then three of the Jacobian's columns in rising order."""
        entries = np.array(self._once_more(self._second), dtype=np.int32).reshape(-1, 5)
        return self._graph.tape(self._dynamic_inputs, entries[:, 4].tolist()), entries[:, :4]

    @cached_property
    def _second(self) -> list[tuple[int, ...]]:
        return self._once_more(self._jacobian)

    def _once_more(self, entries: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
        """Differentiate (row, *columns, node) once more, with the columns still in rising order."""
        return [
            (*entries[i][:-1], column, node)
            for i, column, node in self._differentiate([each[-1] for each in entries])
            if entries[i][-2] <= column
        ]

    @cached_property
    def gaps(self) -> Gaps:
        """The gap of each max, min, abs, sign or comparison of variables or shocks, and of each bound."""
        graph, model = self._graph, self.model
        lowering = Lowering(graph, model.variables)
        roots: list[tuple[int | str, int]] = list(enumerate(self._residuals))
        roots += [(each.name, lowering.node(each.bind)) for each in model.constraints]
        bounds = (mcp_bound(model, each) for each in model.equations)
        roots += [(row, lowering.node(bound)) for row, bound in enumerate(bounds) if bound]
        moving, found = set(map(graph.leaf, self._columns)), dict[int, int]()
        for node in graph.reachable(root for _, root in roots):
            op, a, b = graph.operations.get(node, (None, -1, -1))
            if a in moving or b in moving:
                moving.add(node)
                if op in _KINKS:
                    sides = (b, a) if op in (Op.MIN, Op.LT) else (a, b)
                    found[node] = a if op in (Op.ABS, Op.SIGN) else graph.apply(Op.SUB, *sides)
        kinks = [(owner, x) for owner, root in roots if found for x in graph.reachable([root]) if x in found]
        gaps = [found[node] for _, node in kinks]
        system = self._system(self._dynamic_inputs, gaps, self._differentiate(gaps))
        three_way = np.array([graph.operations[node][0] in _THREE_WAY for _, node in kinks], dtype=bool)
        return Gaps(system.tape, system.rows, system.columns, three_way, [owner for owner, _ in kinks])

    def column_name(self, column: int) -> str:
        return str(self._columns[column])

    def parameter_vector(self, values: Mapping[str, float] | None = None) -> np.ndarray:
        """The values of the file, or of `values` (whose shock sizes are passed over); NaN where unset."""
        for name in values or ():
            if name not in self.model.parameters and kind_of(name) == "parameter":
                remedy = did_you_mean(name, self.parameters)
                raise UserError(f"'{name}' is not a parameter", file=self.model.path, remedy=remedy)
        merged = {**self.model.parameter_values, **(values or {})}
        return np.array([merged.get(name, np.nan) for name in self.parameters], dtype=np.float64)

    def starting_values(self) -> tuple[np.ndarray, np.ndarray]:
        """(y[n], e[k]) from initval, then endval if there is one; zero where neither speaks."""
        given = {**self.model.initval, **self.model.endval}
        return self.vectors(given)

    def vectors(self, given: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
        y = np.array([given.get(name, 0.0) for name in self.variables], dtype=np.float64)
        return y, np.array([given.get(name, 0.0) for name in self.shocks], dtype=np.float64)

    @cached_property
    def _assigned(self) -> list[tuple[str, int]]:
        lowering = Lowering(self._graph, ())
        assigned = []
        for assignment in self.model.steady_state_model:
            lowering.bound[assignment.name] = lowering.node(assignment.value)
            assigned.append((assignment.name, lowering.bound[assignment.name]))
        return assigned

    @cached_property
    def _jacobian(self) -> list[tuple[int, int, int]]:
        return self._differentiate(self._residuals)

    def _differentiate(self, roots: Sequence[int]) -> list[tuple[int, int, int]]:
        return differentiate(self._graph, roots, {leaf: i for i, leaf in enumerate(self._columns)})

    def _system(
        self, inputs: list[Leaf], residuals: list[int], entries: list[tuple[int, int, int]]
    ) -> System:
        rows, columns, nodes = np.array(entries, dtype=np.int32).reshape(-1, 3).T.copy()
        return System(self._graph.tape(inputs, [*residuals, *nodes.tolist()]), rows, columns)

    def _completing(self, known: Mapping[str, int]) -> Tape:
        graph = self._graph
        nodes = {leaf.name: known.get(leaf.name, graph.leaf(leaf)) for leaf in self._static_inputs}
        for name, definition in self._definitions.items():
            nodes[name] = graph.substitute([definition], lambda leaf: nodes[leaf.name])[0]
        return graph.tape(self._static_inputs, [nodes[name] for name in (*self.parameters, *self.variables)])


def _check_auxiliaries(model: Model, count: int, certain: bool) -> None:
    most = max(MOST_AUXILIARIES_IN_PATHS if certain else MOST_AUXILIARIES, 5 * len(model.variables))
    if count > most:
        place, method = model.equations[0].place, "a path" if certain else "perturbation"
        raise UserError(
            f"long leads and lags add {count:,} variables to this model, "
            f"and the limit for {method} is {most:,}",
            file=place.file,
            place=f"model block from line {place.line}",
            remedy="Each period beyond the first adds one. Shorten them, or use a recursion as in "
            "s = rho*s(-1) + x.",
        )


def compile_model(model: Model, certain: bool = False) -> Program:
    """Compile a model. `certain` is for perfect foresight, where long leads need no expectations."""
    return Program(model, certain)


def resting_inputs(parameters: np.ndarray, y: np.ndarray, e: np.ndarray) -> np.ndarray:
    """Inputs of the dynamic tapes when nothing moves."""
    return np.concatenate([parameters, y, y, y, e, y, e])
