"""Order 3 against a closed form, against its own simulations, and against Dynare."""

import re
import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

import irandsge
from irandsge.modfile.load import load_model
from irandsge.solve.stoch_simul import stoch_simul

GROWTH = """var c k a v; varexo e u;
model;
c^(-3) = 0.95*c(+1)^(-3)*(0.3*exp(a(+1))*k^(-0.7) + 0.9);
c + k = exp(a)*k(-1)^0.3 + 0.9*k(-1); a = 0.7*a(-1) + exp(v)*e; v = 0.5*v(-1) + u;
end;
steady_state_model; a = 0; v = 0; k = (0.3/(1/0.95 - 0.9))^(1/0.7); c = k^0.3 - 0.1*k; end;
shocks; var e; stderr 0.1; var u; stderr 0.3; corr e, u = 0.2; end;
stoch_simul(order=3, pruning, irf=0);
"""


def write(folder, text):
    (folder / "m.mod").write_text(text)
    return folder / "m.mod"


@pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
def test_a_lognormal_forecast_has_its_taylor_series(tmp_path):
    # y = exp(z/2 + variance/2), with z = z(-1)/2 + e.
    text = "var y z; varexo e; model; y = exp(z(+1)); z = z(-1)/2 + e; end; initval; y = 1; end;"
    solution = irandsge.load(
        write(tmp_path, text + "shocks; var e = 0.04; end; stoch_simul(order=3);")
    ).solve()
    rule = solution.decision_rules().loc["y"]
    assert rule[["e*e*e", "z(-1)*e*e", "e*risk_correction"]].tolist() == pytest.approx([1 / 48, 1 / 32, 0.01])
    # Pruned, y - E y is 1.02 x + (x^2 - v)/2 + x^3/6, where x = z/2 has the variance v.
    v = 0.04 / 0.75 / 4
    parts = np.array([(1.02 + v / 2) ** 2 * v, v**2 / 2, v**3 / 6])
    std, autocorrelation = solution.moments().loc["y", ["std", "autocorrelation"]]
    assert [std**2, autocorrelation] == pytest.approx(
        [parts.sum(), parts @ [1 / 2, 1 / 4, 1 / 8] / parts.sum()]
    )


def test_a_response_is_the_mean_over_simulated_histories(tmp_path):
    # Capital wears out fast here, so that a short history forgets its start.
    solved = stoch_simul(
        load_model(write(tmp_path, re.sub(r"0\.9\b", "0.2", GROWTH).replace("0.1*k", "0.8*k")))
    )
    # A difference is quadratic in the shocks, so these points give its mean exactly.
    length, start = 65, 60
    draws = length**0.5 * 2**0.5 * np.eye(2 * length).reshape(-1, length, 2)
    impulse = np.zeros((length, 2))
    impulse[start, 0] = 1
    effects = [solved.simulate(x + impulse) - solved.simulate(x) for x in (*draws, *-draws)]
    np.testing.assert_allclose(solved.responses(5)[0].T, np.mean(effects, axis=0)[start:], atol=1e-9)


@pytest.mark.dynare
def test_dynare_has_the_same_pruned_path_and_variances(tmp_path):
    text = GROWTH.replace("a v;", "a v dc dk;").replace("+ u;", "+ u; dc = c - c(-1); dk = k - k(-1);")
    solved = stoch_simul(load_model(write(tmp_path, text.replace("a = 0;", "a = 0; dc = 0; dk = 0;"))))
    script = (
        "dynare m nolog; draws = reshape(2*sin(1:60), 30, 2);"
        "path_ = simult_(M_, options_, oo_.dr.ys, oo_.dr, draws*chol(M_.Sigma_e), 3);"
        "means = oo_.mean; variances = diag(oo_.var);"
        "save('-v6', 'out.mat', 'draws', 'path_', 'means', 'variances')"
    )
    subprocess.run(["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, check=False)
    theirs = loadmat(tmp_path / "out.mat")
    np.testing.assert_allclose(solved.simulate(theirs["draws"]), theirs["path_"].T[1:], atol=1e-10)
    np.testing.assert_allclose(solved.moments.mean, theirs["means"].ravel(), atol=1e-10)
    np.testing.assert_allclose(solved.moments.std**2, theirs["variances"].ravel(), rtol=1e-8)
    # Its own autocorrelations contradict its variances of the changes, so ours are held against those.
    levels, changes = theirs["variances"].ravel()[[[0, 1], [4, 5]]]
    np.testing.assert_allclose(solved.moments.autocorrelation[:2], 1 - changes / levels / 2, rtol=1e-8)
