"""The compiled filter for models solved in Python, against the textbook one."""

import numpy as np
import pytest

from irandsge.estimate.filter.fast_filter import fast_log_likelihood
from irandsge.estimate.filter.kalman import reference_log_likelihood
from irandsge.estimate.problem import load_problem

ERRORS = "var y; stderr 0.3; var z; stderr 0.2; corr y, z = 0.4;"


def state_space(folder, root, second="z = c + 0.5*g + 3;", errors=ERRORS):
    (folder / "d.m").write_text("y = [1; 2; 3; 4]; z = y;")
    (folder / "m.mod").write_text(f"""var y z x g c; varexo e u; parameters rho; rho = 0.6;
model; y = x + c; {second} x = {root}*x(-1) + g; g = {root}*g(-1) + e; c = rho*c(-1) + u; end;
shocks; var e; stderr 0.5; var u; stderr 1; {errors} end; varobs y z;
estimated_params; rho, beta_pdf, 0.6, 0.1; end; estimation(datafile=d, diffuse_filter);""")
    problem = load_problem(folder / "m.mod")
    return problem.state_space(problem.initial)


@pytest.mark.parametrize("presample", [0, 1, 5])
@pytest.mark.parametrize(("root", "level"), [(0.8, 0), (1, 1400)])
def test_it_agrees_with_gaps_and_correlated_errors(root, level, presample, tmp_path):
    data = np.random.default_rng(0).standard_normal((30, 2)) + np.array([level, 3])
    data[0, 0] = data[7, 1] = data[12] = np.nan
    system = state_space(tmp_path, root)
    expected = reference_log_likelihood(system, data, presample)
    assert np.isfinite(expected)
    assert fast_log_likelihood(system, data, presample) == pytest.approx(expected, abs=1e-8)


def test_an_observable_that_never_moves_has_no_density(tmp_path):
    assert fast_log_likelihood(state_space(tmp_path, 1, "z = 3;", ""), np.ones((5, 2))) == -np.inf
