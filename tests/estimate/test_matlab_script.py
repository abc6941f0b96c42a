import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

from irandsge.errors import UserError
from irandsge.modfile.matlab.data_script import run_script

START = "clear all; clc\nc = [1; 2; 4]; r = [1, 3 9]; % it's data\nm = [1 2 % first\n 3 ...\n 5\n 6 9];\n"
CASES = {
    "100*diff(log(c))": [[100 * np.log(2)]] * 2,
    "diff(r)": [[2, 6]],
    "diff(m)": [[2, 3], [3, 4]],
    "[NaN; diff(c)]": [[np.nan], [1], [2]],
    "c(2:end)./c(1:end-1) - 1": [[1], [1]],
    "r([1; 3])": [[1, 9]],
    "r(:)": [[1], [3], [9]],
    "m(:)'": [[1, 3, 6, 2, 5, 9]],
    "m(end:-2:1, end)": [[9], [2]],
    "m(c(end) - 1, :)": [[6, 9]],
    "3*(m - mean(m))": [[-7, -10], [-1, -1], [8, 11]],
    "cumsum(r)/length(m)": [[1 / 3, 4 / 3, 13 / 3]],
    "-r.^2'": [[-1], [-9], [-81]],
    "2^-1*4 + 2^3^2": [[66]],
    "1./c": [[1], [0.5], [0.25]],
    "[1 -2 3-1 (4 - 1)]": [[1, -2, 2, 3]],
    "[r(2) - 1, 2 * 3 +4 r(1)' (5) 1. .5]": [[2, 6, 4, 1, 5, 1, 0.5]],
    "[1 : 3 -r(2)...\n-1]": [[1, 2, 3, -3, -1]],
    "[c r']": [[1, 1], [2, 3], [4, 9]],
    "(1370:.25:1370.6)'": [[1370], [1370.25], [1370.5]],
    "sqrt(abs(-r(3))) + log10(100) + exp(0)": [[6]],
    "m(2:3)": [[3, 6]],
    "m(m > 4)": [[6], [5], [9]],
    "m(1:2, :) \\ [1; 2]": [[-1], [1]],
    "inv(m(1:2, :))^2": [[31, -12], [-18, 7]],
    "[1 2; 0 1]/m(1:2, :)": [[1, 0], [3, -1]],
    "cumprod(m, 2)": [[1, 2], [3, 15], [6, 54]],
    "[max(r) min([NaN 2]) max(m)]": [[9, 2, 6, 9]],
    "max(c, 3)": [[3], [3], [4]],
    "sort(roots([1 -3 2]))": [[1], [2]],
    "reshape(m, 2, 3)": [[1, 6, 5], [3, 2, 9]],
    "[mod(-1, 3) round(-2.5) fix(-2.5) var(r) size(m)]": [[2, -3, -2, 52 / 3, 3, 2]],
    "chol([4 2; 2 2])": [[2, 1], [0, 1]],
    "find(r > 1)": [[2, 3]],
    "fzero(@(x) x - r(2), [0 10])": [[3]],
    "feval(@(a, b) a*b + r(1), 2, 3)": [[7]],
}


def run(folder, text):
    (folder / "d.m").write_text(START + text)
    return run_script(folder / "d.m")


@pytest.mark.parametrize("formula", CASES)
def test_arithmetic_follows_matlab(formula, tmp_path):
    value = run(tmp_path, f"y = {formula};")["y"]
    np.testing.assert_allclose(value, np.array(CASES[formula], float), atol=1e-13, strict=True)


@pytest.mark.dynare
def test_octave_computes_the_same(tmp_path):
    ours = run(tmp_path, "".join(f"y{i} = {formula};\n" for i, formula in enumerate(CASES)))
    command = ["octave", "--no-gui", "-q", "--eval", "source d.m; save -v6 d.mat"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    theirs = loadmat(tmp_path / "d.mat")
    for name, value in ours.items():
        np.testing.assert_allclose(value, theirs[name].astype(float), rtol=1e-14, atol=1e-13, strict=True)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("y = log(c - 3);", "not a finite real number"),
        ("y = (-c).^0.5;", "not a finite real number"),
        ("y = c./(c - 1);", "not a finite real number"),
        ("y = c/c;", r"matrix algebra. Write \./"),
        ("y = r*c;", "matrix algebra"),
        ("y = c - diff(c);", "sizes 3x1 and 2x1"),
        ("y = c - r;", "sizes 3x1 and 1x3"),
        ("y = c(0:2);", "from 1 to 3"),
        ("y = [1 2; 3];", "different lengths"),
        ("y = log(C);", "Did you mean 'c'"),
        ("clear; y = c;", "'c', which is not set"),
        ("y = [1 - 2];", "does more"),
        ("y = c//2;", "does more"),
        ("y = [1 2", "does more"),
        ("y = diff(c, 2);", "does more"),
        ("y = 1:1e12;", "the limit"),
        pytest.param("y = " + "(" * 2000, "does more", id="deep"),
    ],
)
def test_anything_else_is_refused_by_line(code, message, tmp_path):
    with pytest.raises(UserError, match=f"line 7: .*{message}"):
        run(tmp_path, code)
