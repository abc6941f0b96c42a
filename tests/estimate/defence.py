"""The defence model with measurement equations and SIMULATED data, for tests and benchmarks."""

import re
from pathlib import Path

import numpy as np

from irandsge.estimate.problem import load_problem
from tests.estimate.cases import problem_from_text, write_data

MODEL = Path(__file__).parents[2] / "workflow" / "models" / "defence" / "model.mod"


def _deviation(variable, lags=1, divisor=1):
    terms = [f"log({variable}{f'(-{lag})' if lag else ''} / steady_state({variable}))" for lag in range(lags)]
    return f"({' + '.join(terms)}) / {divisor}"


ANNUAL = {f"obs_{variable}": _deviation(variable, 4, 4) for variable in ("y", "c", "i", "gc")}
OBSERVABLES = {
    "mixed": ANNUAL | {"obs_oil": _deviation("oil"), "obs_pi": _deviation("pi", 4)},
    "complete": {
        f"obs_{variable}": _deviation(variable) for variable in ("y", "c", "i", "gc", "gk", "oil", "pi")
    },
}


def model_text(kind):
    observables = OBSERVABLES[kind]
    names = " ".join(observables)
    equations = "".join(f"{name} = {expression};\n" for name, expression in observables.items())
    text = re.sub(r"(?m)^(steady|check|stoch_simul.*);$", "", MODEL.read_text(encoding="utf-8"))
    text = text.replace("\nmodel;\n", f"\nvar {names};\nmodel;\n{equations}")
    zeros = "".join(f"{name} = 0;\n" for name in observables)
    text = text.replace("\nsteady_state_model;\n", f"\nsteady_state_model;\n{zeros}")
    return f"{text}\nvarobs {names};\nestimation(datafile='{kind}.csv', order=1);\n"


def simulated_problem(kind, periods, folder):
    """Writes KIND.mod and KIND.csv. In `mixed`, four series are annual means, seen in each fourth quarter."""
    blank = problem_from_text(folder, model_text(kind), np.zeros((1, len(OBSERVABLES[kind]))))
    data = blank.likelihood.simulate_forward(blank.calibrated, periods, np.random.default_rng(3))
    if kind == "mixed":
        data[np.arange(periods) % 4 != 3, : len(ANNUAL)] = np.nan
    write_data(folder / f"{kind}.csv", blank, data)
    return load_problem(blank.model.path.rename(folder / f"{kind}.mod"))
