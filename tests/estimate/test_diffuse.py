"""The exact diffuse filter and smoother, unobserved unit roots, and warnings about the data."""

import re
import subprocess

import numpy as np
import pytest
from scipy.stats import norm

import irandsge
from irandsge.estimate.benchmarks.panel import Column, Panel
from irandsge.estimate.benchmarks.registry import fit_benchmarks, total
from irandsge.estimate.checks import check_problem
from irandsge.estimate.problem import load_problem

WALK = 1400 + np.cumsum(np.random.default_rng(0).standard_normal(30))
TREND = "y = 2*x + g + c; x = x(-1) + g; g = g(-1) + e; c = rho*c(-1) + u;"


def problem(folder, equations, data=WALK, options="diffuse_filter", priors="rho, beta_pdf, 0.6, 0.1;"):
    names = " ".join(re.findall(r"(\w+) =", equations))
    (folder / "d.m").write_text(f"y = [{'; '.join(map(repr, data.tolist()))}];")
    (folder / "m.mod").write_text(
        f"var {names}; varexo e u; parameters rho; rho = 0.6;\nmodel; {equations} end;\n"
        f"shocks; var e; stderr 0.5; var u; stderr 1; end; varobs y;\nestimated_params; {priors} end;\n"
        f"estimation(datafile=d, mode_compute=0, mh_replic=0, nograph, plot_priors=0, smoother, {options}) y;"
    )
    return load_problem(folder / "m.mod")


def codes(case, theta=None):
    return [each["code"] for each in check_problem(case, theta)]


def test_a_random_walk_has_the_likelihood_of_its_differences(tmp_path):
    case = problem(tmp_path, "y = y(-1) + rho*e;")
    expected = norm.logpdf(np.diff(WALK), scale=0.3).sum() - np.log(2 * np.pi) / 2
    assert case.log_likelihood([0.6]) == pytest.approx(expected, rel=1e-10)
    assert case.likelihood.smooth(case.initial).shocks[1:, 0] == pytest.approx(np.diff(WALK) / 0.6)


def test_it_is_the_limit_of_a_wide_start_also_with_gaps(tmp_path):
    data = np.where(np.isin(np.arange(30), [0, 2, 29]), np.nan, WALK - 1400)
    found = problem(tmp_path, "y = x + u; x = x(-1) + rho*e;", data).likelihood.smooth([0.6])
    times, seen = np.arange(30), ~np.isnan(data)
    prior = 1e7 + 0.09 * np.minimum.outer(times, times)
    weights = np.linalg.solve(prior[seen][:, seen] + np.eye(seen.sum()), prior[seen]).T
    assert found.variables[:, 1] == pytest.approx(weights @ data[seen], abs=1e-5)
    assert found.last_covariance.item() == pytest.approx((prior - weights @ prior[seen])[-1, -1], abs=1e-5)


def test_an_unobserved_level_changes_nothing(tmp_path):
    growth = "y = rho*y(-1) + e + u;"
    plain = problem(tmp_path, growth, np.diff(WALK), "lik_init=1").log_likelihood([0.5])
    case = problem(
        tmp_path, "y = x - x(-1); x = x(-1) + g; g = rho*g(-1) + e + u;", np.diff(WALK), "lik_init=1"
    )
    assert case.log_likelihood([0.5]) == pytest.approx(plain, rel=1e-10)
    assert codes(case) == ["unobserved_unit_root"]


def test_data_far_from_a_wide_start_bring_a_warning(tmp_path):
    assert "far_from_wide_start" in codes(problem(tmp_path, TREND, options="lik_init=2"))
    assert "far_from_wide_start" not in codes(problem(tmp_path, TREND, WALK - 1400, "lik_init=2"))


@pytest.mark.parametrize(("factor", "expected"), [(1, []), (4, ["units_mean"])])
def test_annualised_rates_bring_a_warning(factor, expected, tmp_path):
    data = factor * (2 + np.random.default_rng(1).normal(scale=0.7, size=60))
    assert codes(problem(tmp_path, "y = 2 + rho*(y(-1) - 2) + e;", data, "lik_init=1")) == expected


def test_a_mode_on_a_bound_is_no_failure_of_identification(tmp_path):
    priors = "rho, beta_pdf, 0.6, 0.1; stderr u, uniform_pdf, , , 0, 2;"
    case = problem(tmp_path, "y = c + e; c = rho*c(-1) + u;", np.diff(WALK), "lik_init=1", priors)
    assert codes(case, np.array([0.6, 1e-6])) == []


def with_trend(folder, slope, options):
    problem(folder, "y = rho*y(-1) + e + u;", WALK - 1400, options)
    path = folder / "m.mod"
    path.write_text(path.read_text().replace("varobs y;", f"varobs y; observation_trends; y({slope}); end;"))
    return load_problem(path)


def test_a_fixed_trend_counts_from_the_first_row(tmp_path):
    case = with_trend(tmp_path, "1/4", "first_obs=3")
    assert case.data[:2, 0] == pytest.approx(WALK[2:4] - 1400 - [0.75, 1])
    assert [each["code"] for each in case.notices] == ["trend_removed"]


@pytest.mark.dynare
@pytest.mark.parametrize("options", ["first_obs=3", "first_obs=3, prefilter=1"])
def test_dynare_removes_the_same_trend(options, tmp_path):
    case = with_trend(tmp_path, "1/4", options)
    done = subprocess.run(
        ["octave-cli", "--eval", "dynare m nolog"], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    theirs = float(re.search(r"Initial value of the log posterior.*: (\S+)", done.stdout)[1])
    assert case.log_posterior(case.initial) == pytest.approx(theirs, abs=1e-4)


@pytest.mark.dynare
def test_dynare_agrees(tmp_path):
    case = problem(tmp_path, TREND)
    script = "dynare m nolog; printf('SHOCK %.12g\\n', oo_.SmoothedShocks.u)"
    done = subprocess.run(
        ["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    theirs = float(re.search(r"Initial value of the log posterior.*: (\S+)", done.stdout)[1])
    assert case.log_posterior(case.initial) == pytest.approx(theirs, abs=1e-4)
    shocks = np.array(re.findall(r"SHOCK (\S+)", done.stdout), float)
    assert case.likelihood.smooth(case.initial).shocks[:, 1] == pytest.approx(shocks, abs=1e-7)


@pytest.mark.system
def test_a_diffuse_likelihood_is_compared_after_the_period_that_fixes_its_start(tmp_path):
    """The unit of the state shifts Dynare's figure by its logarithm, and must not shift the verdict."""
    problem(tmp_path, "y = 1000*x; x = x(-1) + 2*rho*e/1000;", priors="rho, uniform_pdf, , , 0.5, 2;")
    settings = {"chains": 1, "draws": 1000, "starts": 1, "tuning": 500, "posterior_sample": 10}
    posterior = irandsge.load(tmp_path / "m.mod").estimate(**settings)
    sizes = np.linspace(0.5, 2, 2001)
    exact = np.log(norm.pdf(np.diff(WALK)[:, None], scale=sizes).prod(axis=0).mean())
    fit = posterior.fit()["log_marginal"]
    assert fit["model"] == pytest.approx(exact, abs=0.1)
    assert posterior.log_marginal["harmonic_mean"] == pytest.approx(exact - np.log(1000) - 0.919, abs=0.1)
    assert fit["ar"] == total(fit_benchmarks(Panel(WALK[:, None], (Column("y"),), 1))["ar"]).value


def test_identification_is_checked_beside_values_that_have_no_solution(tmp_path):
    priors = "rho, normal_pdf, 0.6, 0.3; stderr e, gamma_pdf, 0.5, 0.2; stderr u, gamma_pdf, 1, 0.2;"
    case = problem(tmp_path, "y = rho*y(+1) + c; c = 0.5*c(-1) + e + u;", np.diff(WALK), "lik_init=1", priors)
    assert codes(case, np.array([0.99999, 0.5, 1])) == ["not_identified_jointly"]
