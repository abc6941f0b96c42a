"""Simulates the data in this folder and stores what Dynare makes of them.

python -m tests.estimate.references.regenerate
"""

import tempfile
from pathlib import Path

import numpy as np

from irandsge.base.files import write_json
from irandsge.estimate.problem import load_problem
from tests.estimate.cases import (
    CASES,
    MODELS,
    REFERENCES,
    prior_draws,
    problem_from_text,
    write_case,
    write_data,
)
from tests.estimate.defence import simulated_problem
from tests.estimate.dynare import density_script, hand_over, run_octave


def simulate_data(folder):
    rng = np.random.default_rng(1)
    economy = problem_from_text(folder, (MODELS / "economy.mod").read_text(), np.zeros((1, 4)))
    data = economy.likelihood.simulate_forward(economy.initial, 50, rng)
    write_data(REFERENCES / "simulated_complete.csv", economy, data)
    data[np.arange(50) % 4 != 3, 0] = np.nan  # an annual series
    data[:9, 2] = data[-3:, 3] = np.nan  # a late start and an early end
    data[20] = data[31, 0] = data[[12, 13, 37], 1] = np.nan  # an empty period, and holes
    write_data(REFERENCES / "simulated_gaps.csv", economy, data)
    text = (MODELS / "trend.mod").read_text() + "estimation(datafile=none, lik_init=2);"
    trend = problem_from_text(folder, text, np.zeros((1, 2)))
    data = trend.likelihood.simulate_forward(trend.initial, 40, rng)
    data[[0, 7], 1] = np.nan
    write_data(REFERENCES / "simulated_trend.csv", trend, data)


def for_dynare(name, folder, more=""):
    problem = load_problem(write_case(name, folder, more))
    hand_over(problem.model.path, folder / problem.options.datafile, problem.observables)
    return problem


def densities(folder):
    problems = {name: for_dynare(name, folder) for name in CASES}
    points = {
        name: np.vstack([each.initial, prior_draws(each, 2, 5, 0.8)]) for name, each in problems.items()
    }
    kept = run_octave(folder, "".join(density_script(name, problems[name], points[name]) for name in CASES))
    return {
        name: {
            "points": points[name].tolist(),
            "log_likelihood": kept[f"{name}_likelihood"].tolist(),
            "log_prior": kept[f"{name}_prior"].tolist(),
        }
        for name in problems
    }


def defence(folder):
    problem = simulated_problem("mixed", 120, folder)
    (REFERENCES / "simulated_defence.csv").write_bytes((folder / "mixed.csv").read_bytes())
    hand_over(problem.model.path, folder / "mixed.csv", problem.observables)
    points = problem.calibrated + 0.1 * (prior_draws(problem, 3, 5, 0.8) - problem.calibrated)
    kept = run_octave(folder, density_script("mixed", problem, points))
    return {
        "points": points.tolist(),
        "log_likelihood": kept["mixed_likelihood"].tolist(),
        "log_prior": kept["mixed_prior"].tolist(),
    }


def smoother(name, folder):
    """At the initial values: declared variables, shocks, errors, and the decomposition of y."""
    problem = for_dynare(name, folder, ", smoother, consider_all_endogenous")
    script = f"""
dynare {name} nograph nolog
declared = M_.endo_names(1:M_.orig_endo_nbr);
pick = @(group, names) cell2mat(cellfun(@(name) group.(name)(:), names(:)', 'UniformOutput', false));
keep('variables', pick(oo_.SmoothedVariables, declared)');
keep('shocks', pick(oo_.SmoothedShocks, M_.exo_names)');
keep('errors', pick(oo_.SmoothedMeasurementErrors, {{'obs_c', 'obs_R'}})');
options_.parameter_set = 'calibration'; options_.no_graph.shock_decomposition = 1;
oo_ = shock_decomposition(M_, oo_, options_, declared, bayestopt_, estim_params_);
keep('decomposition_of_y', oo_.shock_decomposition(1, 1:end - 1, :));
"""
    kept = run_octave(folder, script, prepare_only=False)
    keys = ("variables", "shocks", "errors", "decomposition_of_y")
    return {
        key: [" ".join(f"{x:.12g}" for x in row) for row in kept[key].reshape(len(problem.data), -1)]
        for key in keys
    }


if __name__ == "__main__":
    source = {"source": "Dynare 5.3 on Octave, with simulated data; see regenerate.py"}
    with tempfile.TemporaryDirectory() as scratch:
        simulate_data(Path(scratch))
        write_json(REFERENCES / "densities.json", source | densities(Path(scratch)))
        write_json(REFERENCES / "defence.json", source | defence(Path(scratch)))
    with tempfile.TemporaryDirectory() as scratch:
        write_json(REFERENCES / "smoother.json", source | smoother("gaps", Path(scratch)))
