"""Time a perfect-foresight path against Dynare, whole process for whole process, in CPU seconds.

    python benchmarks/foresight.py [--periods 600] [--growth]

The model is a ring of 33 countries and four world totals: 235 equations. Productivity falls by a fifth for
two years in every third country, and capital starts low. Dynare is tried with each of its fast solvers. Its
best time counts: one that outlasts the best so far is stopped. `--growth` also runs ten times the periods.
The exit code is 1 if the paths differ.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import PATIENCE, dynare, irandsge
from ring import ring_model
from scipy.io import loadmat

COUNTRIES = 33
# The options of `model`, and of the solver. The first are its defaults.
DYNARE_SOLVERS = [
    ("", "stack_solve_algo=0"),
    ("(bytecode)", "stack_solve_algo=0"),
    ("(block, bytecode)", "stack_solve_algo=0"),
    ("(block)", "stack_solve_algo=0"),
    ("(block)", "stack_solve_algo=1"),
    ("", "stack_solve_algo=6"),
]


def path_model(periods: int, model_options: str = "", solver_options: str = "") -> str:
    totals = {
        f"world_{name}": " + ".join(f"{name}{i}" for i in range(COUNTRIES)) for name in ("y", "c", "k", "n")
    }
    text = ring_model(7 * COUNTRIES).partition("shocks;")[0].replace("var ", f"var {' '.join(totals)} ", 1)
    sums = "".join(f"\n{name} = ({total})/{COUNTRIES};" for name, total in totals.items())
    start = " ".join(f"k{i}(0) = 15;" for i in range(COUNTRIES))
    falls = " ".join(f"var e{i}; periods 1:8; values -0.04;" for i in range(0, COUNTRIES, 3))
    return f"""{text.replace("model;", f"model{model_options};{sums}")}
histval; {start} end;
shocks; {falls} end;
perfect_foresight_setup(periods={periods});
perfect_foresight_solver({solver_options or "noprint"});
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--periods", type=int, default=600)
    parser.add_argument("--growth", action="store_true")
    options, agree, patience = parser.parse_args(), True, PATIENCE
    with tempfile.TemporaryDirectory() as name:
        folder, command = Path(name), ["solve", "ours.mod", "--out", "out", "--no-figures"]
        (folder / "ours.mod").write_text(path_model(options.periods))
        irandsge([*command, "--periods", "10"], folder)
        ours = irandsge(command, folder)
        print(f"irandsge, {options.periods} periods: {ours}", flush=True)
        path = np.loadtxt(folder / "out/path.csv", delimiter=",", skiprows=1, usecols=2)
        for number, chosen in enumerate(DYNARE_SOLVERS):
            saving = "simulated = oo_.endo_simul; save('-v6', 'path.mat', 'simulated');\n"
            (folder / f"theirs{number}.mod").write_text(path_model(options.periods, *chosen) + saving)
            theirs = dynare(f"theirs{number}", folder, patience)
            line = f"Dynare, model{chosen[0]}, {chosen[1]}: {theirs}; {theirs.times(ours)}"
            if not theirs.failure:
                patience = min(patience, int(theirs.seconds) + 1)
                gap = np.abs(loadmat(folder / "path.mat")["simulated"].ravel() - path).max()
                line, agree = f"{line}; the paths differ by {gap:.0e}", agree and gap < 1e-2
            print(line, flush=True)
        if options.growth:
            longer = irandsge([*command, "--periods", str(10 * options.periods)], folder)
            print(f"irandsge, {10 * options.periods} periods: {longer}; {longer.times(ours)}")
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
