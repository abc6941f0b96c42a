"""A formula from the settings, such as a utility function, evaluated along a path."""

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Model
from irandsge.solve.compile.graph import Graph
from irandsge.solve.compile.lowering import Lowering
from irandsge.solve.steady.steady_state import SteadyState


class PathFormula:
    """It may use parameters, `#` variables, leads and lags. STEADY_STATE(x) is the baseline's x."""

    def __init__(self, text: str, key: str, model: Model, baseline: SteadyState) -> None:
        graph = Graph()
        lowering = Lowering(graph, model.variables)
        for name, expression in model.local_variables.items():
            lowering.bound[name] = lowering.node(expression)
        place = f"its setting {key}"
        try:
            node = lowering.node(parse_expression(text))
        except UserError as error:
            raise UserError(error.cause, file=model.path, place=place, remedy=error.remedy) from None
        self._leaves = graph.leaves_of([node])
        self.names = {leaf.name for leaf in self._leaves}
        known = [*model.variables, *model.parameters]
        for name in sorted(self.names.difference(known)):
            cause = f"'{name}' is neither a variable nor a parameter"
            raise UserError(cause, file=model.path, place=place, remedy=did_you_mean(name, known))
        self._tape = graph.tape(self._leaves, [node])
        self._baseline = baseline

    def along(self, path: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        """Values in periods 1 to T of path[T + 2, n], and last at its terminal steady state."""
        baseline, last = self._baseline, len(path) - 1
        named = dict(zip(baseline.parameters, parameters, strict=True))
        inputs = np.empty((len(self._leaves), last))
        for row, leaf in zip(inputs, self._leaves, strict=True):
            if leaf.name in named:
                row[:] = named[leaf.name]
            elif leaf.steady:
                row[:] = baseline.values[baseline.variables.index(leaf.name)]
            else:
                dates = np.append(np.clip(np.arange(1, last) + leaf.shift, 0, last), last)
                row[:] = path[dates, baseline.variables.index(leaf.name)]
        return self._tape(inputs)[0]

    def at_rest(self, values: np.ndarray, parameters: np.ndarray) -> float:
        return float(self.along(np.vstack([values, values]), parameters)[0])
