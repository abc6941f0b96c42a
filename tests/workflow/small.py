"""A study of two small models on simulated series: the first is estimated, the second only calibrated."""

import shutil

import numpy as np
from scipy import signal

from tests.study.fixtures import GROWTH
from tests.workflow.harness import SHORT_CHAINS, Study

CONFIG = f"""\
seed: 7
estimation: {SHORT_CHAINS}
report: {{languages: [en]}}
data:
  series:
    output: {{sources: [{{file: data/raw/accounts.csv, series: output}}]}}
    investing: {{sources: [{{file: data/raw/accounts.csv, series: investing}}]}}
    spending: {{sources: [{{file: data/raw/سهم دولت.csv, series: spending}}]}}
models:
  first:
    file: first.mod
    observables:
      output: {{series: output, variable: y}}
    priors:
      rho_a: {{family: beta, mean: 0.7, sd: 0.1}}
      stderr e_a: {{family: inv_gamma, mean: 0.02, sd: 0.05}}
  دومی:
    file: second.mod
    ratios:
      g_y: {{series: spending}}
      i_y: {{series: investing}}
    claims:
      - {{id: 1, statement: The state is small, of: steady_state, variable: g/y, below: 0.21}}
"""


def small_study(folder, environment=None):
    study = Study.create(folder, environment)
    (study.folder / "config.yaml").write_text(CONFIG, encoding="utf-8")
    for name in ("first.mod", "second.mod"):
        shutil.copy(GROWTH, study.folder / name)
    years = range(1370, 1400)
    output = np.exp(np.cumsum(np.random.default_rng(0).normal(0.02, 0.03, len(years))))
    rows = "".join(f"{year},{value:.5f},0.28\n" for year, value in zip(years, output, strict=True))
    (study.folder / "data/raw/accounts.csv").write_text("period,output,investing\n" + rows)
    (study.folder / "data/raw/سهم دولت.csv").write_text("period,spending\n1398,0.18\n1399,0.2\n")
    return study


def copy_of(study, folder):
    shutil.copytree(study.folder, folder, symlinks=True)
    return Study(folder, study.environment)


TINY_MODEL = """\
var y (long_name='Output'); varexo e; parameters rho;
rho = 0.5;
model(linear); y = rho * y(-1) + e; end;
shocks; var e; stderr 1; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 1; end;
varobs y;
estimation(datafile='ar.csv');
"""
TINY_CONFIG = f"""\
seed: 7
estimation: {SHORT_CHAINS}
report: {{languages: [en]}}
data: {{series: {{}}}}
models: {{ar: ar.mod}}
"""


def write_tiny_study(folder):
    """One autoregression on 40 SIMULATED periods: the fewest jobs that reach a posterior and a page."""
    values = signal.lfilter([1], [1, -0.7], np.random.default_rng(0).standard_normal(40))
    (folder / "ar.csv").write_text("y\n" + "".join(f"{value:.4f}\n" for value in values))
    (folder / "ar.mod").write_text(TINY_MODEL)
    (folder / "config.yaml").write_text(TINY_CONFIG)


def tiny_study(folder):
    study = Study.create(folder)
    write_tiny_study(study.folder)
    return study
