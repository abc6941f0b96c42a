"""Optimal policy and forecasts against Dynare on the same files, and on the flat text that we write."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import loadmat

import irandsge
from irandsge.modfile.load import load_model
from irandsge.modfile.write import write_model
from tests.solve.dynare import _assert_same_rules, assert_close
from tests.solve.policy_models import FILES, STICKY_RULE, UTILITY, write

pytestmark = [pytest.mark.dynare, pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")]

FLAT = ("ramsey_command", "ramsey_path", "discretion", "rule")
EXAMPLES = Path(os.environ.get("DYNARE_EXAMPLES", "/usr/share/doc/dynare/examples"))
_RUN = """
clear all; clear global; cd('{folder}');
try
  dynare {name} nograph nolog noclearall nointeractive
  names = M_.endo_names; auxiliaries = M_.aux_vars; parameters = M_.params; kept = struct();
  for field = {{'dr', 'planner_objective_value', 'endo_simul', 'osr', 'forecast', 'conditional_forecast', ...
               'conditional_variance_decomposition', 'mean'}}
    if isfield(oo_, field{{1}}), kept.(field{{1}}) = oo_.(field{{1}}); end
  end
  states = []; if isfield(oo_, 'dr') && isfield(oo_.dr, 'ghx')
    states = oo_.dr.order_var(M_.nstatic + (1:M_.nspred)); end
  save('-v6', '{name}.mat', 'states', 'names', 'auxiliaries', 'parameters', 'kept');
catch problem
  file = fopen('{name}.error', 'w'); fputs(file, problem.message); fclose(file);
end
"""
# Dynare's own tolerance for a steady state would swamp the comparison.
_EXACT = "options_.solve_tolf = 1e-12; options_.solve_tolx = 1e-14;\n"


def run_all(folder, names):
    (folder / "run_all.m").write_text("".join(_RUN.format(folder=folder, name=name) for name in names))
    with (folder / "log.txt").open("w") as log:
        subprocess.run(["octave-cli", "run_all.m"], cwd=folder, stdout=log, stderr=log, check=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("policy")
    for name, text in FILES.items():
        write(folder, name, _EXACT + text)
    for name in FLAT:
        write(folder, f"flat_{name}", _EXACT + write_model(load_model(folder / f"{name}.mod")))
    run_all(folder, [*FILES, *(f"flat_{name}" for name in FLAT)])
    return folder


def dynare(folder, name):
    error = folder / f"{name}.error"
    assert not error.exists(), error.read_text()
    found = loadmat(folder / f"{name}.mat", simplify_cells=True)
    return found | found["kept"]


def ours(folder, name):
    return list(irandsge.load(folder / f"{name}.mod").run(draws=200).values())


def assert_same_rules(solution, theirs, out):
    """Those of the multipliers too."""
    solution.write(out)
    model = solution.solved.model
    assert list(theirs["names"][: len(model.variables)]) == list(model.variables)
    theirs["dr"].setdefault("state_var", theirs["states"])
    _assert_same_rules(model, out, theirs, solution.order)


def assert_same_value(table, theirs):
    value, table = theirs["planner_objective_value"], table["value"]
    conditional = value["conditional"]
    assert_close(table["unconditional"], value["unconditional"], "unconditional")
    if not isinstance(conditional, dict):
        assert_close(table["conditional"], conditional, "conditional")
        return
    assert_close(table["conditional"], conditional["steady_initial_multiplier"], "timeless")
    zero = table.get("conditional_zero_multipliers", table["conditional"])
    assert_close(zero, conditional["zero_initial_multiplier"], "from no promises")


@pytest.mark.parametrize(
    "name",
    [
        *(x for x in FILES if x.startswith(("ramsey", "discretion")) and x != "ramsey_path"),
        "flat_ramsey_command",
    ],
)
def test_rules_and_objective_under_a_planner(folder, name, tmp_path):
    theirs, (solution, *value) = dynare(folder, name), ours(folder, name)
    assert_same_rules(solution, theirs, tmp_path)
    assert name == "ramsey_linear" or solution.order == (2 if "ghs2" in theirs["dr"] else 1)
    if "planner_objective_value" in theirs:
        assert_same_value((value[0] if value else solution.planner_objective()).table, theirs)


def test_ramsey_under_perfect_foresight(folder):
    theirs, (path, value) = dynare(folder, "ramsey_path"), ours(folder, "ramsey_path")
    assert_close(path.path.to_numpy().T, theirs["endo_simul"][: len(path.variables)], "path")
    assert_same_value(value.table, theirs)


def test_the_flat_files_give_dynare_the_same_problems(folder):
    for name, key in (("ramsey_path", "endo_simul"), ("rule", "parameters")):
        assert_allclose(dynare(folder, f"flat_{name}")[key], dynare(folder, name)[key], atol=1e-4)
    flat, written = (dynare(folder, name)["dr"]["ghu"] for name in ("flat_discretion", "discretion"))
    assert_allclose(flat, written, atol=1e-5)


def test_the_rule_is_at_least_as_good_and_the_loss_is_the_same(folder):
    theirs, model = dynare(folder, "rule")["osr"], irandsge.load(folder / "rule.mod")
    rule = model.solve().rule
    assert rule.value <= theirs["objective_function"] + 1e-12
    there = model.loss_table({"dynare": theirs["optim_params"]}, rule.facts["settings"]["loss"])
    assert_close(there.table.loc["dynare", "loss"], theirs["objective_function"], "loss")


def assert_same_forecast(result, theirs, tolerance=1e-8):
    """Dynare 5.3 leaves the second period's term out of every later variance, and adds the next one."""
    for name, band in ((name, result.table[name]) for name in theirs["Mean"] if name in result.table):
        assert_close(band["mean"], theirs["Mean"][name], f"mean of {name}")
        for column, key in (("low", "HPDinf"), ("high", "HPDsup")):
            squares = (band[column] - band["mean"]).to_numpy() ** 2
            expected = squares[1:] - (squares[1] - squares[0])
            assert_allclose(
                np.sqrt(expected), np.abs(theirs[key][name] - theirs["Mean"][name])[:-1], atol=tolerance
            )


def assert_same_conditional(result, theirs):
    """Dynare simulates its conditional forecast, so even its means have a sampling error."""
    for name, band in ((name, result.table[name]) for name in result.table.columns.levels[0]):
        error = (band["high"] - band["mean"]).to_numpy() / 1.28 / np.sqrt(4000)
        assert (np.abs(band["mean"] - theirs["cond"]["Mean"][name][1:]) <= 4 * error + 1e-8).all(), name
        assert (np.abs(band[["low", "high"]].T - theirs["cond"]["ci"][name][:, 1:]) <= 8 * error + 1e-8).all(
            axis=None
        ), name


@pytest.mark.parametrize("name", ["outlook", "forecast_logs"])
def test_forecasts_after_stoch_simul(folder, name):
    theirs, (_, plain, conditional) = dynare(folder, name), ours(folder, name)
    assert_same_forecast(plain, theirs["forecast"])
    assert_same_conditional(conditional, theirs["conditional_forecast"])


def test_variance_by_horizon(folder):
    table = ours(folder, "outlook")[0].variance_by_horizon().table
    theirs = dynare(folder, "outlook")["conditional_variance_decomposition"]
    assert_close(table.to_numpy().reshape(theirs.shape) / 100, theirs, "shares")


def test_forecasts_after_estimation(folder):
    theirs, (_, plain, conditional, last) = dynare(folder, "estimated"), ours(folder, "estimated")
    assert_same_conditional(conditional, theirs["conditional_forecast"])
    assert_close(last.parameters, theirs["parameters"], "the parameters that it leaves")
    # Each program forecasts at its own mode.
    assert_same_forecast(plain, theirs["forecast"], 1e-4)


def test_welfare_is_that_of_a_recursion_in_the_model(folder):
    theirs = dynare(folder, "welfare")
    rules = theirs["dr"]
    expected = [rules["ys"][0] + rules["ghs2"][int(rules["inv_order_var"][0]) - 1] / 2, theirs["mean"][0]]
    model = irandsge.load(write(folder, "plain", STICKY_RULE))
    table = model.rank_rules({}, utility=UTILITY, discount="beta", consumption="c").table
    assert_allclose(table.loc["baseline", "welfare"], expected, atol=1e-8, rtol=0)


def test_conditional_means_are_exact_when_no_shock_is_left_to_draw(tmp_path):
    silent = "shocks; var v = 0; end;\nconditional_forecast_paths"
    texts = {
        "calibrated": FILES["outlook"].replace("corr e, v = 0.4;", "var v; stderr 0.3;"),
        "sampled": FILES["estimated"].replace("var v; stderr 0.3;", ""),
    }
    for name, text in texts.items():
        write(tmp_path, name, text.replace("conditional_forecast_paths", silent).replace("4000", "20"))
    run_all(tmp_path, texts)
    for name in texts:
        table, theirs = ours(tmp_path, name)[2].table, dynare(tmp_path, name)["conditional_forecast"]["cond"]
        for variable in ("y", "pi", "r", "a"):
            assert_close(table[variable, "mean"], theirs["Mean"][variable][1:], f"{variable} in {name}")


@pytest.mark.skipif(not (EXAMPLES / "Ramsey_Example.mod").exists(), reason="needs DYNARE_EXAMPLES")
def test_the_ramsey_examples_of_dynare(tmp_path):
    text = (EXAMPLES / "Ramsey_Example.mod").read_text()
    switches = "@#define Optimal_policy=1\n@#define Ramsey={}\n@#define Efficent_steady_state={}\n"
    body = re.sub(r"(?m)^\s*@#\s*define\s+(Ramsey|Optimal_policy)\b.*$", "", text).replace(",periods=500", "")
    files = {
        "efficient": switches.format(1, 1) + body,
        "distorted": switches.format(1, 0) + body,
        "second": switches.format(1, 0) + body.replace("order=1,irf=20", "order=2,irf=0"),
        "simple": switches.format(0, 0) + body,
    }
    for name, content in files.items():
        write(tmp_path, name, _EXACT + content)
    run_all(tmp_path, files)
    for name in ("efficient", "distorted", "second"):
        theirs, (solution, value) = dynare(tmp_path, name), ours(tmp_path, name)
        assert_same_rules(solution, theirs, tmp_path / f"out_{name}")
        assert_same_value(value.table, theirs)
    best = dynare(tmp_path, "simple")["osr"]["objective_function"]
    assert ours(tmp_path, "simple")[0].rule.value <= best * (1 + 1e-9)


@pytest.mark.skipif(not (EXAMPLES / "Ramsey_steady_file.mod").exists(), reason="needs DYNARE_EXAMPLES")
def test_the_example_with_a_steady_state_file_is_solved_without_it(tmp_path):
    name = "Ramsey_steady_file"
    text = _EXACT + (EXAMPLES / f"{name}.mod").read_text().replace(",periods=500", "")
    write(tmp_path, name, text)
    write(tmp_path, "alone", text)
    (tmp_path / f"{name}_steadystate.m").symlink_to(EXAMPLES / f"{name}_steadystate.m")
    run_all(tmp_path, [name])
    theirs, (solution, value) = dynare(tmp_path, name), ours(tmp_path, "alone")
    assert_same_rules(solution, theirs, tmp_path / "out")
    assert_same_value(value.table, theirs)
