"""How long chains run, and how they are carried over to new data."""

import numpy as np
import pandas as pd
import pytest

import irandsge
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import MOST_DRAWS, EstimationSettings
from irandsge.estimate.summary.diagnostics import have_converged, measure_convergence
from irandsge.run.chains import Estimation
from irandsge.run.estimation import settings_from

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")

MODEL = """
var y; varexo e; parameters mu; mu = 0;
model(linear); y = mu + e; end;
shocks; var e; stderr 1; end;
estimated_params; mu, normal_pdf, 0, 1; end;
varobs y;
"""
VALUES = np.random.default_rng(0).normal(1, 1, 12)
QUICK = {"starts": 2, "chains": 2, "posterior_sample": 10}


@pytest.fixture
def estimate(tmp_path):
    (tmp_path / "mean.mod").write_text(MODEL)

    def run(values, out="out", **settings):
        model = irandsge.load(tmp_path / "mean.mod")
        return model.estimate(pd.DataFrame({"y": values}), out=tmp_path / out, **QUICK | settings)

    return run


def codes(posterior):
    return [each["code"] for each in posterior.notices]


def assert_exact(posterior, values):
    """The mean of normal data, under a standard normal prior."""
    row, sd = posterior.summary.loc["mu"], (len(values) + 1) ** -0.5
    assert row["ess_bulk"] > 400
    assert row["mean"] == pytest.approx(values.sum() * sd**2, abs=4 * sd / np.sqrt(row["ess_bulk"]))
    assert row["sd"] == pytest.approx(sd, rel=0.1)


@pytest.mark.parametrize(
    ("given", "first", "most"),
    [
        ({}, 8000, MOST_DRAWS),
        ({"draws": 500}, 500, 500),
        ({"draws": 500, "max_draws": 900}, 500, 900),
        ({"draws": 500, "max_draws": 100}, 500, 500),
        ({"max_draws": 900}, 900, 900),
        ({"preset": "paper"}, 1_650_000, 1_650_000),
    ],
)
def test_draws_that_are_asked_for_are_exact_unless_there_is_a_cap(given, first, most):
    copy = EstimationSettings(**EstimationSettings(**given).settled().model_dump())
    assert (copy.draws, copy.most_draws) == (first, most)


def test_a_file_that_only_sets_its_chains_runs_until_converged(tmp_path):
    (tmp_path / "a.mod").write_text(MODEL + "estimation(mh_nblocks=2, mh_replic=0);")
    settings = settings_from(load_problem(tmp_path / "a.mod", pd.DataFrame({"y": VALUES})).model, None)
    assert (settings.chains, settings.most_draws) == (2, MOST_DRAWS)


def test_chains_go_on_until_they_converge_whatever_is_stored(estimate):
    assert not estimate(VALUES, draws=100, max_draws=200).facts["converged"]
    first = estimate(VALUES, draws=100, max_draws=10_000)
    assert first.facts["converged"] and 200 < first.facts["draws"] < 5000
    assert first.facts["sampler"] == "hamiltonian" and len(first.draws) == 2 * first.facts["draws"]
    estimate(VALUES, draws=6000)
    assert estimate(VALUES, draws=100, max_draws=10_000).draws.equals(first.draws)


@pytest.mark.parametrize("fault", [0.0, 0.5, np.nan])
def test_the_quick_verdict_is_the_tables(fault):
    draws = np.random.default_rng(0).normal(size=(4, 500, 3))
    draws[..., 2] = 1.0 if np.isnan(fault) else draws[..., 2] + fault * np.arange(4)[:, None]
    assert have_converged(draws) == measure_convergence(draws).converged.all() == (fault == 0)


@pytest.mark.parametrize("sampler", ["auto", "smc"])
def test_an_update_gives_the_new_posterior_and_says_so(sampler, estimate, monkeypatch):
    settings, longer = {"draws": 4000, "sampler": sampler}, np.append(VALUES, 4.0)
    estimate(VALUES, **settings)
    monkeypatch.setattr("irandsge.estimate.sample.chains._sample", None)
    updated = estimate(longer, update=True, **settings)
    assert "updated" in codes(updated)
    assert_exact(updated, longer)
    assert updated.mode["mu"] == pytest.approx(longer.sum() / 14, abs=1e-4)
    covariance = np.eye(13) + 1
    exact = -(longer @ np.linalg.solve(covariance, longer) + np.linalg.slogdet(2 * np.pi * covariance)[1]) / 2
    assert updated.log_marginal.to_numpy() == pytest.approx(exact, abs=0.2)
    assert estimate(longer, update=True, **settings).draws.equals(updated.draws)
    assert "updated" not in codes(estimate(VALUES, update=True, **settings))


def test_an_updated_chain_can_be_extended_and_is_replaced_once_update_is_off(estimate):
    longer = np.append(VALUES, 3.0)
    estimate(VALUES, draws=1000)
    extended = estimate(longer, draws=3000, update=True)
    assert "updated" in codes(extended)
    assert_exact(extended, longer)
    again = estimate(longer, draws=1000)
    assert "updated" not in codes(again) and again.draws.equals(estimate(longer, "fresh", draws=1000).draws)


def test_the_update_is_offered_and_can_be_taken_after_stopping_the_new_run(estimate, tmp_path, capsys):
    longer = np.append(VALUES, 2.0)
    estimate(VALUES, draws=1000)
    problem = load_problem(tmp_path / "mean.mod", pd.DataFrame({"y": longer}))
    Estimation(problem, EstimationSettings(**QUICK), 1, tmp_path / "out").find_mode()
    assert "--update" in capsys.readouterr().err
    assert "updated" in codes(estimate(longer, draws=1000, update=True))


def test_data_that_move_the_posterior_far_are_sampled_afresh(estimate, capsys):
    estimate(VALUES, draws=1000)
    moved = estimate(VALUES + 1, draws=2000, update=True)
    assert "updated" not in codes(moved) and "sampling afresh" in capsys.readouterr().err
    assert_exact(moved, VALUES + 1)
