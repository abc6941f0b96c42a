"""Estimation problems on SIMULATED data, shared by the tests and the script that stores Dynare's numbers."""

from pathlib import Path

import numpy as np

from irandsge.base.files import write_csv
from irandsge.estimate.problem import Problem, load_problem
from irandsge.modfile.load import load_model

MODELS = Path(__file__).parent / "models"
REFERENCES = Path(__file__).parent / "references"

# name: (model, macro lines, data, options of the estimation command)
CASES = {
    "gaps": ("economy", "", "simulated_gaps", ""),
    "complete": ("economy", "", "simulated_complete", ""),
    "numerical": ("economy", "@#define NUMERICAL = 1\n", "simulated_gaps", ""),
    "window": ("economy", "", "simulated_gaps", ", first_obs=3, nobs=41, presample=6"),
    "loglinear": ("economy", "", "simulated_gaps", ", loglinear"),
    "wide_start": ("economy", "", "simulated_gaps", ", lik_init=2, presample=2"),
    "wide_logs": ("economy", "", "simulated_complete", ", lik_init=2, loglinear"),
    "demeaned": ("trend", "", "simulated_trend", ", lik_init=2, prefilter=1"),
    "unit_root": ("trend", "", "simulated_trend", ", lik_init=2"),
}


def write_case(name, folder, more=""):
    """The case's model file, ending in its estimation command, beside its data."""
    model, macros, data, options = CASES[name]
    (folder / f"{data}.csv").write_bytes((REFERENCES / f"{data}.csv").read_bytes())
    command = f"estimation(datafile='{data}.csv', order=1, mode_compute=0, plot_priors=0{options}{more});\n"
    path = folder / f"{name}.mod"
    path.write_text(macros + (MODELS / f"{model}.mod").read_text() + command)
    return path


def load_case(name, folder):
    return load_problem(write_case(name, folder))


def prior_draws(problem, count, seed, central=1.0):
    """Draws from the `central` share of each prior."""
    quantiles = 0.5 + central * (np.random.default_rng(seed).random((len(problem.names), count)) - 0.5)
    return np.column_stack([prior.ppf(row) for prior, row in zip(problem.priors, quantiles, strict=True)])


def write_data(path, problem, data):
    """Quarters from 1990, in a form that Dynare reads too."""
    rows = [
        [f"{1990 + t // 4}Q{t % 4 + 1}", *("NaN" if np.isnan(x) else f"{x:.10g}" for x in row)]
        for t, row in enumerate(data)
    ]
    write_csv(path, ["period", *problem.observables], rows)


def problem_from_text(folder, text, data):
    path = folder / "model.mod"
    path.write_text(text)
    return Problem(load_model(path, for_estimation=True), np.array(data, dtype=float))
