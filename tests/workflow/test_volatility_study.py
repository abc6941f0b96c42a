"""Changing volatility from the config to the report and the backtest, on SIMULATED series."""

import numpy as np
import pytest

from irandsge.base.files import read_csv
from tests.workflow.harness import SHORT_CHAINS, Study
from tests.workflow.test_evaluation import MODEL

CONFIG = f"""\
estimation: {SHORT_CHAINS}
backtest: {{first_origin: 1394, starts: 1, tuning: 0, draws: 200, posterior_sample: 10, horizons: [1]}}
data:
  series:
    gdp: {{measure: flow, sources: [{{file: data/raw/levels.csv, series: gdp}}]}}
    cpi: {{measure: price, sources: [{{file: data/raw/levels.csv, series: cpi}}]}}
models:
  m:
    file: m.mod
    labels: {{crisis: بحران}}
    observables:
      growth: {{series: gdp, variable: g, growth: true}}
      inflation: {{series: cpi, variable: p, growth: true}}
    volatility:
      crisis: {{shocks: u, means: u, needs: inflation}}
    scenarios:
      constant: {{extends: data, volatility: false}}
    estimate: [data, constant]
"""


def study_with(folder, config):
    """Inflation is turbulent in 1384 and 1385, and from 1393 on."""
    study, years = Study.create(folder), 1380 + np.arange(64) // 4
    rates = np.random.default_rng(0).normal(0, [0.01, 0.002], (64, 2))
    turbulent = np.isin(years, (1384, 1385)) | (years >= 1393)
    rates[turbulent, 1] = 0.01 + 0.025 * (-1) ** np.arange(turbulent.sum())
    levels = np.exp(np.cumsum(rates + [0.02, 0.047], axis=0))
    rows = "".join(f"{years[k]}Q{k % 4 + 1},{x:.6f},{y:.6f}\n" for k, (x, y) in enumerate(levels))
    (folder / "data/raw/levels.csv").write_text("period,gdp,cpi\n" + rows)
    (folder / "m.mod").write_text(MODEL)
    (folder / "config.yaml").write_text(config, encoding="utf-8")
    return study


@pytest.mark.system
def test_the_regimes_reach_the_fit_the_bands_the_backtest_and_both_reports(tmp_path):
    study = study_with(tmp_path, CONFIG)
    study.run("all", "backtest")

    def both(file, read):
        return [read(read_csv(study.results / "m" / name / file)) for name in ("data", "constant")]

    switching, constant = both("fit.csv", lambda rows: float(rows[0]["log_marginal"]))
    assert switching > constant + 20
    switching, constant = both(
        "forecast.csv",
        lambda rows: next(float(x["high"]) / float(x["low"]) for x in rows if x["series"] == "cpi"),
    )
    assert np.log(switching) > 1.3 * np.log(constant)
    switching, constant = both(
        "backtest.csv",
        lambda rows: np.mean(
            [float(x["model_high"]) - float(x["model_low"]) for x in rows if x["series"] == "cpi"]
        ),
    )
    assert switching > 1.3 * constant
    assert not (study.results / "m/constant/posterior/regimes.csv").exists()
    english, persian = (
        x.read_text("utf-8") for x in sorted(study.results.glob("report/**/m/index.html"), reverse=True)
    )
    assert "turbulent than not in 1384Q1–1385Q4, 1393Q1–1395Q4." in english
    assert "«بحران» در این دوره‌ها بیش از نصف است: بهار ۱۳۸۴ تا زمستان ۱۳۸۵، بهار ۱۳۹۳" in persian


@pytest.mark.system
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("shocks: u,", "shocks: uu,", "no shock 'uu'"),
        ("estimate: [data, constant]", "estimate: [data]", "cannot have a volatility of its own"),
    ],
)
def test_a_mistake_in_the_ladders_is_named(old, new, message, tmp_path):
    study = study_with(tmp_path, CONFIG.replace(old, new))
    failed = study.attempt("results/m/data/inputs/estimation.mod")
    assert failed.returncode and message in failed.stdout and "Traceback" not in failed.stdout


@pytest.mark.system
def test_a_ladder_is_left_out_with_a_notice_if_a_series_that_it_needs_is_annual(tmp_path):
    config = CONFIG.replace("levels.csv, series: gdp", "years.csv, series: gdp")
    study = study_with(
        tmp_path, config.replace("crisis: {shocks", "real: {shocks: e, needs: growth}\n      crisis: {shocks")
    )
    rows = "".join(f"{1380 + k},{1.08**k * (1 + k % 3 / 50):.5f}\n" for k in range(16))
    (tmp_path / "data/raw/years.csv").write_text("period,gdp\n" + rows)
    study.run("results/m/data/inputs/estimation.mod")
    text, facts = (
        (study.results / "m/data/inputs" / x).read_text() for x in ("estimation.mod", "observables.json")
    )
    assert "crisis_spread" in text and "real_spread" not in text
    assert "The changing volatility real is left out" in facts
