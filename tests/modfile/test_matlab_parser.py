import subprocess
import sys

import pytest

from irandsge.modfile.matlab.parser import Colon, End, Field, Index, Matrix, Name, Number, Range, Text, parse
from irandsge.modfile.matlab.tokens import MatlabSyntaxError, read_line
from tests.modfile.helpers import BASE, load_text


def tree(text):
    (statement,), _ = read_line(text, 0)
    return parse(statement.tokens)


@pytest.mark.parametrize(
    ("text", "spelt_out"),
    [
        ("-a^-b^c", "-((a^(-b))^c)"),
        ("a^b'", "(a^b)'"),
        ("~a == b", "(~a) == b"),
        ("!a != b", "~a ~= b"),
        ("a < b:c + d", "a < (b:(c + d))"),
        ("a:b:c:d", "(a:b:c):d"),
        ("a || b && c | d & e", "a || (b && (c | (d & e)))"),
        ("a - b - c.\\d*e", "(a - b) - ((c.\\d)*e)"),
        ("[a -b]", "[a, (-b)]"),
        ("[a - b]", "[(a-b)]"),
        ("[a- b]", "[(a-b)]"),
        ("[a (1) f(b -c)]", "[a, 1, f((b-c))]"),
        ("[a' 'b' ~c ~= d]", "[(a'), 'b', ((~c) ~= d)]"),
        ("[a, b % note\n c ...\n d;\n]", "[a, b; c, d]"),
    ],
)
def test_precedence_and_blanks(text, spelt_out):
    assert tree(text) == tree(spelt_out)


def test_indices_fields_and_cells():
    rows = Range(Number(2), Number(1), End())
    assert tree("s.x(2:end, :)") == Index(Field(Name("s"), "x"), (rows, Colon()))
    assert tree("{'it''s' c{1}}") == Matrix(((Text("it's"), Index(Name("c"), (Number(1),), True)),), True)


@pytest.mark.parametrize(
    "text",
    ["1 +", "f(1", "f(1,)", "a b", "end", "a.", "[a(1]", "-" * 999 + "1", "a" + "'" * 999, "1" + ":1" * 999],
)
def test_bad_syntax(text):
    with pytest.raises(MatlabSyntaxError):
        tree(text)


def test_a_long_sum_is_not_nesting(tmp_path):
    assert load_text(tmp_path, BASE + "x = 0" + " + 1" * 5000 + ";\nrho = x;").parameter_values["rho"] == 5000


def test_reading_a_model_does_not_import_numpy():
    code = "import sys, irandsge.modfile.load; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
