"""Runs the shipped model files, unchanged, in Dynare 5.3 and stores its numbers.

Run it from the repository's root after changing a model: python -m tests.models.make_references
"""

import shutil
import tempfile
from pathlib import Path

import numpy as np

from tests.estimate.dynare import run_octave
from tests.models.shipped import CASES, MODELS, model_file, scenarios

REFERENCES = Path(__file__).parent / "references"
PERIODS = 40

# The file's own stoch_simul lists a few variables, so it is run again for all of them.
_RUN = """
clear -global; global M_ oo_ options_
evalc("dynare {copy} noclearall nolog {switches}");
{overrides}
options_.noprint = true; options_.nodecomposition = true;
steady;
[info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, {{}});
assert(info(1) == 0);
count = M_.orig_endo_nbr;
paths = zeros({periods}, count, M_.exo_nbr);
for shock = 1:M_.exo_nbr
  for variable = 1:count
    paths(:, variable, shock) = oo_.irfs.([M_.endo_names{{variable}} '_' M_.exo_names{{shock}}]);
  end
end
keep('{copy}.irf', paths);
keep('{copy}.steady_state', oo_.steady_state(1:count));
keep('{copy}.variance', diag(oo_.var));
keep('{copy}.autocorrelation', diag(oo_.autocorr{{1}}));
"""


def run_dynare(cases, folder):
    """{(model, scenario): {quantity: array}}, with `irf` as [shock, variable, period]."""
    script = ""
    for number, (name, scenario) in enumerate(cases):
        chosen, copy = scenarios(name)[scenario], f"case{number}"
        shutil.copy(model_file(name), folder / f"{copy}.mod")
        switches = " ".join(
            f"'-D{key}=\\\"{value}\\\"'" if isinstance(value, str) else f"-D{key}={value}"
            for key, value in chosen.defines.items()
        )
        overrides = " ".join(
            f"set_param_value('{key}', {value});" for key, value in chosen.parameters.items()
        )
        script += _RUN.format(copy=copy, switches=switches, overrides=overrides, periods=PERIODS)
    kept = run_octave(folder, script, prepare_only=False)

    results = {}
    for number, case in enumerate(cases):
        prefix = f"case{number}."
        numbers = {key.removeprefix(prefix): value for key, value in kept.items() if key.startswith(prefix)}
        numbers["irf"] = numbers["irf"].reshape(-1, len(numbers["steady_state"]), PERIODS)
        numbers["std"] = np.sqrt(np.abs(numbers.pop("variance")))
        results[case] = numbers
    return results


def thinned(irf):
    """Of each response, the impact and one later period; the later ones cycle through the whole horizon."""
    responses = irf.reshape(-1, PERIODS)
    rows = np.arange(len(responses))
    return np.column_stack([responses[:, 0], responses[rows, 1 + rows % (PERIODS - 1)]])


def main():
    with tempfile.TemporaryDirectory() as folder:
        results = run_dynare(CASES, Path(folder))
    for model in MODELS:
        arrays = {
            f"{scenario}.{quantity}": thinned(values) if quantity == "irf" else values
            for (name, scenario), numbers in results.items()
            if name == model
            for quantity, values in sorted(numbers.items())
        }
        np.savez_compressed(REFERENCES / f"{model}.npz", **arrays)


if __name__ == "__main__":
    main()
