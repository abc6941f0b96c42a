"""A small model with SIMULATED data from known parameters."""

import numpy as np

from irandsge.estimate.problem import load_problem
from tests.estimate.cases import MODELS, problem_from_text, write_data

TRUTH = np.array([0.15, 1.8, 0.85, 0.3, 0.4, 0.2, 0.5])
TEXT = (MODELS / "three_equations.mod").read_text()


def simulated_problem(folder, periods, options="", text=TEXT):
    """Writes model.mod and simulated.csv."""
    blank = problem_from_text(folder, TEXT, np.zeros((1, 3)))
    data = blank.likelihood.simulate_forward(TRUTH, periods, np.random.default_rng(0))
    data[np.arange(periods) % 4 != 3, 0] = np.nan
    write_data(folder / "simulated.csv", blank, data)
    blank.model.path.write_text(f"{text}estimation(datafile='simulated.csv'{options});\n")
    return load_problem(blank.model.path)
