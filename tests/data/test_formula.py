import math

import pytest

from irandsge.data.transform.formula import Term, evaluate, formula_names, parse_formula


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + a * 2^3", 25),
        ("-a^2", -9),
        ("(a - 1) / 4", 0.5),
        ("log(exp(a))", 3),
        ("1e-2*a", 0.03),
        ("a*.5", 1.5),
    ],
)
def test_arithmetic(text, expected):
    assert math.isclose(evaluate(parse_formula(text), {Term("a"): 3.0}), expected)


def test_names_may_be_codes_keywords_persian_or_quoted():
    text = "SP.POP.1564.TO / lambda + تولید * 'my-series'"
    assert formula_names(text) == ["SP.POP.1564.TO", "lambda", "تولید", "my-series"]


def test_shifts_add_up():
    assert parse_formula("previous(year_ago(a))").lag(4) == 5


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2",
        "a +",
        "a b",
        "open('a')",
        "a[0]",
        "a if a else a",
        "a(-1)",
        "log(a, 2)",
        "a % 2",
        "a # b",
        "2a",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="formula"):
        parse_formula(text)
