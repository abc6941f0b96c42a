"""Stores Dynare's mode, standard deviations and Laplace value for the three-equation model.

python -m tests.estimate.references.regenerate_laplace
"""

import shutil
import tempfile
from pathlib import Path

import numpy as np

from irandsge.base.files import write_json
from irandsge.estimate.mode import search
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import EstimationSettings
from tests.estimate.cases import MODELS, REFERENCES
from tests.estimate.dynare import dynare_order, hand_over, run_octave
from tests.estimate.three_equations import TEXT

# SIMULATED: 80 periods of `three_equations.simulated_problem`.
DATA = REFERENCES / "simulated_three_equations.csv"
SCRIPT = """
dynare model nograph nolog
found = load('model/Output/model_mode.mat');
keep('mode', found.xparam1); keep('sd', sqrt(diag(inv(found.hh))));
keep('laplace', oo_.MarginalDensity.LaplaceApproximation);
keep('height', oo_.posterior.optimization.log_density);
"""


def dynare_laplace(folder):
    """Dynare's own optimiser starts from our mode, and would move on if that were not one."""
    problem = load_problem(MODELS / "three_equations.mod", DATA)
    mode = search(problem, EstimationSettings(starts=2, tuning=0), seed=1)["mode"]
    start = "".join(f"{name}, {value!r};\n" for name, value in mode.items())
    command = "estimation(datafile='simulated.csv', mode_compute=4, mh_replic=0, plot_priors=0);"
    (folder / "model.mod").write_text(f"{TEXT}estimated_params_init;\n{start}end;\n{command}\n")
    hand_over(folder / "model.mod", shutil.copy(DATA, folder / "simulated.csv"), problem.observables)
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
