"""The same model in other units."""

from dataclasses import replace

import numpy as np

from irandsge.modfile.expression import Number, Operation, Symbol, substituted
from irandsge.modfile.model import Assignment


class Rescaling:
    """Each variable and shock is multiplied by its entry of `factors`, and each equation by a factor too.

    Factors lie between 10^-orders and 10^orders.
    """

    def __init__(self, model, seed, orders=20):
        rng = np.random.default_rng(seed)
        self.factors = {x: 10 ** rng.uniform(-orders, orders) for x in [*model.variables, *model.shocks]}
        self.of_variables = np.array([self.factors[name] for name in model.variables])
        self._weights = {each.name: 10 ** rng.uniform(-orders, orders) for each in model.equations}
        sizes = {f"stderr {name}": factor for name, factor in self.factors.items()}
        planner, command = model.planner, model.command
        self.model = replace(
            model,
            equations=tuple(map(self._equation, model.equations)),
            binding_equations=tuple(map(self._equation, model.binding_equations)),
            local_variables={name: self._old(each) for name, each in model.local_variables.items()},
            steady_state_model=tuple(
                Assignment(x.name, times(self.factors.get(x.name, 1), self._old(x.value)), x.place)
                for x in model.steady_state_model
            ),
            initval={name: x * self.factors[name] for name, x in model.initval.items()},
            endval={name: x * self.factors[name] for name, x in model.endval.items()},
            histval={key: x * self.factors[key[0]] for key, x in model.histval.items()},
            shock_values={key: x * sizes.get(key, 1) for key, x in model.shock_values.items()},
            dated_shocks=tuple(replace(x, value=x.value * self.factors[x.shock]) for x in model.dated_shocks),
            constraints=tuple(
                replace(x, bind=self._old(x.bind), relax=x.relax and self._old(x.relax))
                for x in model.constraints
            ),
            planner=planner
            and replace(
                planner, objective=times(10 ** rng.uniform(-orders, orders), self._old(planner.objective))
            ),
            command=command
            and replace(
                command,
                paths={
                    name: {t: x * self.factors[name] for t, x in path.items()}
                    for name, path in command.paths.items()
                },
            ),
        )

    def text(self, name):
        """The old variable, as a formula in the new one."""
        return f"({name}/{self.factors[name]!r})"

    def _old(self, expression):
        def old(node):
            is_scaled = isinstance(node, Symbol) and node.name in self.factors
            return Operation("/", (node, Number(self.factors[node.name]))) if is_scaled else None

        return substituted(expression, old)

    def _equation(self, equation):
        weight = self._weights[equation.name]
        left, right = (times(weight, self._old(side)) for side in (equation.left, equation.right))
        tags = dict(equation.tags)
        if "mcp" in tags:
            name, sign, bound = tags["mcp"].split()
            tags["mcp"] = f"{name} {sign} {float(bound) * self.factors[name]!r}"
        return replace(equation, left=left, right=right, tags=tags)


def times(factor, expression):
    return Operation("*", (Number(factor), expression))
