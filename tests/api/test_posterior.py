import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import irandsge
from irandsge import UserError
from irandsge.estimate.problem import load_problem
from tests.api.conftest import AUTOREGRESSION, QUICK

TWO = """
var a b; varexo u v; parameters rho;
rho = 0.5;
model(linear); a = rho * a(-1) + u; b = a + v; end;
shocks; var u; stderr 1; var v; stderr 2; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr u, inv_gamma_pdf, 1, 1; end;
"""


def sample(posterior):
    return pd.DataFrame(posterior.tables.sample.rows).astype(float)


def test_the_summary_is_of_the_draws(posterior):
    assert posterior.draws.shape == (2000, 2) and posterior.converged
    assert_allclose(posterior.draws.mean(), posterior.summary["mean"])
    assert list(posterior.summary.index) == list(posterior.draws.columns) == ["rho", "stderr e"]
    assert posterior.summary["converged"].dtype == bool
    assert posterior.log_marginal["laplace"] == pytest.approx(
        posterior.log_marginal["harmonic_mean"], abs=0.2
    )
    assert "rho" in posterior._repr_html_() and "converged" in repr(posterior)


def test_history_is_in_levels_on_the_datas_index(posterior, data):
    pd.testing.assert_frame_equal(posterior.smooth(), data, check_names=False)
    gaps = data["y"] - 2
    assert_allclose(
        posterior.smoothed_shocks()["e"][1:],
        (gaps - sample(posterior)["rho"].mean() * gaps.shift())[1:],
        atol=1e-9,
    )
    assert_allclose(posterior.decomposition("y").sum(axis=1), gaps)


def test_forecasts_are_in_levels_on_the_following_periods(posterior, data):
    rho, size = (sample(posterior)[name].to_numpy()[:, None] for name in ("rho", "stderr e"))
    steps = np.arange(1, 21)
    means, sds = (
        2 + (data["y"].iloc[-1] - 2) * rho**steps,
        size * np.sqrt((1 - rho ** (2 * steps)) / (1 - rho**2)),
    )
    forecast = posterior.forecast(20)["y"]
    assert list(forecast.index[:2]) == ["1395Q1", "1395Q2"]
    assert_allclose(forecast["mean"], means.mean(axis=0))
    assert_allclose(stats.norm.cdf(forecast["high"], means, sds).mean(axis=0), 0.95, atol=1e-6)


def test_a_condition_holds_and_informs_the_periods_around_it(posterior, data):
    rho, last = sample(posterior)["rho"], data["y"].iloc[-1] - 2
    forecast = posterior.forecast(3, conditions={"y": [None, 3.0]})["y"]
    bridge = rho * (last + 1) / (1 + rho**2)
    assert_allclose(forecast["mean"], [2 + bridge.mean(), 3, 2 + rho.mean()])
    assert_allclose(forecast.iloc[1], 3)
    with pytest.warns(irandsge.ResultWarning, match="implausible"):
        posterior.forecast(1, conditions={"y": [30]})


def test_conditions_that_cannot_be_met_are_refused(load, data):
    model = load(
        AUTOREGRESSION.replace("var y", "var y z")
        .replace("+ e;", "+ e; z = 2 * y;")
        .replace("y = mu;", "y = mu; z = 2 * mu;")
    )
    posterior = model.estimate(data, **QUICK)
    assert posterior.forecast(1, {"y": [3], "z": [6]}).iloc[0].tolist() == pytest.approx([3] * 3 + [6] * 3)
    for conditions, message in [
        ({"y": [3], "z": [5]}, "no shocks can meet"),
        ({"y": [1, 2]}, "lasts 2 periods, but the forecast only 1"),
        ({"w": [1]}, "no variable or observable 'w'"),
    ]:
        with pytest.raises(UserError, match=message):
            posterior.forecast(1, conditions)


@pytest.mark.parametrize(
    ("text", "change"),
    [
        (
            AUTOREGRESSION.replace("mu = 2", "mu = 0") + "varobs y; estimation(prefilter=1, first_obs=3);",
            lambda y: y + 50,
        ),
        (AUTOREGRESSION + "varobs y; estimation(loglinear, first_obs=3);", lambda y: np.exp(y / 10)),
    ],
    ids=["prefilter", "loglinear"],
)
def test_levels_undo_what_the_options_did_to_the_data(load, data, tmp_path, text, change):
    data = change(data)
    posterior = load(text).estimate(data, out=tmp_path / "out", **QUICK)
    opened = irandsge.open_posterior(tmp_path / "out")
    assert posterior.smooth().index.equals(data.index[2:])
    for each in (posterior, opened):
        assert_allclose(each.smooth()["y"], data["y"][2:])
        low, high = each.forecast(1)["y"].iloc[0][["low", "high"]]
        assert data["y"].min() * 0.5 < low < data["y"].iloc[-1] < high


def test_parameters_and_columns_are_matched_by_name(load, tmp_path):
    frame = pd.DataFrame(np.random.default_rng(0).standard_normal((30, 2)), columns=["a", "b"])
    frame.insert(0, "year", range(1370, 1400))
    frame.to_csv(tmp_path / "data.csv", index=False)
    model, point = load(TWO), pd.Series({"rho": 0.3, "stderr u": 0.8})
    a, b = frame["a"].to_numpy(), frame["b"].to_numpy()
    exact = (
        stats.norm.logpdf([a[0] * np.sqrt(0.91), *(a[1:] - 0.3 * a[:-1])], scale=0.8).sum() + np.log(0.91) / 2
    )
    exact += stats.norm.logpdf(b - a, scale=2).sum()
    for data in (frame, frame[["b", "year", "a"]], tmp_path / "data.csv"):
        density = model.likelihood(data)
        assert density.periods[0] == "1370"
        for values in (point, point[::-1], dict(point), point.to_numpy()):
            assert density.log_likelihood(values) == pytest.approx(exact)
    for values, message in [
        (point[:1], "no value for stderr u"),
        ({**point, "roh": 1}, "Did you mean 'rho'"),
    ]:
        with pytest.raises(UserError, match=message):
            density.log_posterior(values)
    released = load_problem(load(TWO + "varobs b a;").path, frame)
    assert released.log_likelihood(point[::-1]) == pytest.approx(exact)
    assert released.with_data(frame).log_likelihood(point) == pytest.approx(exact)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data.rename(columns={"y": "Y"}), "'Y' is not a variable.*Did you mean 'y'"),
        (lambda data: data.drop("1381Q1"), "1381Q2 follows 1380Q4"),
        (lambda data: data[::-1], "follows"),
        (
            lambda data: data.astype(object).replace(data.iloc[3, 0], "n.a"),
            "row 1380Q4: 'n.a' is not a finite",
        ),
        (lambda data: data.replace(data.iloc[3, 0], np.inf), "not a finite number"),
        (lambda data: data * np.nan, "'y' has no value"),
        (lambda data: data[:0], "no rows"),
        (lambda data: pd.concat([data, data], axis=1), "two columns"),
        (lambda data: data.to_numpy(), "cannot be a ndarray"),
    ],
)
def test_bad_data_get_one_message(ar_file, data, spoil, message):
    with pytest.raises(UserError, match=message):
        irandsge.load(ar_file).estimate(spoil(data), **QUICK)


def test_settings_and_priors_come_from_python(ar_file, data):
    model = irandsge.load(ar_file)
    with pytest.raises(UserError, match="no setting 'draw'. Did you mean 'draws'"):
        model.estimate(data, draw=100)
    tight = model.with_priors({"rho": {"family": "beta", "mean": 0.2, "sd": 0.001}})
    with pytest.warns(irandsge.ResultWarning, match="not converged"):
        posterior = tight.estimate(data["y"], **QUICK)
    assert posterior.mean["rho"] == pytest.approx(0.2, abs=0.002)
    assert "unconverged" in [each["code"] for each in posterior.solve().notices]
    assert "not converged" in posterior.plot().get_suptitle().lower()


def test_a_measurement_error_needs_no_varobs(load, data):
    model = load(
        AUTOREGRESSION.replace("estimated_params;", "estimated_params; stderr y, inv_gamma_pdf, 0.1, 1;")
    )
    assert model.likelihood(data).names == ("stderr y", "rho", "stderr e")


def test_a_written_posterior_opens_whole_and_stays_as_it_was_opened(posterior, ar_file, data, tmp_path):
    posterior.write(tmp_path / "posterior")
    opened = irandsge.open_posterior(tmp_path)
    other = irandsge.load(ar_file).estimate(data, seed=2, out=tmp_path / "posterior", **QUICK)
    assert opened.summary.equals(posterior.summary) and opened.draws.equals(posterior.draws)
    assert_allclose(opened.forecast(2, {"y": [1]}), posterior.forecast(2, {"y": [1]}))
    assert str(opened.smooth().loc["1390"].index[0]) == "1390Q1"
    (kept,) = irandsge.list_kept(tmp_path)
    assert irandsge.open_posterior(kept.path).draws.equals(posterior.draws)
    with pytest.raises(UserError, match="another posterior"):
        posterior.write(tmp_path / "posterior")
    assert irandsge.open_posterior(tmp_path).summary.equals(other.summary)


def test_bands_and_the_solution_at_the_mean(posterior):
    size = sample(posterior)["stderr e"]
    assert posterior.irf().loc[1, ("e", "y", "high")] == pytest.approx(size.quantile(0.95))
    assert posterior.moments().loc["y", ("autocorrelation", "mean")] == pytest.approx(
        sample(posterior)["rho"].mean()
    )
    assert posterior.solve().irf(2)["e", "y"].tolist() == pytest.approx(
        [posterior.mean["stderr e"], posterior.mean.prod()]
    )


@pytest.mark.parametrize(
    ("kind", "names", "panels"),
    [
        ("densities", None, 2),
        ("traces", "rho", 1),
        ("smoothed", None, 1),
        ("decomposition", "y", 1),
        ("forecast", None, 1),
    ],
)
def test_each_figure_is_drawn_on_axes(posterior, tmp_path, kind, names, panels):
    figure = posterior.plot(kind, names)
    assert len(figure.axes) == panels and all(axes.lines for axes in figure.axes)
    figure.savefig(tmp_path / "figure.png")


def test_the_fit_is_stored_and_is_computed_for_a_folder_that_has_none(posterior, tmp_path):
    fit = posterior.fit()["log_marginal"]
    assert fit["model"] == pytest.approx(posterior.log_marginal["harmonic_mean"], abs=1e-6)
    # The data come from the model itself, and the benchmark's prior is chosen to suit them.
    assert -1 < fit["ar"] - fit["model"] < 5
    posterior.write(tmp_path)
    assert irandsge.open_posterior(tmp_path).notices == posterior.notices
    for name in ("fit.json", "fit.csv"):
        (tmp_path / name).unlink()
    assert irandsge.open_posterior(tmp_path).fit().equals(posterior.fit())


def test_a_backtest_of_the_true_model_is_about_as_good_as_the_autoregression(posterior, data):
    result = posterior.backtest("1393Q4", starts=1, tuning=0, draws=200, posterior_sample=10)
    first = result.forecasts.set_index(["origin", "horizon"]).loc["1393Q4", 4]
    assert first["actual"] == pytest.approx(data["y"].iloc[-4:].mean())
    assert result.summary.loc[("y", 1, "model"), "relative_rmse"] == pytest.approx(1, abs=0.25)
