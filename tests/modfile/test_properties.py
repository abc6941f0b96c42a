import ast
import math
import operator
import re
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irandsge.errors import UserError
from irandsge.modfile.expression import FUNCTIONS, PRECEDENCE, Number, Operation, Symbol, evaluate
from irandsge.modfile.load import load_model, parse_expression
from irandsge.modfile.model import DatedShock, EstimatedParameter, Place, WrittenPrior
from irandsge.modfile.tex import equation_tex
from irandsge.modfile.write import expression_text, write_model
from tests.modfile.helpers import BASE, CASES, content, load_text

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)
TEXTS = [path.read_text() for path in sorted(CASES.glob("*.mod"))]
numbers = st.floats(-1e300, 1e300)


def operations(children):
    arities = dict.fromkeys(PRECEDENCE, 2) | {"neg": 1, "steady_state": 1} | FUNCTIONS
    names = st.sampled_from(list(PRECEDENCE)) | st.sampled_from(list(arities))
    return names.flatmap(
        lambda name: st.builds(Operation, st.just(name), st.tuples(*[children] * arities[name]))
    )


leaves = st.builds(Number, numbers.map(abs)) | st.builds(Symbol, st.sampled_from("yce"), st.integers(-3, 3))
trees = st.recursive(leaves, operations, max_leaves=12)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@seeded
@given(trees, st.sampled_from(["", "  ", "\n", " /* ; */ ", " % )\n", " // (\n"]))
def test_a_written_expression_parses_back_whatever_its_spacing(tree, gap):
    assert parse_expression(expression_text(tree).replace(" ", gap)) == tree


def python_value(node):
    """Python's grammar ranks + - * / ** and signs as Dynare's does, so its parser is a second route."""
    if isinstance(node, ast.Constant):
        return float(node.value)
    if isinstance(node, ast.UnaryOp):
        return python_value(node.operand) * (-1 if isinstance(node.op, ast.USub) else 1)
    rules = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
    return rules.get(type(node.op), math.pow)(python_value(node.left), python_value(node.right))


signed = st.tuples(st.sampled_from(["", "", "-", "+", "--"]), st.sampled_from("2357")).map("".join)
powers = signed | st.tuples(signed, signed).map("^".join)


@seeded
@given(powers, st.lists(st.tuples(st.sampled_from("+-*/"), powers).map("".join), max_size=6))
def test_unbracketed_arithmetic_agrees_with_pythons_parser(first, rest):
    text = first + "".join(rest)
    assert evaluate(parse_expression(text), {}) == python_value(
        ast.parse(text.replace("^", "**")).body[0].value
    )


priors = st.builds(
    WrittenPrior,
    st.sampled_from(["beta", "gamma", "normal", "inv_gamma", "inv_gamma2", "weibull"]),
    numbers,
    numbers | st.just(math.inf),
    st.none() | numbers,
    st.none() | numbers,
)
estimated = st.builds(
    EstimatedParameter,
    st.sampled_from(["rho", "stderr e", "corr e, u"]),
    priors,
    st.just(Place("", 0)),
    st.none() | numbers,
    st.none() | st.floats(-9, 0),
    st.none() | st.floats(0, 9),
)
dated = st.builds(DatedShock, st.sampled_from("eu"), st.integers(1, 3), st.integers(3, 5), numbers)
labels = st.text(st.sampled_from('aی %/*;"$[]()=,\\#'), min_size=1)


@settings(seeded, max_examples=50)
@given(trees, numbers, st.floats(1e-9, 9), st.floats(-1, 1), estimated, st.lists(dated, max_size=4), labels)
def test_a_written_model_loads_back(folder, tree, value, size, correlation, entry, shocks, label):
    base = load_text(folder, BASE)
    model = replace(
        base,
        variables=base.variables | {"y": replace(base.variables["y"], long_name=label)},
        equations=(replace(base.equations[0], right=tree, name=label), base.equations[1]),
        parameter_values={"rho": value, "beta": 0.5},
        initval={"c": value},
        shock_values={"stderr e": size, "stderr u": size / 3, "corr e, u": correlation},
        estimated=(entry,),
        dated_shocks=tuple(shocks),
    )
    assert content(load_text(folder, write_model(model))) == content(model)
    tex = equation_tex(model, model.equations[0])
    assert tex.count("{") == tex.count("}") and tex.count(r"\left") == tex.count(r"\right")


@pytest.mark.parametrize("path", sorted(CASES.glob("*.mod")), ids=lambda path: path.stem)
def test_each_case_is_written_stably(tmp_path, path):
    model = load_model(path)
    again = load_text(tmp_path, write_model(model))
    assert content(again) == content(model)
    assert write_model(again) == write_model(model)


@settings(seeded, max_examples=300)
@given(st.sampled_from(TEXTS), st.randoms(use_true_random=True))
def test_a_damaged_file_loads_or_gives_a_message(folder, text, random):
    """Any other exception would reach the user as a traceback."""
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(pieces))
        pieces[at : at + random.randint(0, 2)] = random.choices(pieces, k=random.randint(0, 2))
    with suppress(UserError):
        model = load_text(folder, "".join(pieces))
        assert len(model.equations) == len(model.variables)
