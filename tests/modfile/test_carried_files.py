"""A flat model has every value that its MATLAB code can read, and no other."""

import base64
import io
import json

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.io import loadmat, savemat

from irandsge.estimate.identity import differences, identity
from irandsge.estimate.problem import Problem
from irandsge.modfile import prior_function, steady_function
from irandsge.modfile.load import load_model
from irandsge.modfile.write import write_model
from irandsge.results.stored_run import StoredRun

MODEL = """var y; varexo e; parameters r; r = 0.5;
model; y = r*y(-1) + 1 + e; end;
shocks; var e; stderr 1; end;
"""
HEAD = "function [ys, params, check] = s_steadystate(ys, exo, M_, options_)\nparams = M_.params; check = 0;\n"
BY_EVAL = """for i = 1:M_.param_nbr, eval([M_.param_names{i} ' = M_.params(' int2str(i) ');']); end
load values
y = yss*r;
for i = 1:M_.orig_endo_nbr, eval(['ys(' int2str(i) ') = ' M_.endo_names{i} ';']); end"""
TABLE = {31, 32, 33, 34, 35, 36}
# The code, and the numbers that it can read. Every number in the files is another.
CASES = {
    "named": ("load('values.mat', 'yss');\nif 0\n z = load('private.txt');\nend\nys = yss;", {2}),
    "used": ("load values\nys = yss;", {2}),
    "named and unused": ("load values yss secret\nys = yss;", {2}),
    "eval": (BY_EVAL, {2}),
    "eval over the parameters": (BY_EVAL.replace("M_.param_nbr", "length(M_.params)"), {2}),
    "eval of a name": ("load values\nname = 'yss';\nys = params(1)*eval(name);", {2}),
    "field": ("s = load('values');\nys = s.p.a*params(1);", {21}),
    "computed field": ("s = load('values');\nk = 'b';\nys = s.p.(k)(2);", {23}),
    "cell": ("load values\nys = c{2};", {62}),
    "shape": ("load values\nys = numel(v) + v(end);", {13}),
    "switch in the code": ("k = 2;\nif k == 1, ys = load('private.txt'); else, ys = 7; end", set()),
    "after return": ("ys = 7;\nreturn\nys = load('private.txt');", set()),
    "loaded and unused": ("z = load('private.txt');\nys = 7;", set()),
    "element": ("t = load('../table.txt');\nys = t(2, 1);", {33}),
    "column": ("t = dlmread('../table.txt', ' ', 1, 0);\nys = params(1)*mean(t(:, 2));", {34, 36}),
    "range of a workbook": ("ys = params(1)*sum(xlsread('book.xlsx', 'A1:A2'));", {41, 43}),
    "branch on a parameter": (
        "load values\nif params(1) > 0.7, ys = load('private.txt'); else, ys = yss; end",
        {2, 99},
    ),
    "load on a parameter": ("yss = 1;\nif params(1) > 0.7, load values; end\nys = yss;", {2}),
    "index from a parameter": ("load values\nys = v(round(3*params(1)));", {11, 12, 13}),
    "index from a branch": ("load values\nk = 1;\nif params(1) > 0.7, k = 3; end\nys = v(k);", {11, 12, 13}),
    "search in a loop": (
        "load values\nfor i = 1:3\n if i/3 > params(1), break, end\nend\nys = v(i);",
        {11, 12, 13},
    ),
    "index from an early return": (
        "load values\nys = v(pick(M_));\nend\nfunction k = pick(M)\nk = 1;\n"
        "if M.params(1) > 0.7, return, end\nk = 2;",
        {11, 12, 13},
    ),
    "result before a return": ("ys = load('private.txt');\nif params(1) > 0.7, return, end\nys = 7;", {99}),
    "workbook without its ending": ("t = xlsread('book');\nys = t(1, 2);", {42}),
    "try": ("try\n load values\ncatch\n yss = 1;\nend\nys = yss;", {2}),
    "global": (
        "global v\nload values\nys = params(1)*third;\nend\nfunction x = third\nglobal v\nx = v(3);",
        {13},
    ),
    "edited": ("load values\nv(1) = 5;\nys = v(2);", {11, 12, 13}),
    "helper": ("ys = fzero(@(x) gap(x, params(1)), 1);", {12}),
    "helper by name": ("ys = params(1)*fzero('gap_at_half', 1);", {12}),
    "variable named like a script": ("notes = 7;\nys = notes*params(1);", set()),
    "row from a parameter": ("ys = sum(sum(dlmread('../table.txt', ' ', round(params(1)), 0)));", TABLE),
}


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "model"
    folder.mkdir()
    cells = np.array([[61.0, 62.0]], dtype=object)
    values = {"yss": 2.0, "secret": 77.0, "v": [11.0, 12, 13], "p": {"a": 21.0, "b": [22.0, 23]}, "c": cells}
    savemat(folder / "values.mat", values)
    (folder / "private.txt").write_text("99\n")
    (tmp_path / "table.txt").write_text("31 32\n33 34\n35 36\n")
    (folder / "gap.m").write_text("function g = gap(x, r)\nload values\ng = x - r*v(2);\nend\n")
    (folder / "gap_at_half.m").write_text("function g = gap_at_half(x)\ng = gap(x, 0.5);\nend\n")
    (folder / "notes.m").write_text("salary = 88;\n")
    book = Workbook()
    for row in ([41, 42], [43, 44]):
        book.active.append(row)
    book.save(folder / "book.xlsx")
    (folder / "s.mod").write_text(MODEL)
    return folder


def numbers_in(value):
    if isinstance(value, dict):
        value = [part for name, part in value.items() if not name.startswith("__")]
    if isinstance(value, np.ndarray):
        value = value.ravel().tolist()
    if isinstance(value, list):
        return set().union(*map(numbers_in, value))
    return set() if np.isnan(value) else {value}


def carried_numbers(flat, mark):
    (line,) = (each for each in flat.splitlines() if each.startswith(mark))
    found = set()
    for name, content in json.loads(line.removeprefix(mark))[1].items():
        if name.startswith("./") and (raw := base64.b64decode(content)):
            is_mat = raw.startswith(b"MATLAB")
            found |= numbers_in(
                loadmat(io.BytesIO(raw), simplify_cells=True) if is_mat else np.loadtxt(io.BytesIO(raw))
            )
    return found


def elsewhere(folder, flat):
    file = folder.parent / "away/deep/flat.mod"
    file.parent.mkdir(parents=True)
    file.write_text(flat)
    return file


@pytest.mark.parametrize("name", CASES)
def test_only_what_the_code_can_read_is_carried(folder, name):
    code, expected = CASES[name]
    (folder / "s_steadystate.m").write_text(f"{HEAD}{code}\nend\n")
    model = load_model(folder / "s.mod")
    flat = write_model(model)
    assert carried_numbers(flat, steady_function.MARK) == expected
    assert "salary" not in flat
    copy = load_model(elsewhere(folder, flat))
    for r in (0.2, 0.5, 0.9):
        assert copy.steady_function.run({"r": r}) == model.steady_function.run({"r": r})
    assert write_model(copy) == flat


def test_the_restrictions_of_a_prior_carry_as_little(folder):
    (folder / "s.mod").write_text(MODEL + "varobs y; estimated_params; r, beta_pdf, 0.5, 0.1; end;")
    code = "function p = s_prior_restrictions(M_)\nload values\np = -v(3)*M_.params(1);\nend\n"
    (folder / "s_prior_restrictions.m").write_text(code)
    flat = write_model(load_model(folder / "s.mod", for_estimation=True))
    assert carried_numbers(flat, prior_function.MARK) == {13}
    copy = load_model(elsewhere(folder, flat), for_estimation=True)
    assert copy.prior_function.run({"r": 0.5}, ["e"], [[1]]) == -6.5


def with_whole_files(model):
    """The flat text as earlier versions wrote it."""
    code = model.steady_function
    parts = [code.name, code.sources, code.variables, code.parameters, code.shocks]
    return write_model(model).replace(code.as_comment(), steady_function.MARK + json.dumps(parts))


def test_chains_that_were_keyed_on_whole_files_are_still_of_the_same_model(folder):
    (folder / "s_steadystate.m").write_text(f"{HEAD}{CASES['named'][0]}\nend\n")
    (folder / "s.mod").write_text(MODEL + "varobs y; estimated_params; r, beta_pdf, 0.5, 0.1; end;")
    model = load_model(folder / "s.mod", for_estimation=True)
    now = identity(Problem(model, np.ones((5, 1))))
    (folder / "run.json").write_text(json.dumps(now | {"model": "other", "text": with_whole_files(model)}))
    assert differences(StoredRun.read(folder).facts, now) == []
    savemat(folder / "values.mat", {"yss": 3.0})
    changed = identity(Problem(load_model(folder / "s.mod", for_estimation=True), np.ones((5, 1))))
    assert differences(StoredRun.read(folder).facts, changed) == ["the model"]


def test_a_flat_model_with_whole_files_still_loads_and_is_written_without_them(folder):
    (folder / "s_steadystate.m").write_text(f"{HEAD}{CASES['named'][0]}\nend\n")
    model = load_model(folder / "s.mod")
    old = with_whole_files(model)
    assert {77, 99} < carried_numbers(old, steady_function.MARK)
    copy = load_model(elsewhere(folder, old))
    assert copy.steady_function.run({"r": 0.5}) == {"y": 2}
    assert write_model(copy) == write_model(model)
