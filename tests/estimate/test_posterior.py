"""The posterior files of a model whose every result has a closed form in the draws. Data are SIMULATED."""

import numpy as np
import pytest
import xarray
from arviz_stats.base import array_stats
from scipy import signal, stats

from irandsge.base.files import read_csv, read_json, write_csv
from irandsge.estimate.problem import load_problem
from irandsge.estimate.sample.chains import ChainStore
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.summary.analysis import analyse
from irandsge.run.chains import Estimation
from irandsge.run.estimation import estimate_problem, settings_from
from irandsge.run.posterior_files import write_posterior

MODEL = """
var x unseen y;
varexo e u;
parameters rho level;
rho = 0.5; level = 2;
model;
  x = rho * x(-1) + e;
  unseen = u;
  y = level + x + unseen;
end;
steady_state_model; x = 0; unseen = 0; y = level; end;
shocks; var u; stderr 1; end;
estimated_params;
  rho, beta_pdf, 0.5, 0.2;
  level, gamma_pdf, 2, 0.5;
  stderr e, inv_gamma_pdf, 0.01, inf;
end;
varobs x;
estimation(datafile='data.csv', mh_replic=1000, mh_nblocks=2, irf=6, forecast=3);
"""
DATA = signal.lfilter([1], [1, -0.8], np.random.default_rng(0).standard_normal(80))
SETTINGS = EstimationSettings(warmup=100, starts=1, tuning=1500, posterior_sample=40)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("posterior")
    (folder / "model.mod").write_text(MODEL)
    write_csv(folder / "data.csv", ["period", "x"], enumerate(DATA.tolist(), start=1901))
    estimate_problem(load_problem(folder / "model.mod"), folder / "out", SETTINGS)
    return folder / "out"


def column(path, name, **where):
    rows = [row for row in read_csv(path) if all(row[key] == value for key, value in where.items())]
    assert rows
    return np.array([float(row[name] or "nan") for row in rows])


def sample(out):
    return (column(out / "sample.csv", name) for name in ("rho", "level", "stderr e"))


def rewrite(out, target, chains, plausible=None, **changes):
    problem = load_problem(out.parent / "model.mod")
    settings = settings_from(problem.model, SETTINGS).model_copy(update={"sampler": "hamiltonian"} | changes)
    mode, stores = read_json(out / "mode.json"), list(map(ChainStore.read, chains))
    write_posterior(analyse(problem, mode, stores, settings, 1, plausible or {}, periods=6), target)


def test_means_and_evidence_match_quadrature(out):
    rho_prior, _, size_prior = load_problem(out.parent / "model.mod").priors
    rho, size = np.linspace(0.3, 0.999, 200)[:, None], np.linspace(0.5, 1.7, 200)
    squares = (1 - rho**2) * DATA[0] ** 2 + ((DATA[1:] - rho * DATA[:-1]) ** 2).sum(axis=1, keepdims=True)
    log_likelihood = np.log(1 - rho**2) / 2 - 80 * np.log(size * np.sqrt(2 * np.pi)) - squares / (2 * size**2)
    density = np.exp(log_likelihood + rho_prior.logpdf(rho) + size_prior.logpdf(size))
    exact = [(density * rho).sum() / density.sum(), 2, (density * size).sum() / density.sum()]
    mean, sd, ess = (column(out / "summary.csv", name) for name in ("mean", "sd", "ess_bulk"))
    assert np.all(np.abs(mean - exact) < 4 * sd / np.sqrt(ess))
    evidence = np.log(density.sum() * (rho[1, 0] - rho[0, 0]) * (size[1] - size[0]))
    assert read_json(out / "posterior.json")["log_marginal_mhm"] == pytest.approx(evidence, abs=0.06)


def test_saved_draws_have_arviz_layout_and_give_the_summary(out):
    with xarray.open_datatree(out / "draws.nc") as tree:
        draws = tree["posterior"].to_dataset().load()
        log_posterior = float(tree["sample_stats"]["lp"][1, 7])
    assert dict(draws.sizes) == {"chain": 2, "draw": 1000}
    for row in read_csv(out / "summary.csv"):
        values = draws[row["parameter"]].transpose("chain", "draw").values
        assert float(row["mean"]) == pytest.approx(values.mean())
        assert float(row["r_hat"]) == pytest.approx(array_stats.rhat(values))
        assert float(row["ess_bulk"]) == pytest.approx(array_stats.ess(values))
        inside = (values >= float(row["hpd_low"])) & (values <= float(row["hpd_high"]))
        assert inside.mean() == pytest.approx(0.9, abs=0.01)
    problem = load_problem(out.parent / "model.mod")
    assert problem.log_posterior([draws[name][1, 7] for name in problem.names]) == pytest.approx(
        log_posterior
    )


def test_bands_follow_from_the_sample(out):
    rho, level, size = sample(out)
    responses = size[:, None] * rho[:, None] ** np.arange(6)
    variance = size**2 / (1 - rho**2)
    for file, prefix, where, values in [
        ("irf.csv", "", {"shock": "e", "variable": "y"}, responses),
        ("irf.csv", "percent_", {"shock": "e", "variable": "y"}, 100 * responses / level[:, None]),
        ("moments.csv", "", {"variable": "y"}, np.c_[level, np.sqrt(variance + 1), rho / (1 + 1 / variance)]),
        ("variance_decomposition.csv", "", {"variable": "y", "shock": "u"}, 100 / (variance[:, None] + 1)),
    ]:
        written = [column(out / file, prefix + name, **where) for name in ("mean", "low", "high")]
        np.testing.assert_allclose(written, [values.mean(axis=0), *np.quantile(values, [0.05, 0.95], axis=0)])
    assert np.isnan(column(out / "irf.csv", "percent_mean", variable="x")).all()


def test_forecast_fans_hold_shock_and_parameter_uncertainty(out):
    rho, _, size = (each[:, None] for each in sample(out))
    steps = np.arange(1, 4)
    means, sds = DATA[-1] * rho**steps, size * np.sqrt((1 - rho ** (2 * steps)) / (1 - rho**2))
    np.testing.assert_allclose(column(out / "forecast.csv", "mean", variable="x"), means.mean(axis=0))
    shares = stats.norm.cdf(column(out / "forecast.csv", "q95", variable="x"), means, sds).mean(axis=0)
    np.testing.assert_allclose(shares, 0.95, atol=1e-6)


def test_history_is_the_mean_over_the_draws_and_adds_up(out):
    rho = column(out / "sample.csv", "rho").mean()
    shocks = column(out / "smoothed_shocks.csv", "value", shock="e")
    np.testing.assert_allclose(shocks[1:], DATA[1:] - rho * DATA[:-1], atol=1e-9)
    np.testing.assert_allclose(column(out / "smoothed_variables.csv", "value", variable="y"), DATA, atol=1e-9)
    parts = column(out / "historical_decomposition.csv", "value", variable="y").reshape(80, 3)
    np.testing.assert_allclose(parts.sum(axis=1), column(out / "observed.csv", "value"), atol=1e-9)


def test_posterior_densities_integrate_to_one_and_repeat_an_uninformed_prior(out):
    for name in ("rho", "stderr e", "level"):
        x, before, after = (
            column(out / "densities.csv", key, parameter=name) for key in ("x", "prior", "posterior")
        )
        assert np.trapezoid(after, x) == pytest.approx(1, abs=0.05)
    assert np.abs(after - before).max() < 0.15 * before.max()


def test_flags_name_the_parameters_they_concern(out, tmp_path):
    rewrite(out, tmp_path, [out / "chains" / "1", out / "chains" / "2"], {"rho": (0, 0.5), "level": (1, 3)})
    rows = read_csv(tmp_path / "summary.csv")
    assert [row["repeats_prior"] for row in rows] == ["false", "true", "false"]
    assert [row["implausible"] for row in rows] == ["true", "false", "false"]
    notices = {each["code"]: each["args"] for each in read_json(tmp_path / "posterior.json")["notices"]}
    assert notices["repeats_prior"]["parameters"] == "level"
    assert notices["implausible"]["parameter"] == "rho"
    assert notices["prior_conflict"]["parameters"] == "stderr e"
    assert "unconverged" not in notices


def test_a_short_run_is_marked_unconverged_in_every_table_of_results(out, tmp_path):
    rewrite(out, tmp_path, [out / "chains" / "1"], draws=20)
    posterior = read_json(tmp_path / "posterior.json")
    assert not posterior["converged"]
    assert {"unconverged", "one_chain"} <= {each["code"] for each in posterior["notices"]}
    raw = {"sample", "trace", "brooks_gelman", "brooks_gelman_parameters", "observed"}
    for path in (path for path in tmp_path.glob("*.csv") if path.stem not in raw):
        assert {row["converged"] for row in read_csv(path)} == {"false"}


def test_chains_run_apart_and_in_another_order_give_the_same_bytes(out, tmp_path):
    problem = load_problem(out.parent / "model.mod")
    settings = settings_from(problem.model, SETTINGS).for_chain()
    for chain in (2, 1):
        Estimation(problem, settings, 1, tmp_path).run_chain(read_json(out / "mode.json"), chain)
    rewrite(out, tmp_path / "again", [tmp_path / "chains/1", tmp_path / "chains/2"])
    for path in (tmp_path / "again").iterdir():
        assert path.read_bytes() == (out / path.name).read_bytes(), path.name


def test_a_preset_outranks_the_settings_which_outrank_the_file(out):
    model = load_problem(out.parent / "model.mod").model
    settings = settings_from(model, EstimationSettings(draws=77))
    assert (settings.draws, settings.chains) == (77, 2)
    paper = settings_from(model, EstimationSettings(preset="paper", draws=77))
    assert (paper.sampler, paper.chains, paper.for_chain().draws) == ("random_walk", 6, 1_650_000)
