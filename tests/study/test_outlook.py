"""Forecasts in the data's units, against the joint normal distribution written out in full."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from irandsge.analyses.counterfactual.compute import counterfactual
from irandsge.analyses.forecast.compute import by_series, outlook
from irandsge.analyses.forecast.settings import OutlookSettings
from irandsge.analyses.history import compute as history
from irandsge.analyses.history.settings import HistorySettings
from irandsge.analyses.subjects import Estimates
from irandsge.data.series import Point, Series
from irandsge.data.settings import Filters
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model
from irandsge.study.at_draws import AtDraws, own_changes, with_values
from irandsge.study.estimation_sample import sample_from_series
from irandsge.study.model_yaml import Observable

MODEL = """
var g x f; varexo e u; parameters rho mu; rho = 0.7; mu = 0.04;
model; g - mu = rho * (g(-1) - mu) + e; log(x) = u; f = 0.5 * f(+1) + u; end;
steady_state_model; g = mu; x = 1; f = 0; end;
shocks; var e; stderr 0.02; var u; stderr 0.1; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; end;
"""
FIRST, LENGTH, AHEAD, RHO = 4 * 1390, 40, 6, 0.7
# SIMULATED logarithms.
PRICES = 3 + np.random.default_rng(0).normal(0.05, 0.02, LENGTH).cumsum()
OTHER = np.random.default_rng(1).normal(2, 0.1, LENGTH)
DRAW = np.array([[RHO]])


def points(logs, first):
    return {first + place: Point(float(np.exp(each)), ("simulated",)) for place, each in enumerate(logs)}


@pytest.fixture
def estimated(tmp_path):
    (tmp_path / "m.mod").write_text(MODEL)

    def make(prices=None, other="demean", **link):
        series = {
            "p": prices or Series("p", quarters=points(PRICES, FIRST)),
            "o": Series("o", quarters=points(OTHER, FIRST)),
        }
        observables = {
            "p": Observable(series="p", variable="g", **(link or {"growth": True})),
            "o": Observable(series="o", variable="x", detrend=other),
        }
        model = load_model(tmp_path / "m.mod", for_estimation=True)
        sample = sample_from_series(model, observables, series, "quarterly", Filters())
        return Problem(sample.model, sample.values, sample.periods), sample.series

    return make


def forecast(made, sample=DRAW, **settings):
    return outlook(made[0], sample, OutlookSettings(periods=AHEAD, **settings), made[1])


def path(result, variable, measure, statistic="q50", case="baseline"):
    rows = result.tables["outlook"].groups("case", "variable", "measure")[case, variable, measure]
    return np.array([float(row[statistic]) for row in rows])


def given(weights, figures, mean):
    """The mean and covariance of log prices, given `weights` @ them. Their changes are an AR(1)."""
    times = np.arange(LENGTH + AHEAD)
    climb = np.tril(np.ones((len(times),) * 2))
    covariance = climb @ (0.02**2 / (1 - RHO**2) * RHO ** np.abs(times[:, None] - times)) @ climb.T
    centre, changes = mean * times, np.diff(weights, axis=0)
    # The first level is unknown, so all is measured from the last figure.
    since = np.eye(len(times)) - weights[-1]
    cross = since @ covariance @ changes.T
    gain = cross @ np.linalg.inv(changes @ covariance @ changes.T)
    level = figures[-1] + since @ centre + gain @ (np.diff(figures) - changes @ centre)
    return level, since @ covariance @ since.T - gain @ cross.T


@pytest.mark.parametrize("demeaned", [False, True])
@pytest.mark.parametrize(("kind", "seen"), [("quarters", 40), ("quarters", 35), ("mean", 36), ("end", 36)])
def test_levels_and_growth_have_their_exact_distribution(estimated, kind, seen, demeaned):
    weights = np.eye(LENGTH + AHEAD)[:seen]
    if kind != "quarters":
        weights = weights[3::4] if kind == "end" else weights.reshape(-1, 4, LENGTH + AHEAD).mean(axis=1)
    figures = weights[:, :LENGTH] @ PRICES
    prices = (
        Series("p", quarters=points(figures, FIRST))
        if kind == "quarters"
        else Series("p", points(figures, 1390))
    )
    link = {
        "growth": True,
        "annual": "end" if kind == "end" else "mean",
        "detrend": "demean" if demeaned else None,
    }
    result = forecast(estimated(prices, **link))
    mean, covariance = given(
        weights, figures, np.diff(figures).mean() * len(figures) / seen if demeaned else 0.04
    )
    level = np.eye(LENGTH + AHEAD)[LENGTH:]
    for measure, rows, shown in [
        ("level", level, np.exp),
        ("growth", level - np.roll(level, -4, axis=1), lambda x: 100 * np.expm1(x)),
    ]:
        variance = (rows @ covariance @ rows.T).diagonal()
        high = stats.norm.ppf(0.95, rows @ mean, np.sqrt(variance))
        assert_allclose(path(result, "obs_p", measure, "q95"), shown(high), rtol=1e-7)
        assert_allclose(path(result, "obs_p", measure, "mean"), shown(rows @ mean + variance / 2), rtol=1e-7)
    past = result.tables["outlook_past"].groups("variable", "measure")["obs_p", "level"]
    assert_allclose([float(row["smoothed"]) for row in past], np.exp(mean[LENGTH - 16 : LENGTH]), rtol=1e-7)
    assert result.facts["last_figures"] == {40: {}, 35: {"obs_p": "1398Q3"}, 36: {"obs_p": "1398Q4"}}[seen]


def test_a_level_keeps_to_its_figures_across_a_gap(estimated):
    quarters = points(PRICES, FIRST)
    del quarters[FIRST + LENGTH - 2]
    past = forecast(estimated(Series("p", quarters=quarters))).tables["outlook_past"]
    levels = [float(row["smoothed"]) for row in past.groups("variable", "measure")["obs_p", "level"]]
    assert_allclose(np.delete(levels, -2), np.exp(np.delete(PRICES[-16:], -2)))


def test_a_mean_and_a_linear_trend_come_back(estimated):
    assert_allclose(path(forecast(estimated()), "obs_o", "level"), np.exp(OTHER.mean()))
    # The model's x is white noise, so it undoes its last change, and then only the drift is left.
    level = np.log(path(forecast(estimated(other="growth")), "obs_o", "level"))
    assert_allclose(np.diff(level), np.diff(OTHER).mean())


def test_the_trend_that_a_filter_took_comes_back(estimated):
    line = np.polyval(np.polyfit(np.arange(LENGTH), OTHER, 1), np.arange(LENGTH + AHEAD))
    result = forecast(estimated(other="linear"), cases={"held": {"level": {"obs_o": 7}}})
    assert_allclose(np.log(path(result, "obs_o", "level", "q95")), line[LENGTH:] + stats.norm.ppf(0.95) * 0.1)
    growth = line[LENGTH:] - np.append(OTHER[-4:], line[LENGTH:-4])
    assert_allclose(path(result, "obs_o", "growth"), 100 * np.expm1(growth))
    assert_allclose(path(result, "obs_o", "level", "q05", "held"), 7)
    assert [each["code"] for each in result.notices] == ["trend_extended"]


def test_an_annual_trend_is_dated_in_the_middle_of_its_year(estimated):
    """Logarithms that rise by 0.01 a quarter, seen as annual means."""
    years = Series("p", points((0.01 * np.arange(LENGTH)).reshape(-1, 4).mean(axis=1), 1390))
    result = forecast(estimated(years, detrend="linear"))
    assert_allclose(np.log(path(result, "obs_p", "level")), 0.01 * np.arange(LENGTH, LENGTH + AHEAD))


def test_the_doubt_about_a_trend_is_the_error_of_carrying_it_forward(estimated):
    problem, (_, series) = estimated(other="one_sided_hp")
    trend = np.array(list(series.trend.values()))
    errors = [
        trend[t + 1] - trend[t] - (trend[t] - trend[max(t - 20, 0)]) / min(t, 20)
        for t in range(1, len(trend) - 1)
    ]
    result = forecast((problem, (_, series)))
    width = np.log(path(result, "obs_o", "level", "q95") / path(result, "obs_o", "level"))[0]
    assert width == pytest.approx(stats.norm.ppf(0.95) * np.sqrt(0.1**2 + np.mean(np.square(errors))))


def test_an_optional_case_lapses_with_a_notice(estimated):
    cases = {"gone": {"level": {"obs_oil": 35}, "optional": True}, "kept": {"shocks": {"u": [0.1]}}}
    result = forecast(estimated(), cases=cases)
    assert list(result.facts["settings"]["cases"]) == ["kept"]
    assert "The case gone is left out" in result.notices[0]["text"]


def test_the_table_by_series_joins_the_cases_of_one_origin(estimated):
    case = {"it": {"growth": {"obs_p": 30}}}
    first, early = forecast(estimated(), cases=case), forecast(estimated(), cases=case, origin="1398Q1")
    rows = list(by_series({"a": first, "b": first, "c": early}).cells())
    assert list(dict.fromkeys(row[:2] for row in rows)) == [
        (case, series) for case in ("baseline", "it", "b.it") for series in "po"
    ]
    assert rows[-AHEAD - 1][2:] == pytest.approx(
        ("1401Q2", *[np.exp(PRICES[-1]) * 1.3**1.5] * 3, 30, 30, 30, 0)
    )


def test_a_demeaned_rate_is_given_in_percent_a_year(estimated):
    rates = np.diff(PRICES, prepend=3)
    series = Series("p", quarters={FIRST + t: Point(float(x), ("simulated",)) for t, x in enumerate(rates)})
    result = forecast(estimated(series, log=False, annual="growth", detrend="demean"))
    ahead = rates.mean() + RHO ** np.arange(1, AHEAD + 1) * (rates[-1] - rates.mean())
    years = np.convolve([*rates[-3:], *ahead], np.ones(4), "valid")
    assert_allclose(path(result, "obs_p", "growth"), 100 * np.expm1(years))
    assert_allclose(path(result, "obs_p", "level"), ahead)


def test_an_origin_hides_later_data_and_dates_the_forecast(estimated):
    result = forecast(estimated(), origin="1399Q1")
    rows = result.tables["outlook"].groups("variable")["g"]
    assert [row["period"] for row in rows] == ["1399Q2", "1399Q3", "1399Q4", "1400Q1", "1400Q2", "1400Q3"]
    assert_allclose(path(result, "g", "level")[0], 0.04 + RHO * (PRICES[36] - PRICES[35] - 0.04))
    last = result.tables["outlook_past"].groups("variable", "measure")["obs_p", "growth"][-1]
    assert (last["smoothed"], float(last["data"])) == (
        "",
        pytest.approx(100 * np.expm1(PRICES[-1] - PRICES[-5])),
    )
    assert [each["code"] for each in result.notices] == ["origin_within_sample"]


def test_cases_hold_in_the_units_that_they_are_given_in(estimated):
    now = float(np.exp(PRICES[-1]))
    cases = {
        "fixed": {"level": {"obs_p": 1.05 * now}, "periods": 2},
        "sliding": {"growth": {"obs_p": 30}},
        "surprise": {"shocks": {"u": [None, 0.1]}},
        "news": {"shocks": {"u": [0, 0.1]}, "announced": True},
        "run": {"shocks": {"u": 0.25}},
        "huge": {"shocks": {"u": [0.5]}},
    }
    result = forecast(estimated(), np.array([[0.5], [RHO]]), cases=cases)
    assert_allclose(path(result, "obs_p", "level", "q05", "fixed")[:2], 1.05 * now)
    assert_allclose(path(result, "obs_p", "growth", "q95", "sliding")[3:], 30)
    assert_allclose(path(result, "f", "level", "mean", "surprise")[:2], [0, 0.1], atol=1e-12)
    assert_allclose(path(result, "f", "level", "mean", "news")[:2], [0.05, 0.1])
    shock = result.tables["outlook_shocks"].groups("case", "shock")["sliding", "e"][1]
    assert float(shock["value"]) == pytest.approx((1 - 0.6) * (np.log(1.3) / 4 - 0.04))
    assert [(each["args"]["case"], each["code"]) for each in result.notices] == [
        ("run", "conditions_implausible_together"),
        ("huge", "conditions_implausible"),
    ]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"level": {"obs_pp": 1}}, "no variable or observable 'obs_pp' with a level. Did you mean 'obs_p'"),
        ({"level": {"obs_p": 0}}, "must stay above zero"),
        ({"growth": {"obs_p": -100}}, "must stay above -100 percent"),
        ({"growth": {"g": 3}}, "not an observable with a growth rate"),
        ({"level": {"e": 1}}, "is a shock"),
        ({"shocks": {"ee": 1}}, "no shock 'ee'"),
        ({"shocks": {"e": [0] * 7}}, "lasts 7 periods"),
        ({"level": {"g": 0.1, "x": 1.1}, "controls": "e"}, "in the case 'it'.*cannot meet all"),
    ],
)
def test_an_impossible_case_is_refused(estimated, case, message):
    with pytest.raises(UserError, match=message):
        forecast(estimated(other="linear"), cases={"it": case})


def test_a_counterfactual_compares_like_with_like(estimated):
    model, draws = estimated()[0].model, [{"rho": 0.5, "stderr e": 0.03}, {"rho": 0.8, "stderr e": 0.01}]
    result = counterfactual(AtDraws(model), with_values(model, {"rho": 0}), draws, 2)
    (row,) = result.tables["counterfactual"].groups("variable")["g"]
    assert float(row["std"]) == pytest.approx(0.02)
    assert float(row["change"]) == pytest.approx(100 * (np.mean(np.sqrt([0.75, 0.36])) - 1))
    assert own_changes(model, with_values(model, {"mu": 0}).model, ["rho"]) == {"mu", "rho"}


def test_draws_without_a_solution_are_counted(estimated):
    model = AtDraws(estimated()[0].model)
    assert "1 of 2" in model.over([{"rho": 0.5}, {"rho": 1.5}]).notices[0]["text"]
    with pytest.raises(UserError, match="none of the 1 posterior draws"):
        model.over([{"rho": 1.5}])


def test_history_is_replayed_under_other_values_or_without_a_shock(estimated):
    problem, gaps = estimated()[0], np.diff(PRICES) - 0.04

    def replayed(under, without):
        rows = (
            history.run(Estimates(problem, DRAW, {}, under), HistorySettings(without=without, start="1399Q1"))
            .tables["history"]
            .groups("variable")["g"]
        )
        return [float(row["mean"]) for row in rows]

    assert_allclose(replayed(None, ["u"]), gaps[-4:])
    assert_allclose(replayed(None, ["e"]), gaps[-5] * RHO ** np.arange(1, 5))
    assert_allclose(replayed(with_values(problem.model, {"rho": 0}), []), gaps[-4:] - RHO * gaps[-5:-1])
    with pytest.raises(UserError, match="They run from 1390Q1 to 1399Q4"):
        history.run(Estimates(problem, DRAW, {}), HistorySettings(without="e", start="1380Q1"))
