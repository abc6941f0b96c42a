import pytest

from irandsge.modfile.macro.expand import expand
from tests.modfile.helpers import BASE, load_text, message

# Dynare expands the same list in test_against_dynare.py.
EXPRESSIONS = [
    ("1 + 2*3 - 4/8", "6.5"),
    ("-2^2", "-4"),
    ("2^-1", "0.5"),
    ("1/3", "0.333333333333333"),
    ("1e-7*2", "2e-07"),
    ("10^6", "1000000"),
    ("1:2+1", "[1, 2, 3]"),
    ("6:-2.5:0", "[6, 3.5, 1]"),
    ("3:1", "[]"),
    ("[1:2]", "[[1, 2]]"),
    ('"a" + "b"', "ab"),
    ('"a" < "b"', "true"),
    ("true == 1", "false"),
    ("1 < 2 && !0 || false", "true"),
    ("2 in 1:3", "true"),
    ('"c" in ["a", "b"]', "false"),
    ("[1, 2, 3] - [2]", "[1, 3]"),
    ("[1, 2] | [3, 2]", "[1, 2, 3]"),
    ("[1, 2, 3] & [3, 1]", "[3, 1]"),
    ('[1, 2]*["a"]', "[(1, a), (2, a)]"),
    ("[1, 2]^2", "[(1, 1), (1, 2), (2, 1), (2, 2)]"),
    ("[i in 1:5 when mod(i, 2) == 0]", "[2, 4]"),
    ("[i^2 for i in 1:4 when i > 2]", "[9, 16]"),
    ("[(j, i) for (i, j) in [1]*[2, 3]]", "[(2, 1), (3, 1)]"),
    ('length("abc") + sum([1, 2])', "6"),
    ("isempty([])", "true"),
    ("isreal(true)", "false"),
    ("round(-2.5) + floor(1.7) + ceil(0.2) + trunc(-1.5) + max(1, 2)", "0"),
    ("mod(7, 3) + sqrt(4) + ln(1) + gamma(4)", "9"),
    ("normcdf(0)", "0.5"),
    ('(real) "2.5" + 1', "3.5"),
    ('(string) (3 + 4) + "x"', "7x"),
    ("(array) 5 + (array) 6", "[5, 6]"),
    ("(bool) -1.1", "true"),
    ("defined(nothing)", "false"),
]


def expanded(folder, text, **defines):
    (folder / "m.mod").write_text(text)
    return " ".join(" ".join(line.text for line in expand(folder / "m.mod", defines)[0]).split())


@pytest.mark.parametrize(("text", "result"), EXPRESSIONS)
def test_expression(tmp_path, text, result):
    assert expanded(tmp_path, f"@{{{text}}}") == result


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ('@#define v = [4, 5, 6]\n@#define s = "hello"\n@{v[2]} @{v[2:3]} @{s[2:3]}', "5 [5, 6] el"),
        ("@#define on\n@{on}", "1"),
        ("@#define f(x) = x + y\n@#define y = 1\n@#define x = 9\n@{f(2)} @{x}", "3 9"),
        ("@#define v = [1, \\\\\n 2] // two\n@{v}", "[1, 2]"),
        ("@#if 0\na\n@#elseif 2\nb\n@#elseif missing\nc\n@#else\nd\n@#endif", "b"),
        ("@#define a = false\n@# IFDEF a\nyes\n@# ENDIF\n@#ifndef a\nno\n@#endif", "yes"),
        ("@#for i in 1:2\n@#for j in 1:i\n@{i}@{j}\n@#endfor\n@#endfor", "11 21 22"),
        ('// @#error "not a directive"\n@#echo "hello"\n@#echomacrovars', '// @#error "not a directive"'),
    ],
)
def test_directive(tmp_path, text, result):
    assert expanded(tmp_path, text) == result


@pytest.mark.parametrize(
    ("given", "result"),
    [
        (2, "2"),
        (0.5, "0.5"),
        (True, "true"),
        ("1+1", "2"),
        ("peg", "peg"),
        ('"a b"', "a b"),
        ("[1,2]", "[1, 2]"),
    ],
)
def test_a_given_value_replaces_a_guarded_default(tmp_path, given, result):
    assert expanded(tmp_path, "@#ifndef x\n@#define x = 0\n@#endif\n@{x}", x=given) == result


def test_a_switch_may_be_tested_only_in_a_branch_not_taken(tmp_path):
    assert expanded(tmp_path, "a\n@#if false\n@#if inner\nb\n@#endif\n@#endif", inner=1) == "a"


def test_includes_follow_search_paths_and_windows_spelling(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "Rho.inc").write_text('rho = 0.7;\n@#include "beta.inc"')
    (tmp_path / "parts" / "beta.inc").write_text("beta = 0.1;")
    for lines in ('@#include "parts\\rho.inc"', '@#includepath "parts"\n@#include "Rho" + ".inc"'):
        model = load_text(tmp_path, BASE + lines)
        assert model.parameter_values == {"rho": 0.7, "beta": 0.1}
        assert [path.name for path in model.sources] == ["m.mod", "Rho.inc", "beta.inc"]


def test_an_error_points_into_the_included_file_and_the_loop(tmp_path):
    (tmp_path / "part.inc").write_text("// first\n@#for i in 1:2\nx@{i} = y@{i};\n@#endfor\n")
    text = 'var x1 x2 y1;\nmodel;\n@#include "part.inc"\nend;'
    assert message(tmp_path, text).startswith("part.inc, line 3: 'y2' is not declared")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@#defin x = 1", "line 1: @#defin is not a macro directive. Did you mean 'define'?"),
        ("\n@#if 1\n", "line 2: this @#if is never closed. Add @#endif."),
        ("@#endfor", "line 1: this @#endfor has no matching @#for"),
        (
            "@#for i in 1:2\n@#endif",
            "line 2: this @#endif has no matching @#if. The @#for on line 1 is still",
        ),
        ("@#if 1\n@#else\n@#else\n@#endif", "line 3: this @#else comes after the @#else"),
        ("@#if 1\n@#else if 2\n@#endif", "line 2: @#else takes no condition. Write @#elseif"),
        (
            "@#define size = 1\n@{sise}",
            "line 2: the macro variable 'sise' is not defined. Did you mean 'size'?",
        ),
        ("@#if 0\n@#elseif x\n@#endif", "line 2: the macro variable 'x' is not defined. Add @#define x"),
        ("@{lenght([1])}", "the macro function 'lenght' is not defined. Did you mean 'length'?"),
        ("@#define f(x) = x\n@{f(1, 2)}", "the macro function f takes 1 argument(s), not 2"),
        ("@{length(1)}", "the macro function length does not apply to (1)"),
        ("@{1", "line 1: this @{ is never closed"),
        ("@#define x = 'a'", "found '''. Macro strings take double quotes"),
        ("@#if x = 1\n@#endif", "expected the end of the line in this macro but found '='"),
        ('@{1 + "a"}', "the macro operator + does not apply to real and string"),
        ('@#if "a"\n@#endif', "a condition must be a boolean or a number, not the string a"),
        ("@#define v = [1]\n@{v[2]}", "index 2 is outside this array of length 1"),
        ("@#define v = 1\n@{v[1]}", "a real has no elements"),
        ('@{"a":2}', "the ends of a range must be numbers"),
        ('@{(real) "a"}', "the string a cannot be cast to real"),
        ("@#for i in 3\n@#endfor", "a loop runs over an array or a range, not a real"),
        ("@#for (i, j) in [1]\n@#endfor", "1 is not a tuple of 2 elements"),
        ('@#error "choose a regime"', "line 1: the file stops with @#error: choose a regime"),
        ('@#include "n.mod"', "line 1: the included file 'n.mod' was not found. Did you mean 'm.mod'?"),
        ('@#include "m.mod"', "line 1: 'm.mod' includes itself"),
    ],
)
def test_message(tmp_path, text, expected):
    assert expected in message(tmp_path, text)


@pytest.mark.parametrize(
    ("defines", "expected"),
    [
        ({"regim": 1}, "m.mod: the file never uses the macro variable 'regim'. Did you mean 'regime'?"),
        (
            {"regime": 1},
            "line 1: this line overwrites the value given for 'regime', so that value would have no",
        ),
        ({"regime": "[1,"}, "in the value given for 'regime', expected a value"),
    ],
)
def test_a_define_that_would_do_nothing_is_refused(tmp_path, defines, expected):
    assert expected in message(tmp_path, "@#define regime = 0\n" + BASE, defines=defines)
