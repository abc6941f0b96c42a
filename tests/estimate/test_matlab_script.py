import subprocess

import numpy as np
import openpyxl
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
    "eig([2 1; 1 2])": [[1], [3]],
    "max(abs(eig([0 -2; 2 0])))": [[2]],
    "interp1(c, r, [1.5 3 5])": [[2, 6, np.nan]],
    "detrend(r)": [[2 / 3, -4 / 3, 2 / 3]],
    "3*detrend(m, 0)": [[-7, -10], [-1, -1], [8, 11]],
    "[rem(-7, 3) nthroot(-8, 3) factorial(4) gammaln(2) dot(c, r) rank(m)]": [[-1, -2, 24, 0, 43, 2]],
    "vertcat(power(r, 2), horzcat(0, 1, not(0)))": [[1, 9, 81], [0, 1, 1]],
    "tril(m) + pinv(pinv(triu(m)))": [[2, 2], [3, 10], [6, 9]],
    "arrayfun(@(x) x + r(2), m)": [[4, 5], [6, 8], [9, 12]],
    "cellfun(@length, {'ab', c})": [[2, 3]],
    "cell2mat(arrayfun(@(x) [x; 1], r, 'UniformOutput', false))": [[1, 3, 9], [1, 1, 1]],
    "getfield(cell2struct(num2cell(c), {'a'; 'b'; 'c'}, 1), 'b')": [[2]],
    "double([isfield(struct('a', 1), 'a') isfield(setfield(struct, 'b', 1), 'a')])": [[1, 0]],
    "eval(strcat('r( ', strrep('1 + x', 'x', int2str(2)), lower(')')))": [[9]],
    "strmatch('k', {'c'; 'k1'; 'k'})": [[2], [3]],
    "find(ismember({'a', 'b', 'c'}, {'c', 'a'}))": [[1, 3]],
    "[exist('r', 'var') exist('z', 'var') isequal(c', [1 2 4]) strcmpi('a', 'A')]": [[1, 0, 1, 1]],
    "quadgk(@(x) exp(-x), 0, Inf) + quad(@(x) x.^2, 0, 3)": [[10]],
    "round(1e3*fminbnd(@(x) (x - 0.3)^2, 0, 1))": [[300]],
    "round(100*fminsearch(@(x) (x(1) - 1)^2 + (x(2) - 2*x(1))^2, [0; 0]))": [[100], [200]],
    "csvread('t.csv', 1, 0) + dlmread('t.csv', ',', 1, 1)": [[3, 4], [7, 8]],
}


def run(folder, text):
    (folder / "d.m").write_text(START + text)
    (folder / "t.csv").write_text("a,b\n1,2\n3,4\n")
    return run_script(folder / "d.m")


@pytest.mark.parametrize("formula", CASES)
def test_arithmetic_follows_matlab(formula, tmp_path):
    value = run(tmp_path, f"y = {formula};")["y"]
    np.testing.assert_allclose(value, np.array(CASES[formula], float), atol=1e-13, strict=True)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", [[1390, 1.5, np.nan], [1391, np.nan, 4]]),
        (", 'B2:C3'", [[1.5, np.nan], [np.nan, 4]]),
        (", 1, 'C:C'", [[4]]),
        (", 'second'", [[7]]),
    ],
)
def test_xlsread_gives_the_block_of_numbers(arguments, expected, tmp_path):
    book = openpyxl.Workbook()
    for row in (["year", "y", "c", "note"], [1390, 1.5, None, "a"], [1391, "-", 4, "b"], ["source"]):
        book.active.append(row)
    book.create_sheet("second")["C5"] = 7
    book.save(tmp_path / "data.xlsx")
    np.testing.assert_array_equal(run(tmp_path, f"y = xlsread('data'{arguments});")["y"], expected)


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
        ("y = csvread('t.csv');", "text or an empty cell"),
        ("y = fminsearch(@(x) -x, 1);", "finds no solution|not a finite real number"),
        ("y = fminsearch(@(x) (x(1) - x(2))^2, [0 1]);", "finds no solution"),
        ("y = quad(@(x) 1/x^2, 0, 1);", "does not converge"),
        ("t = tic; y = toc(t) > 1;", "needs numbers"),
        ("y = detrend([1; NaN; 3]);", "a series with gaps"),
        ("save t.csv c; y = csvread('t.csv', 1, 0);", "may have written"),
        pytest.param("y = " + "(" * 2000, "does more", id="deep"),
    ],
)
def test_anything_else_is_refused_by_line(code, message, tmp_path):
    with pytest.raises(UserError, match=f"line 7: .*{message}"):
        run(tmp_path, code)
