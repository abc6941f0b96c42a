"""Scenarios with observables of their own, and work that waits until it is asked for."""

import shutil
from pathlib import Path

import pytest

from irandsge.errors import UserError
from irandsge.stages.runtime.plan import Plan
from irandsge.study.load import load_study
from tests.study.fixtures import GROWTH

CONFIG = """\
data: {series: {gdp: {}, spending: {}}}
models:
  m:
    file: growth.mod
    priors: {rho_a: {family: beta, mean: 0.7, sd: 0.1}}
    observables:
      a: {series: gdp, variable: y, measurement_error: 0.1}
      b: {series: gdp, variable: c}
    scenarios:
      other: {extends: data, observables: {a: {series: spending, variable: g}, b: false}}
      child: {extends: other, posterior: false, observables: {c: {series: gdp, variable: c}}}
    estimate_on_request: [other]
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(GROWTH, tmp_path)

    def load(text=CONFIG):
        Path("config.yaml").write_text(text)
        return load_study()

    return load


def test_a_scenario_adds_replaces_and_removes_observables(study):
    scenarios = study().models["m"].scenarios
    assert [list(scenarios[x].observables) for x in ("data", "other", "child")] == [
        ["a", "b"],
        ["a"],
        ["a", "c"],
    ]
    replaced = scenarios["child"].observables["a"]
    assert (replaced.series, replaced.measurement_error) == ("spending", None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("b: false", "bb: false", "there is no observable 'bb' to remove"),
        ("b: false", "b: null", "or false to remove it"),
        ("series: spending", "series: spend", "there is no series 'spend'"),
        ("variable: g}", "variabel: g}", "unknown key 'variabel'. Did you mean 'variable'"),
        ("variable: g}", "variable: g, growth: true, detrend: hp}", "can only be none or demean"),
        ("variable: g}", "variable: g, growth: true, annual: sum}", "give 'end' for a stock"),
        ("variable: g}", "variable: g, stretches: {old: {measurement_error: 1}}}", "a stretch needs"),
        ("[other]", "[other]\n    lead: other", "always needs the scenario 'other'"),
        ("[other]", "[other]\n    compare: child", "'child' is not estimated"),
        (
            "[other]",
            "[other]\n    backtest: {horizons: [0]}",
            "backtest.horizons.0: this should be more than 0",
        ),
    ],
)
def test_mistakes_are_named(study, old, new, message):
    with pytest.raises(UserError, match=message):
        study(CONFIG.replace(old, new))


def shown(plan):
    inputs = plan.job("render_model", "report/m").input_paths
    return [f"results/m/{each}" in inputs for each in ("other/fit.json", "data/backtest.json")]


@pytest.mark.parametrize(
    ("targets", "is_made", "expected"),
    [
        (["all"], lambda job: False, [False, False]),
        (["compare"], lambda job: False, [True, False]),
        (["backtest", "report"], lambda job: False, [False, True]),
        ([], lambda job: True, [True, True]),
        ([], lambda job: job.name != "series/spending", [False, True]),
    ],
)
def test_the_report_takes_work_on_request_only_if_it_is_asked_for_or_up_to_date(
    study, targets, is_made, expected
):
    plan = Plan(study())
    assert [path for path in plan.target("all") if "/other/" in path or "backtest" in path] == []
    plan.admit(targets, is_made)
    assert shown(plan) == expected


def test_an_optional_observable_goes_when_its_series_is_not_declared(study):
    text = CONFIG.replace("b: {series: gdp, variable: c}", "b: {series: oil, variable: c, optional: true}")
    scenarios = study(text).models["m"].scenarios
    assert [list(scenarios[x].observables) for x in ("data", "other")] == [["a"], ["a"]]
    declared = study(text.replace("spending: {}", "spending: {}, oil: {}"))
    assert list(declared.models["m"].scenarios["data"].observables) == ["a", "b"]
    with pytest.raises(UserError, match="there is no series 'oil'"):
        study(text.replace(", optional: true", ""))


def test_a_scenario_can_start_its_observables_afresh(study):
    text = CONFIG.replace("child: {extends: other,", "child: {extends: other, inherit_observables: false,")
    assert list(study(text).models["m"].scenarios["child"].observables) == ["c"]


@pytest.mark.parametrize(
    ("keys", "lead"),
    [
        ("{}", "wide"),
        ("{estimate: [wide]}", "wide"),
        ("{estimate: true}", None),
        ("{estimate: false}", None),
        ("{estimate: [data], scenarios: {wide: false}}", None),
        ("{estimate: false, lead: wide}", "wide"),
    ],
)
def test_a_shipped_lead_lapses_when_the_config_does_not_estimate_it(study, keys, lead):
    Path("growth.yaml").write_text(
        "priors: {rho_a: {family: beta, mean: 0.7, sd: 0.1}}\nobservables: {a: {series: gdp, variable: y}}\n"
        "scenarios: {wide: {extends: data}}\nestimate: [data, wide]\nlead: wide\n"
    )
    text = f"data: {{series: {{gdp: {{}}}}}}\nmodels:\n  m: {{file: growth.mod, {keys[1:]}\n"
    assert study(text).models["m"].description.lead == lead
