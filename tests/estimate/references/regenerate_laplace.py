"""Stores Dynare's mode, standard deviations and Laplace value for the three-equation model.

python -m tests.estimate.references.regenerate_laplace
"""

import tempfile
from pathlib import Path

import numpy as np

from irandsge._core.files import write_json
from irandsge.estimate.search.mode import search
from irandsge.estimate.settings import EstimationSettings
from tests.estimate.cases import REFERENCES
from tests.estimate.dynare import dynare_order, hand_over, run_octave
from tests.estimate.three_equations import TEXT, simulated_problem

SCRIPT = """
dynare model nograph nolog
found = load('model/Output/model_mode.mat');
keep('mode', found.xparam1); keep('sd', sqrt(diag(inv(found.hh))));
keep('laplace', oo_.MarginalDensity.LaplaceApproximation);
keep('height', oo_.posterior.optimization.log_density);
"""


def dynare_laplace(folder):
    """Dynare's own optimiser starts from our mode, and would move on if that were not one."""
    problem = simulated_problem(folder, 80)
    mode = search(problem, EstimationSettings(starts=2, tuning=0), seed=1)["mode"]
    start = "".join(f"{name}, {value!r};\n" for name, value in mode.items())
    options = ", mode_compute=4, mh_replic=0, plot_priors=0"
    simulated_problem(folder, 80, options, f"{TEXT}estimated_params_init;\n{start}end;\n")
    hand_over(problem.model.path, folder / "simulated.csv", problem.observables)
    kept = run_octave(folder, SCRIPT, prepare_only=False)
    ours = np.argsort(dynare_order(problem))
    return {
        "mode": kept["mode"][ours].tolist(),
        "sd": kept["sd"][ours].tolist(),
        "log_posterior": kept["height"].item(),
        "log_marginal_laplace": kept["laplace"].item(),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        source = {"source": "Dynare 5.3 on Octave, with simulated data; see regenerate_laplace.py"}
        write_json(REFERENCES / "laplace.json", source | dynare_laplace(Path(scratch)))
        (REFERENCES / "simulated_three_equations.csv").write_bytes(
            (Path(scratch) / "simulated.csv").read_bytes()
        )
