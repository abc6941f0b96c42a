"""Runs Dynare on Octave, for the stored references, the tests marked `dynare` and the benchmark."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
from scipy.io import savemat

from irandsge.data.observed.table import read_table

# In the working folder this hides Dynare's function of the same name, so that a file's estimation command
# prepares the likelihood and stops there.
_PREPARE_ONLY = """function nothing = dynare_estimation(variables, varargin)
nothing = [];
global M_ options_ oo_ estim_params_ bayestopt_ prepared
[data, info, start, ~, M_, options_, oo_, estim_params_, bayestopt_, bounds] = ...
  dynare_estimation_init(variables, M_.fname, [], M_, options_, oo_, estim_params_, bayestopt_);
prepared = struct('data', data, 'info', info, 'start', start, 'bounds', bounds, 'options', options_);
"""

_DENSITIES = """function [likelihood, prior] = densities(x)
  global M_ oo_ estim_params_ bayestopt_ prepared
  b = bayestopt_;
  prior = priordens(x, b.pshape, b.p6, b.p7, b.p3, b.p4);
  p = prepared;
  likelihood = -dsge_likelihood(x, p.data, p.info, p.options, M_, estim_params_, b, p.bounds, oo_) - prior;
end
"""

_KEEP = """function keep(name, value)
  file = fopen([name '.kept'], 'w');
  fprintf(file, '%.17g ', value);
  fclose(file);
end
"""


def run_octave(folder, script, prepare_only=True):
    """Run `script` in `folder`, where it may call densities(x) and keep(name, array); return what it kept.

    Arrays come back flat, in Octave's column order.
    """
    folder = Path(folder)
    if prepare_only:
        (folder / "dynare_estimation.m").write_text(_PREPARE_ONLY)
    for name, text in (("densities", _DENSITIES), ("keep", _KEEP), ("run_all", script)):
        (folder / f"{name}.m").write_text(text)
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    done = subprocess.run(
        ["octave-cli", "--norc", "run_all.m"],
        cwd=folder,
        env=os.environ | threads,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise RuntimeError(f"Octave failed:\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}")
    return {path.stem: np.array(path.read_text().split(), dtype=float) for path in folder.glob("*.kept")}


def is_installed():
    return shutil.which("octave-cli") is not None and shutil.which("dynare-preprocessor") is not None


def hand_over(mod, data, observables):
    """Point the file's datafile at a .mat copy of `data`, since Octave needs an extra package to read CSV."""
    values = read_table(data, observables).values
    savemat(
        mod.with_name(f"{mod.stem}_data.mat"), dict(zip(observables, values.T, strict=True)), oned_as="column"
    )
    mod.write_text(mod.read_text().replace(f"'{data.name}'", f"'{mod.stem}_data.mat'"))


def dynare_order(problem):
    """Positions in `problem.names`, in the order of Dynare's parameter vector."""

    def group(name):
        kind, *members = name.replace(",", " ").split()
        return 4 if not members else 2 * (kind == "corr") + (members[0] in problem.observables)

    return sorted(range(len(problem.names)), key=lambda i: group(problem.names[i]))


def octave_points(problem, points):
    """An Octave matrix with one column a point."""
    rows = np.atleast_2d(points)[:, dynare_order(problem)].T
    return "[" + "; ".join(" ".join(map(repr, row.tolist())) for row in rows) + "]"


def density_script(name, problem, points):
    """Keeps NAME_likelihood and NAME_prior for the file NAME.mod.

    Dynare's shortcuts are turned off: it would freeze the Kalman gain once that moves by less than 1e-6, and
    accept a numerical steady state with residuals of 6e-6.
    """
    return f"""
dynare {name} nograph nolog
global prepared
prepared.options.riccati_tol = 0;
prepared.options.solve_tolf = 1e-13; prepared.options.solve_tolx = 1e-14; prepared.options.dynatol.f = 1e-12;
points = {octave_points(problem, points)}; likelihood = []; prior = [];
for i = 1:columns(points)
  [likelihood(i), prior(i)] = densities(points(:, i));
end
keep('{name}_likelihood', likelihood); keep('{name}_prior', prior);
"""
