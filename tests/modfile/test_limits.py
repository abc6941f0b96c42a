import numpy as np
import pytest
from scipy.io import savemat

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.expression import evaluate
from irandsge.modfile.matlab.data_script import read_matlab
from irandsge.modfile.tasks import read_mod_file
from irandsge.modfile.write import write_model
from tests.modfile.helpers import BASE, content, load_text, message
from tests.readers.test_oversized import BOMBS

DOUBLING = "@#define v = {}\n@#for i in 1:99\n@#define v = {}\n@#endfor"
BEYOND = {
    "file": ("%" * (limits.FILE_BYTES + 1), "larger than the limit of 10,000,000 bytes"),
    "lines": ("\n" * limits.EXPANDED_LINES, "longer than the limit of 200,000 lines"),
    "range": ("@#for i in 1:1e12\n@#endfor", "larger than the limit of 100,000 elements"),
    "output": ("@#for i in 1:999\n" + "x\n" * 999 + "@#endfor", "larger than the limit of 200,000 lines"),
    "text": ("@#for i in 1:999\n" + "x" * 99_999 + "\n@#endfor", "or 10,000,000 characters"),
    "loops": ("@#for i in 1:999\n" * 4 + "@#endfor\n" * 4, "more than 1,000,000 steps"),
    "string": (DOUBLING.format('"a"', "v + v"), "larger than the limit of 100,000 elements"),
    "array": (DOUBLING.format("1", "[v, v]"), "larger than the limit of 100,000 elements"),
    "depth of array": (DOUBLING.format("1", "[v]"), "this macro value is nested more than 40 deep"),
    "product": ("@{(1:99)^9}", "larger than the limit of 100,000 elements"),
    "recursion": ("@#define f(x) = f(x)\n@{f(1)}", "Look for a function that calls itself"),
    "conditions": ("@#if 1\n" * 999, "nested more than 40 deep"),
    "macro brackets": ("@{" + "(" * 999 + "}", "this macro is nested more than 40 deep"),
    "brackets": (BASE + "rho = " + "(" * 9999, "nested more than 100 deep"),
    "calls": (BASE + "rho = " + "1 < 1 + 2*exp(" * 999, "which is the limit"),
    "comparisons": (BASE + "rho = 1" + " < 1" * 999 + ";", "more than 200 operations deep"),
    "matlab brackets": (BASE + "x = " + "(" * 9999 + "1\nrho = x;", "taking a value from the MATLAB code"),
    "matlab blocks": (BASE + "if 1\n" * 999, "MATLAB code is nested more than 40 deep"),
    "endless loop": (
        BASE + "x = 0;\nwhile 1\nx = x + 1;\nend\nrho = x;",
        "line 7: this 'while' loop never ends",
    ),
    "loop that forgets its counter": (
        BASE + "k = 0;\nwhile k < 5\nstoch_simul;\nend",
        "limit of 100,000 turns",
    ),
    "long loop": (BASE + "x = 0;\nfor i = 1:1e6\nx = x + 1;\nend\nrho = x;", "the limit of 100,000 turns"),
    "loop over a huge range": (BASE + "for i = 1:1e12\nstoch_simul;\nend", "the limit of 100,000 turns"),
    "horizons": (
        BASE + "stoch_simul(conditional_variance_decomposition=[1:1000000000]);",
        "beyond the limit of 100,000 periods",
    ),
    "responses": (BASE + "stoch_simul(irf=1000000000);", "to 100,000, which is the limit"),
    "chains": (BASE + "estimation(mh_nblocks=1001);", "to 1,000, which is the limit"),
    "draws": (BASE + "estimation(mh_replic=1e12);", "to 100,000,000, which is the limit"),
    "lag": ("var y; model; y = y(-1001); end;", "beyond the limit of 1,000 periods"),
    "period": (BASE + "shocks; var e; periods 100001;", "a period up to the limit of 100,000"),
    "variables": ("@#for i in 0:5000\nvar y@{i};\n@#endfor", "more than the limit of 5,000 variables"),
}


@pytest.mark.parametrize("name", BEYOND)
def test_beyond_a_limit(tmp_path, name):
    text, expected = BEYOND[name]
    assert expected in message(tmp_path, text)


def test_a_loop_that_runs_out_of_turns_names_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MATLAB_TURNS", 50)
    text = BASE + "x = 0;\nwhile x >= 0\nx = x + 1;\nend\nrho = x;"
    assert "line 7: this 'while' loop goes beyond the limit of 50 turns" in message(tmp_path, text)


def test_loops_with_a_way_out_are_followed(tmp_path):
    loop = "x = 0;\nwhile true\nx = x + 1;\nif 0\nelse if 0\nend\nend\nif x > 1999, break, end\nend\n"
    (tmp_path / "count.m").write_text(f"function x = count(x)\n{loop}end\n")
    values = load_text(tmp_path, BASE + loop + "rho = x; beta = count(0);").parameter_values
    assert values == {"rho": 2000, "beta": 2000}


def test_conditions_beyond_the_limit(tmp_path):
    (tmp_path / "m.mod").write_text(
        BASE + "conditional_forecast_paths; var y; periods 1:5001; values 1; end;\n"
        "conditional_forecast(parameter_set=calibration, controlled_varexo=(e), periods=5001);"
    )
    with pytest.raises(UserError, match="more than 5,000 values, which is the limit"):
        next(read_mod_file(tmp_path / "m.mod").tasks())


def test_a_workbook_that_unpacks_beyond_the_limit(tmp_path):
    name = BOMBS["xlsx shared text"][0](tmp_path).name
    assert "which is the limit" in message(tmp_path, BASE + f"x = xlsread('{name}');\nrho = x(1);")


def test_only_the_observables_of_a_matlab_file_count_towards_the_limit(tmp_path):
    values = {"y": [1.0, 2], "c": np.zeros(limits.MATLAB_ELEMENTS + 1, dtype=np.uint8)}
    savemat(tmp_path / "d.mat", values, do_compression=True)
    assert read_matlab(tmp_path / "d.mat", ["y"]).tolist() == [[1], [2]]
    with pytest.raises(UserError, match="more than 5,000,000 numbers, which is the limit"):
        read_matlab(tmp_path / "d.mat", ["c"])


def test_a_sum_of_thousands_of_terms_is_within_them(tmp_path):
    terms = " ".join(f"{'+-'[n % 3 == 0]} {n}*rho" for n in range(1, 3000))
    model = load_text(tmp_path, BASE + f"var z; model; z = 0 {terms}; end;")
    assert evaluate(model.equations[2].right, {"rho": 1}) == sum(-n if n % 3 == 0 else n for n in range(3000))
    assert content(load_text(tmp_path, write_model(model))) == content(model)


def test_so_is_the_deepest_allowed_expression(tmp_path):
    depth = limits.EXPRESSION_NESTING - 1
    model = load_text(tmp_path, BASE + f"var z; model; z = {'abs(' * depth}y{')' * depth}; end;")
    assert evaluate(model.equations[2].right, {"y": -2}) == 2
    assert write_model(load_text(tmp_path, write_model(model))) == write_model(model)


def test_beyond_the_limit_on_tokens(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TOKENS", 1000)
    assert "longer than the limit of 1,000 words and signs" in message(tmp_path, BASE + "rho = 1;" * 300)
