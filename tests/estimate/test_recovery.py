"""Estimation on SIMULATED data, from model file to summary, finds the values that generated the data."""

import numpy as np

from irandsge.estimate.problem import load_problem
from irandsge.estimate.run import estimate_file
from irandsge.estimate.settings import EstimationSettings
from irandsge.files import read_csv, read_json
from tests.estimate.cases import write_data

MODEL = """
var x pi r demand cost annual_x;
varexo e_demand e_cost e_rate;
parameters kappa phi rho_demand rho_cost;
kappa = 0.15; phi = 1.8; rho_demand = 0.85; rho_cost = 0.3;
model(linear);
  x = x(+1) - (r - pi(+1)) + demand;
  pi = 0.99 * pi(+1) + kappa * x + cost;
  r = phi * pi + e_rate;
  demand = rho_demand * demand(-1) + e_demand;
  cost = rho_cost * cost(-1) + e_cost;
  annual_x = (x + x(-1) + x(-2) + x(-3)) / 4;
end;
estimated_params;
  kappa, gamma_pdf, 0.4, 0.3;
  phi, normal_pdf, 1.3, 0.5;
  rho_demand, beta_pdf, 0.5, 0.2;
  rho_cost, beta_pdf, 0.6, 0.2;
  stderr e_demand, inv_gamma_pdf, 0.001, inf;
  stderr e_cost, inv_gamma_pdf, 0.001, inf;
  stderr e_rate, inv_gamma_pdf, 0.001, inf;
end;
varobs annual_x pi r;
"""
# The shock sizes are 200 to 500 times their prior means, and output is seen only as an annual mean.
TRUTH = np.array([0.15, 1.8, 0.85, 0.3, 0.4, 0.2, 0.5])


def test_estimation_recovers_the_true_parameters(tmp_path):
    mod, data = tmp_path / "model.mod", tmp_path / "simulated.csv"
    mod.write_text(MODEL)
    data.write_text("period,annual_x,pi,r\n1990Q1,1,2,3\n1990Q2,2,1,0\n")
    problem = load_problem(mod, data)
    simulated = problem.simulate(TRUTH, 600, np.random.default_rng(0))
    simulated[np.arange(600) % 4 != 3, 0] = np.nan
    write_data(data, problem, simulated)

    settings = EstimationSettings(
        chains=2, draws=1500, warmup=100, starts=3, tuning=2000, posterior_sample=10
    )
    estimate_file(mod, data, tmp_path / "out", settings)

    rows = read_csv(tmp_path / "out" / "summary.csv")
    mean, sd = (np.array([float(row[column]) for row in rows]) for column in ("mean", "sd"))
    assert np.all(np.abs(mean - TRUTH) < 3 * sd)
    assert np.all(sd < 0.25 * TRUTH)
    assert read_json(tmp_path / "out" / "posterior.json")["converged"]
