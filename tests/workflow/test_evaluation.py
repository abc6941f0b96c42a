"""Fit, backtests and comparisons through the workflow, on SIMULATED series."""

import numpy as np
import pytest
from scipy import signal

import irandsge
from irandsge.base.files import read_csv, read_json
from tests.workflow.harness import SHORT_CHAINS, Study, computed, errors_in

MODEL = """\
var g (long_name='Growth', unit='points') p (long_name='Inflation', unit='points'); varexo e u;
parameters rho mu; rho = 0.5; mu = 0.02;
model; g = mu + rho * (g(-1) - mu) + e; p = 0.05 + u; end;
steady_state_model; g = mu; p = 0.05; end;
shocks; var e; stderr 0.01; var u; stderr 0.01; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 0.01, 0.02; end;
"""
CONFIG = f"""\
estimation: {SHORT_CHAINS}
backtest: {{first_origin: 1394, starts: 1, tuning: 0, draws: 200, posterior_sample: 10}}
report: {{languages: [en]}}
data:
  series:
    gdp: {{measure: flow, sources: [{{file: data/raw/levels.csv, series: gdp}}]}}
    cpi: {{measure: price, sources: [{{file: data/raw/levels.csv, series: cpi}}]}}
models:
  m:
    file: m.mod
    observables:
      growth: {{series: gdp, variable: g, growth: true}}
      inflation: {{series: cpi, variable: p, growth: true}}
    scenarios:
      noisy:
        extends: data
        observables:
          growth:
            series: gdp
            variable: g
            growth: true
            stretches: {{old: {{end: 1386, measurement_error: 0.01}}}}
      alone: {{extends: data, observables: {{inflation: false}}}}
    estimate_on_request: [noisy, alone]
    compare: noisy
    analyses: {{outlook: {{forecast: {{pool: [inflation]}}}}}}
  n:
    file: m.mod
    observables:
      prices: {{series: cpi, variable: p, growth: true}}
      output: {{series: gdp, variable: g, growth: true}}
    scenarios:
      both: {{extends: data}}
    estimate: false
    estimate_on_request: [both]
    compare: both
"""


def simulated_study(tmp_path, config):
    study = Study.create(tmp_path)
    rates = signal.lfilter([1], [1, -0.7], np.random.default_rng(0).normal(0, 0.01, (64, 2)), axis=0)
    levels = np.exp(np.cumsum(rates + [0.02, 0.05], axis=0))
    rows = "".join(f"{1380 + k // 4}Q{k % 4 + 1},{x:.6f},{y:.6f}\n" for k, (x, y) in enumerate(levels))
    (tmp_path / "data/raw/levels.csv").write_text("period,gdp,cpi\n" + rows)
    (tmp_path / "m.mod").write_text(MODEL)
    (tmp_path / "config.yaml").write_text(config)
    return study


@pytest.mark.system
def test_a_scenario_that_changes_no_data_has_the_benchmarks_of_its_parent(tmp_path):
    config = CONFIG.replace("alone: {", "tight: {extends: data, parameters: {mu: 0.03}}\n      alone: {")
    study = simulated_study(tmp_path, config.replace("[noisy, alone]", "[noisy, alone, tight]"))
    jobs = computed(study.run("results/m/tight/benchmarks.json", "results/m/alone/benchmarks.json"))
    assert {"benchmarks/m/data", "benchmarks/m/tight", "benchmarks/m/alone"} <= jobs
    files = (study.results / f"m/{name}/benchmarks.json" for name in ("data", "tight", "alone"))
    data, tight, alone = map(read_json, files)
    assert data == tight and alone["observations"] == data["observations"] / 2


@pytest.mark.system
def test_work_on_request_waits_to_be_asked_for_and_is_shown_while_it_is_current(tmp_path):
    study = simulated_study(tmp_path, CONFIG)
    page = study.results / "report/m/index.html"

    assert [job for job in study.run() if any(x in job for x in ("noisy", "backtest", "compare"))] == []
    fit = {row["name"]: float(row["log_marginal"]) for row in read_csv(study.results / "m/data/fit.csv")}
    assert irandsge.open_posterior(study.results / "m/data").fit()["log_marginal"].to_dict() == fit
    # The model takes persistent inflation for white noise.
    assert f"worse than independent autoregressions, by {fit['ar'] - fit['model']:.1f}" in page.read_text()

    assert computed(study.run("backtest")) == {"backtest/m/data"}
    assert read_csv(study.results / "m/data/backtest.csv")[0]["origin"] == "1394Q4"
    pooled = {
        x["series"] for x in read_csv(study.results / "m/data/backtest.csv") if x["outlook"] != x["model"]
    }
    assert pooled == {"cpi"}
    assert "Half the weight is on a VAR with stochastic volatility" in page.read_text()
    study.run("compare")
    ranked = read_csv(study.results / "compare.csv")
    assert {(row["name"], row["scenario"]) for row in ranked} == {
        ("m", "noisy"),
        ("n", "both"),
        ("ar", ""),
        ("bvar", ""),
        ("sv_var", ""),
    }
    assert [(row["first"], row["second"]) for row in read_csv(study.results / "m/bayes_factors.csv")] == [
        ("data", "noisy")
    ]
    assert all(name in page.read_text() for name in ("backtest_data", "posterior_noisy"))
    assert "ranking" in (study.results / "report/index.html").read_text()
    assert study.run() == {"manifest/study": True}

    study.edit("config.yaml", "end: 1386", "end: 1385")
    assert [job for job in study.run() if "noisy" in job] == []
    assert "posterior_noisy" not in page.read_text()
    assert "ranking" not in (study.results / "report/index.html").read_text()

    study.edit("config.yaml", "compare: noisy", "compare: alone")
    (error,) = errors_in(study.attempt("results/compare.csv").stdout)
    assert "m/alone and n/both are not estimated on the same data" in error
