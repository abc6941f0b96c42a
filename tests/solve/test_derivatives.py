"""Exact derivatives of random expressions, against finite differences of the file reader's own evaluator."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from irandsge.modfile.expression import FUNCTIONS, evaluate
from irandsge.modfile.load import parse_expression
from irandsge.solve.compile.graph import Graph, Leaf, differentiate
from irandsge.solve.compile.lowering import Lowering

NAMES = ("x", "y", "z")
POINT = np.array([0.37, 0.61, 0.83])
# Each template maps numbers between 0 and 1 to such numbers, so any nesting stays smooth and bounded.
TEMPLATES = [
    "({0} + {1})/2",
    "(1 + {0} - {1})/2",
    "{0}*{1}",
    "{0}/(1 + {1})",
    "(0.5 + {0}/2)^(1 + {1})",
    "{0}^2",
    "1 + (-{0})",
    "exp(-{0})",
    "log(1 + {0})",
    "log10(2 + {0})",
    "sqrt(0.5 + {0}/2)",
    "-cbrt(-0.5 - {0}/2)",
    "abs({0} - 2)/2",
    "-sign({0} - 2)*{1}",
    "sin({0})",
    "cos({0})",
    "tan({0})/2",
    "asin({0}/2)",
    "acos({0}/2)/2",
    "atan({0})",
    "sinh({0})/2",
    "cosh({0})/2",
    "tanh({0})",
    "asinh({0})",
    "acosh(2 + {0})/2",
    "atanh({0}/2)",
    "erf({0})",
    "erfc({0})",
    "max({0}, {1} - 2)",
    "max({0} - 2, {1})",
    "min({0}, {1} + 2)",
    "min({0} + 2, {1})",
    "normcdf({0}, {1}, 1 + {2})",
    "normpdf({0}, {1}, 1 + {2})",
    "({0} < 2)*({0} <= 2)*({1} > -1)*({1} >= -1)*({2} != 3)*(1 - ({2} == 3))*{0}",
]


def fill(template, *operands):
    return template.format(*(f"({each})" for each in operands))


def nested(inner):
    return st.builds(fill, st.sampled_from(TEMPLATES), inner, inner, inner)


LEAVES = st.sampled_from([*NAMES, "0.25"])


def derivatives(text, point):
    """(value, gradient, Hessian) from the tapes."""
    graph = Graph()
    root = Lowering(graph, NAMES).node(parse_expression(text))
    columns = {Leaf(name): i for i, name in enumerate(NAMES)}
    gradient, hessian = np.zeros(3), np.zeros((3, 3))
    for _, i, slope in differentiate(graph, [root], columns):
        gradient[i] = graph.tape(list(columns), [slope])(point)[0]
        for _, j, curvature in differentiate(graph, [slope], columns):
            hessian[i, j] = graph.tape(list(columns), [curvature])(point)[0]
    return graph.tape(list(columns), [root])(point)[0], gradient, hessian


def assert_matches_differences(text, point):
    expression = parse_expression(text)

    def f(at):
        return evaluate(expression, dict(zip(NAMES, at.tolist(), strict=True)))

    def slope(function, at, step):
        return np.array([function(at + each) - function(at - each) for each in step * np.eye(3)]) / (2 * step)

    value, gradient, hessian = derivatives(text, point)
    assert_allclose(value, f(point), rtol=1e-12, atol=1e-15)
    assert_allclose(gradient, slope(f, point, 1e-5), atol=1e-8)
    assert_allclose(hessian, slope(lambda at: slope(f, at, 1e-4), point, 1e-4), atol=1e-6)


def test_templates_cover_every_function():
    assert [name for name in FUNCTIONS if name != "ln" and f"{name}(" not in " ".join(TEMPLATES)] == []


@pytest.mark.parametrize("template", TEMPLATES)
def test_each_operation(template):
    assert_matches_differences(fill(template, *NAMES), POINT)


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(nested(LEAVES | nested(LEAVES | nested(LEAVES))), st.tuples(*[st.floats(0.05, 0.95)] * 3))
def test_random_compositions(text, point):
    assert_matches_differences(text, np.array(point))


@pytest.mark.parametrize(("power", "slope", "curvature"), [(1, 1, 0), (2, 0, 2), (3, 0, 0)])
def test_whole_powers_are_smooth_at_zero(power, slope, curvature):
    _, gradient, hessian = derivatives("x^y", np.array([0.0, power, 0.0]))
    assert (gradient[0], hessian[0, 0]) == (slope, curvature)
