"""Scenarios at a posterior, and `analyses`, from the config to the pages."""

from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import irandsge
from irandsge.base.files import read_csv, read_json
from irandsge.errors import UserError
from irandsge.stages.runtime.plan import Plan
from irandsge.study.load import load_study
from tests.workflow.harness import SHORT_CHAINS, Study

# Inflation is cost / (1 - beta rho + kappa (phi - rho) / (1 - rho)).
MODEL = """\
var pi (long_name='Inflation') y (long_name='Output') r cost g;
varexo e e_g; parameters beta kappa half phi rho;
beta = 0.99; kappa = 0.2; half = 0.75; phi = 2 * half; rho = 0.2;
model(linear);
  pi = beta * pi(+1) + kappa * (y - g) + cost;
  y - g = y(+1) - g(+1) - (r - pi(+1));
  [name='Rule'] r = phi * pi;
  cost = rho * cost(-1) + e;
  g = 0.5 * g(-1) + e_g;
end;
shocks; var e; stderr 1; var e_g; stderr 1; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 1; end;
varobs pi;
estimation(datafile='data.csv', prefilter=1);
"""
CONFIG = f"""\
estimation: {SHORT_CHAINS}
models:
  m:
    file: m.mod
    scenarios:
      tough: {{extends: data, parameters: {{half: 1.5}}}}
      same: {{extends: data}}
      unlike: {{extends: data, posterior: false, parameters: {{half: 1.5}}}}
      ramsey:
        extends: data
        posterior: true
        planner: {{objective: pi^2 + 0.5*(y-g)^2, discount: beta, replaces: [Rule], instruments: [r]}}
    sweeps:
      lasting: {{parameter: rho, values: [0.2], extends: tough}}
    claims:
      - {{id: 1, statement: Costs raise prices, shock: e, variable: pi, unit: level, periods: 1, above: 0}}
    analyses:
      rules: {{scenario: data, against: [tough, ramsey], loss: {{pi: 1, y - g: 0.5}}}}
      best: {{best_rule: {{parameters: {{half: [0.6, 2]}}, loss: {{pi: 1}}}}}}
      ahead: {{forecast: {{periods: 40, cases: {{calm: {{level: {{pi: 5}}, periods: 4}}}}}}}}
      past: {{history: {{under: tough, start: 1395Q1}}}}
"""


def write(folder, config=CONFIG):
    """On SIMULATED data."""
    values = 5 + signal.lfilter([1], [1, -0.7], np.random.default_rng(0).standard_normal(40))
    rows = "".join(f"{1390 + t // 4}Q{t % 4 + 1},{value:.4f}\n" for t, value in enumerate(values))
    for name, text in {"data.csv": "period,pi\n" + rows, "m.mod": MODEL, "config.yaml": config}.items():
        (folder / name).write_text(text)
    return values


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(config=CONFIG):
        write(Path(), config)
        return load_study()

    return load


def test_a_posterior_is_handed_down_with_the_changes_since(study):
    scenarios = study().models["m"].scenarios
    assert (scenarios["lasting_0.2"].posterior_from, scenarios["lasting_0.2"].changed) == (
        "data",
        ("half", "rho"),
    )
    assert scenarios["same"].posterior_from == "data"
    assert (scenarios["unlike"].posterior_from, scenarios["unlike"].estimated_ancestor) == (None, "data")
    assert "results/m/data/posterior/posterior.json" in Plan(study()).job("solve", "m/tough").input_paths


def test_taking_estimates_that_are_made_on_request_requests_them(study):
    scenarios = study(CONFIG + "    estimate_on_request: [data, unlike]\n").models["m"].scenarios
    assert [scenarios[name].on_request for name in ("data", "unlike")] == [False, True]


def test_every_estimated_scenario_has_a_forecast(study):
    loaded = study(
        CONFIG.replace("ahead: {", "ahead: {scenario: unlike, ") + "    estimate: [data, unlike]\n"
    )
    plan = Plan(loaded)
    for scenario, name in (("data", "outlook"), ("unlike", "ahead")):
        (source,) = plan.job("forecast", f"m/{scenario}").files("outlooks")
        assert source.parent == Path("results/m", scenario, "analyses", name)


def test_a_shipped_case_may_lapse_but_not_one_that_the_config_sets(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])

    def optional(**cases):
        given = {"models": {"core": {"analyses": {"outlook": {"forecast": {"cases": cases}}}}}}
        forecast = load_study(overrides=given).models["core"].description.analyses["outlook"].forecast
        return {name: case.optional for name, case in forecast.cases.items()}

    shipped = dict.fromkeys(("cheap_oil", "sanctions_stay", "petrol_price"), True)
    assert optional(mine={"shocks": {"e_s": 1}}, sanctions_ease=False) == shipped | {"mine": False}


def test_a_shipped_models_sampling_yields_to_the_config(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])

    def starts(**given):
        return load_study(overrides=given).models["core"].estimation.starts

    assert starts() == 8
    assert starts(estimation={"starts": 2}) == 2
    assert starts(estimation={"starts": 2}, models={"core": {"estimation": {"starts": 3}}}) == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "tough: {extends: data, ",
            "tough: {posterior: true, ",
            "'tough' extends no estimated scenario.*'extends: data'",
        ),
        ("extends: tough", "posterior: true", r"sweeps.lasting.posterior: 'lasting_0.2' extends no"),
        ("    sweeps", "    estimate: [data, ramsey]\n    sweeps", "is estimated itself"),
        ("under: tough", "under: unlike", "does not take the posterior of 'data'"),
        ("under: tough, ", "", "history needs 'under'"),
        ("[tough, ramsey]", "[tuogh]", "no scenario 'tuogh'. Did you mean 'tough'"),
        ("[tough, ramsey]", "[data]", "compared with itself"),
        ("against: [tough, ramsey], ", "", "need 'against'"),
        ("ahead: {", "ahead: {scenario: paper, ", "'paper' is not estimated"),
        ("ahead: {", "ahead: {variance: {}, ", "asks one question"),
        ("level:", "levl:", "unknown key 'levl'. Did you mean 'level'"),
        ("calm:", "baseline:", "another name"),
    ],
)
def test_mistakes_are_named(study, old, new, message):
    with pytest.raises(UserError, match=message):
        study(CONFIG.replace(old, new))


@pytest.mark.system
def test_the_workflow_answers_them(tmp_path):
    study = Study.create(tmp_path / "study")
    data = write(study.folder)
    study.run(cores=1)
    results = study.results / "m"
    draws = read_csv(results / "data/posterior/sample.csv")
    rho, size = (np.array([float(row[name]) for row in draws]) for name in ("rho", "stderr e"))

    def slope(phi, rho):
        return 1 / (1 - 0.99 * rho + 0.2 * (phi - rho) / (1 - rho))

    (row,) = (
        each for each in read_csv(results / "tough/bands/counterfactual.csv") if each["variable"] == "pi"
    )
    assert float(row["std"]) == pytest.approx((size * slope(3, rho) / np.sqrt(1 - rho**2)).mean())
    assert float(row["change"]) == pytest.approx(100 * (slope(3, rho) / slope(1.5, rho) - 1).mean())
    centre = read_json(results / "data/posterior/posterior.json")["centre"]
    assert read_csv(results / "same/moments.csv") == read_csv(results / "data/moments.csv")
    # The sweep's value is also the file's, and must still replace the estimate.
    for scenario, persistence in (("tough", centre["rho"]), ("lasting_0.2", 0.2)):
        impact = irandsge.open_solution(results / scenario).irf()["e"]["pi"].iloc[0]
        assert impact == pytest.approx(centre["stderr e"] * slope(3, persistence))

    assert irandsge.open_analysis(results / "paper/analyses/best").value == pytest.approx(
        slope(4, 0.2) ** 2 / 0.96
    )
    losses = irandsge.open_analysis(results / "data/analyses/rules").table["loss"]
    assert losses.idxmin() == "ramsey"
    rules = irandsge.open_analysis(results / "data/analyses/rules").table
    each = size**2 * slope(3, rho) ** 2 / (1 - rho**2) * (1 + 0.5 * ((3 - rho) / (1 - rho)) ** 2)
    assert rules.loc["tough", ["loss_low", "loss_high"]].tolist() == pytest.approx(
        np.quantile(each, [0.05, 0.95])
    )
    assert rules.loc["ramsey", "relative_low"] < rules.loc["ramsey", "relative_high"] < 1
    planned = irandsge.open_analysis(results / "ramsey/bands").table.loc["pi"]
    assert (
        planned["low"] < irandsge.open_solution(results / "ramsey").moments()["std"]["pi"] < planned["high"]
    )
    ahead = irandsge.open_analysis(results / "data/analyses/ahead").table.loc["baseline", "pi", "level"][
        "mean"
    ]
    assert ahead["1400Q1"] == pytest.approx(data.mean() + rho.mean() * (data[-1] - data.mean()), abs=1e-3)
    first = read_csv(results / "data/forecast.csv")[0]
    assert [first[key] for key in ("case", "series", "period")] == ["baseline", "pi", "1400Q1"]
    assert float(first["mean"]) == pytest.approx(ahead["1400Q1"])
    irandsge.open_posterior(results / "data").write(tmp_path / "copy")
    copied = irandsge.open_posterior(tmp_path / "copy")
    assert copied.forecast(1)["pi", "mean"].iloc[0] == pytest.approx(ahead["1400Q1"])

    page = (study.results / "report/m/index.html").read_text()
    assert "unlike does not use the estimates of" in page and "tough does not use" not in page
    assert "Forecast from 1399Q4" in page and "Counterfactual history" in page
