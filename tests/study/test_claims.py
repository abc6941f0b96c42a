import numpy as np
import pytest

from irandsge.analyses.claims.compute import Sample, claim_probabilities, judge
from irandsge.analyses.claims.measures import Measurer
from irandsge.analyses.claims.settings import Claim
from irandsge.errors import UserError
from tests.study.fixtures import autoregression


@pytest.fixture
def measurer(tmp_path):
    """x responds by 10 * 0.8^t percent and z by 10 * 0.4^t; in the scenario `slow`, 0.9 and 0.45."""
    return Measurer(lambda scenario: autoregression(tmp_path, rho=0.9 if scenario == "slow" else 0.8))


def claim(**keys):
    return Claim(**{"id": 1, "statement": "A claim", "shock": "e", "variable": "x", **keys})


@pytest.mark.parametrize(
    ("keys", "outcome", "value"),
    [
        ({"periods": 1, "sign": "positive"}, "holds", 10),
        ({"periods": 1, "sign": "negative"}, "fails", 10),
        ({"periods": 2, "size": -0.01, "sign": "negative"}, "holds", -0.8),
        ({"periods": 1, "unit": "level", "about": 0.2, "tolerance": 0.001}, "holds", 0.2),
        ({"periods": 1, "about": 10.4, "tolerance": 0.5}, "holds", 10),
        ({"periods": 1, "about": 9.6, "tolerance": 0.5}, "holds", 10),
        ({"periods": 1, "about": 10.6, "tolerance": 0.5}, "fails", 10),
        ({"periods": 1, "about": 9.4, "tolerance": 0.5}, "fails", 10),
        ({"periods": [1, 3], "above": 7}, "fails", 6.4),
        ({"periods": [1, 3], "above": 7, "holds_for": "any"}, "holds", 10),
        ({"periods": [1, 3], "above": 7, "holds_for": "most"}, "holds", 2 / 3),
        ({"statistic": "peak_period", "above": 1}, "fails", 1),
        ({"statistic": "last_period_above", "threshold": 0.5, "above": 3}, "holds", 4),
        ({"periods": 3, "statistic": "share_of_peak", "below": 0.5}, "fails", 0.64),
        ({"periods": 2, "variable": ["x", "z"], "across": "mean", "above": 5}, "holds", 6),
        ({"periods": 2, "descending": [{}, {"variable": "z"}]}, "holds", 4),
        ({"periods": 1, "descending": [{}, {"variable": "z"}]}, "fails", 0),
        ({"periods": 2, "descending": [{"scenario": "slow"}, {}]}, "holds", 1),
        ({"periods": 2, "descending": [{"parameters": {"rho": 0.5}}, {}]}, "fails", -3),
        ({"periods": 1, "sign": "positive", "also": [{"periods": 2, "sign": "negative"}]}, "fails", 10),
        ({"variable": "z", "periods": 40, "sign": "positive"}, "fails", 0),
        ({"of": "steady_state", "variable": "x/z", "above": 1}, "holds", 2),
        ({"of": "std", "unit": "relative", "above": 0.1}, "holds", 0.1 / 0.6),
        ({"of": "std", "relative_to": "z", "above": 1}, "holds", np.sqrt(0.84) / 0.6),
        ({"of": "autocorrelation", "below": 0.5}, "fails", 0.8),
    ],
)
def test_claims_about_an_autoregression(measurer, keys, outcome, value):
    verdict = judge(claim(**keys), measurer, "paper")
    assert (verdict.outcome, verdict.value) == (outcome, pytest.approx(value, abs=1e-9))


def test_a_claim_must_be_testable_or_say_why_not(measurer):
    with pytest.raises(ValueError, match="say why it is untestable"):
        claim()
    assert judge(claim(untestable="No size is given."), measurer, "paper").outcome == "untestable"


def test_a_mistyped_variable_is_refused(measurer):
    with pytest.raises(UserError, match="no variable 'X'. Did you mean 'x'"):
        judge(claim(variable="X", sign="positive"), measurer, "paper")


def test_probabilities_count_draws_and_say_when_the_prior_decides(measurer):
    posterior = [{"rho": rho} for rho in np.linspace(0.405, 0.795, 40)]
    prior = [{"rho": rho} for rho in [*np.linspace(0.01, 0.79, 40), 1.5]]
    claims = [claim(periods=2, above=5), claim(periods=1, sign="positive")]
    learned, structural = claim_probabilities(claims, measurer, "paper", Sample(posterior, prior))
    assert learned == (0.75, 0.375, False)
    assert structural == (1.0, 1.0, True)
    unlearned, _ = claim_probabilities(claims, measurer, "paper", Sample(posterior, prior, {"rho"}))
    assert unlearned == (0.75, 0.375, True)


def test_draws_without_a_solution_are_left_out_wherever_they_stand(measurer):
    rhos = np.random.default_rng(0).uniform(0.01, 1.4, 130)
    stable, draws = rhos[rhos < 1], [{"rho": rho} for rho in rhos]
    claims = [
        claim(periods=2, above=5),
        claim(periods=[1, 4], above=3, holds_for="most"),
        claim(periods=2, descending=[{}, {"scenario": "slow"}]),
        claim(periods=2, untestable="No size is given."),
    ]
    shares = [row[0] for row in claim_probabilities(claims, measurer, "paper", Sample(draws, []))]
    assert shares == [np.mean(stable > 0.5), np.mean(stable**2 > 0.3), np.mean(stable > 0.9), None]


@pytest.fixture
def with_tables(tmp_path):
    """Made-up tables for the scenario `data`. The steady state of x is 2."""
    tables = {
        "observed": [{"observable": "obs_x"}],
        "historical_decomposition": [
            {"variable": "x", "period": period, "shock": shock, "value": value}
            for shock, values in {"e": (0.1, -0.04, 0.16), "initial": (9, 9, 9)}.items()
            for period, value in zip(("1391Q4", "1392Q1", "1392Q2"), values, strict=True)
        ],
        "forecast": [
            {"variable": name, "horizon": str(horizon), "mean": 0, "level": level}
            for name, levels in {"x": (3, 5, 100), "z": (1, 3, 1)}.items()
            for horizon, level in enumerate(levels, 1)
        ],
    }
    return Measurer(
        lambda scenario: autoregression(tmp_path, rho=0.8),
        read_posterior=lambda scenario, table: tables[table] if scenario == "data" else (),
    )


@pytest.mark.parametrize(
    ("keys", "outcome", "value"),
    [
        ({"of": "history"}, "fails", -2),
        ({"of": "history", "dates": ["1392Q2", "1392Q2"], "needs": "obs_x"}, "holds", 8),
        ({"of": "history", "dates": ["1392Q1", "1392Q2"], "statistic": "change"}, "holds", 10),
        ({"of": "history", "dates": ["1380Q1", "1392Q2"]}, "untestable", None),
        ({"of": "history", "needs": "obs_z"}, "untestable", None),
        ({"of": "history", "scenario": "paper"}, "untestable", None),
        ({"of": "forecast", "unit": "level", "periods": [1, 2], "statistic": "mean",
          "relative_to": "z"}, "holds", 2),
    ],
)  # fmt: skip
def test_claims_about_the_history_and_the_forecast(with_tables, keys, outcome, value):
    verdict = judge(claim(**keys, sign="positive"), with_tables, "data")
    assert (verdict.outcome, verdict.value) == (outcome, pytest.approx(value))


def test_a_mean_over_the_draws_has_no_probability(with_tables):
    draws = [{"rho": 0.5}, {"rho": 0.6}]
    claims = [claim(of="history", sign="positive", holds_for="any"), claim(periods=1, sign="positive")]
    chances = claim_probabilities(claims, with_tables, "data", Sample(draws, draws))
    assert [after for after, _, _ in chances] == [None, 1]
