"""Run Dynare on model files, all in one Octave process, and compare its results with ours."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from scipy.io import loadmat

from irandsge.base.files import read_csv

TOLERANCE = 1e-8

# Each file runs as it is. Its command is then repeated at the given order from a steady state refined to
# rounding error, because Dynare's default tolerance (6e-6) would swamp the comparison.
_RUN = """
cd('{folder}'); dynare {name} nograph nolog noclearall nointeractive output=second
options_.solve_tolf = 1e-13; options_.solve_tolx = 1e-14; options_.noprint = true;
if options_.steadystate_flag == 1, options_.solve_tolf = 1e-12; end  % a solver in a file rounds more
options_.dynatol.f = 2e-10; options_.dynatol.x = 2e-10;
"""
_PERTURBATION = """
options_.order = {order}; options_.periods = 0; options_.irf = 40*({order} == 1);
options_.impulse_responses.plot_threshold = 0; options_.zero_moments_tolerance = 1e-30;
if {order} == 2, options_.hp_filter = 0; end
if ~options_.steadystate_flag && ~options_.loglinear
  for step = 1:3
    [r, J] = feval([M_.fname '.static'], oo_.steady_state, oo_.exo_steady_state, M_.params);
    oo_.steady_state = oo_.steady_state - pinv(full(J))*r;
  end
end
oo_.irfs = struct();
[~, oo_, options_, M_] = stoch_simul(M_, options_, oo_, {{}});
dr = oo_.dr; irfs = oo_.irfs; names = M_.endo_names; auxiliaries = M_.aux_vars;
means = oo_.mean; variances = diag(oo_.var); autocorrelations = diag(oo_.autocorr{{1}});
shares = []; if isfield(oo_, 'variance_decomposition'), shares = oo_.variance_decomposition; end
save('-v6', 'order{order}.mat', 'dr', 'irfs', 'names', 'auxiliaries', 'means', 'variances', ...
     'autocorrelations', 'shares');
"""
_PATH = """
evalc('perfect_foresight_solver'); path_ = oo_.endo_simul; save('-v6', 'path.mat', 'path_');
"""


@dataclass
class Job:
    """A model file alone in its folder. With no `orders` it is a perfect-foresight run."""

    path: Path
    orders: tuple = ()


def run_dynare(jobs, folder):
    script = []
    for job in jobs:
        script.append("clear all; clear global;")
        script.append(_RUN.format(folder=job.path.parent, name=job.path.stem))
        script += [_PERTURBATION.format(order=order) for order in job.orders] or [_PATH]
    (folder / "run_all.m").write_text("\n".join(script))
    done = subprocess.run(
        ["octave-cli", "run_all.m"], cwd=folder, capture_output=True, text=True, check=False
    )
    last = jobs[-1]
    finished = last.path.with_name(f"order{last.orders[-1]}.mat" if last.orders else "path.mat").exists()
    assert finished, done.stdout[-500:] + done.stderr[-1000:]


def assert_close(ours, theirs, what):
    assert_allclose(ours, theirs, rtol=TOLERANCE, atol=TOLERANCE, err_msg=what)


def _column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def assert_same_path(model, out, dynare_folder):
    theirs = loadmat(dynare_folder / "path.mat")["path_"][: len(model.variables)]
    assert_close(_column(read_csv(out / "path.csv"), "value").reshape(len(theirs), -1), theirs, "path")


def assert_same_solution(model, out, dynare_folder, order):
    """The files in `out` against Dynare's results for the same model and order."""
    theirs = loadmat(dynare_folder / f"order{order}.mat", simplify_cells=True)
    _assert_same_rules(model, out, theirs, order)
    moments = read_csv(out / "moments.csv")
    settings = json.loads((out / "solution.json").read_text())
    means = _column(moments, "mean")
    if settings["hp_filter"]:  # Dynare then gives a variable with a unit root its steady state as a mean
        means = np.where(np.isnan(means), _column(read_csv(out / "steady_state.csv"), "value"), means)
    assert_close(means, theirs["means"], "means")
    if order == 2 and settings["hp_filter"]:
        return  # Dynare has no filtered moments at order 2
    std = _column(moments, "std")
    moving = std > 1e-6
    assert_close(std**2, theirs["variances"], "variances")
    assert_close(std[moving], np.sqrt(np.atleast_1d(theirs["variances"])[moving]), "standard deviations")
    assert_close(
        _column(moments, "autocorrelation")[moving],
        np.atleast_1d(theirs["autocorrelations"])[moving],
        "autocorrelations",
    )
    if order == 1:
        responses = _column(read_csv(out / "irf.csv"), "value").reshape(len(model.shocks), len(std), -1)
        for shock, block in zip(model.shocks, responses, strict=True):
            for variable, response in zip(model.variables, block, strict=True):
                if model.shock_values.get(f"stderr {shock}"):
                    assert_close(response, theirs["irfs"][f"{variable}_{shock}"], f"{variable} to {shock}")
        if len(model.shocks) > 1:
            shares = _column(read_csv(out / "variance_decomposition.csv"), "share").reshape(len(std), -1)
            # Dynare adds 1e-14 to each shock's variance, which shows in the shares of quiet variables.
            assert_allclose(shares[moving] / 100, theirs["shares"][moving] / 100, atol=1e-6)


def _assert_same_rules(model, out, theirs, order):
    dr, names = theirs["dr"], list(np.atleast_1d(theirs["names"]))
    n, k = len(names), len(model.shocks)
    states = [_state_name(model, theirs, int(i)) for i in np.atleast_1d(dr["state_var"])]
    terms, m = [*states, *model.shocks], len(states)
    position = np.atleast_1d(dr["inv_order_var"]).astype(int) - 1

    def block(name, *shape):
        return np.reshape(dr[name], (n, *shape))[position]

    expected = {}
    for i, variable in enumerate(model.variables):
        expected[variable, "steady_state", ""] = np.atleast_1d(dr["ys"])[i]
        for term, slope in zip(terms, np.hstack([block("ghx", m)[i], block("ghu", k)[i]]), strict=True):
            expected[variable, "", term] = slope
        if order == 2:
            expected[variable, "risk_correction", ""] = block("ghs2")[i] / 2
            mixed = block("ghxu", m, k)[i]
            form = np.block([[block("ghxx", m, m)[i], mixed], [mixed.T, block("ghuu", k, k)[i]]])
            for (a, b), value in np.ndenumerate(form):
                key = (variable, *sorted([terms[a], terms[b]]))
                expected[key] = expected.get(key, 0) + value / 2
    expected = {(variable, *sorted(pair)): value for (variable, *pair), value in expected.items()}
    ours = {
        (row["variable"], *sorted([row["first"], row["second"]])): float(row["coefficient"])
        for row in read_csv(out / "decision_rules.csv")
    }
    # A state that only one program keeps must have no effect.
    keys = sorted(expected.keys() | ours.keys())
    assert_close([ours.get(key, 0) for key in keys], [expected.get(key, 0) for key in keys], "decision rules")


def _state_name(model, theirs, index):
    name = np.atleast_1d(theirs["names"])[index - 1]
    if lag := re.fullmatch(r"AUX_(ENDO|EXO)_LAG_\d+_(\d+)", name):
        auxiliary = next(each for each in np.atleast_1d(theirs["auxiliaries"]) if each["endo_index"] == index)
        declared = list(model.variables if lag[1] == "ENDO" else model.shocks)
        return f"{declared[int(auxiliary['orig_index']) - 1]}({int(auxiliary['orig_lead_lag']) - 1})"
    return f"{name}(-1)"
