"""The verdicts on a fit, each with a planted fault. All data are SIMULATED."""

import numpy as np
import pytest
from scipy import signal, stats

from irandsge.analyses.fit.benchmarks import benchmark_facts
from irandsge.analyses.fit.checks import check_notices, negative_levels, predictive_checks
from irandsge.analyses.fit.comparison import bayes_factors, ranking
from irandsge.analyses.fit.compute import benchmark_notices
from irandsge.base.files import read_json, write_csv, write_json
from irandsge.errors import UserError
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.panel import Column, Estimate, Panel
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model
from irandsge.stages import benchmarks
from irandsge.stages.runtime.job import Job

NOISE = np.random.default_rng(0).standard_normal((200, 2))
WHITE = (
    "var x y; varexo e u; model(linear); x = e; y = u; end; shocks; var e = 1; var u = 1; {} end; varobs x y;"
)


def problem(folder, text, data):
    (folder / "m.mod").write_text(text)
    return Problem(load_model(folder / "m.mod", for_estimation=True), data)


def checked(folder, data, errors=""):
    white = problem(folder, WHITE.format(errors), data)
    checks, shares = predictive_checks(white, np.zeros((200, 0)), np.random.default_rng(1))
    return {each[:3]: each for each in checks}, shares, [x["args"] for x in check_notices(checks, shares)]


def test_simulated_statistics_have_their_sampling_distribution_with_the_datas_gaps(tmp_path):
    data = NOISE.copy()
    data[np.arange(200) % 4 > 0, 1] = np.nan
    checks, shares, notices = checked(tmp_path, data)
    for name, count in (("x", 200), ("y", 50)):
        ends = np.sqrt(stats.chi2.ppf([0.05, 0.95], count - 1) / (count - 1))
        assert (checks["std", name, ""].low, checks["std", name, ""].high) == pytest.approx(ends, abs=0.04)
    assert checks["correlation", "x", "y"].data == pytest.approx(np.corrcoef(data[::4].T)[0, 1])
    assert (shares, notices) == ([], [])


def test_a_wrong_volatility_persistence_and_correlation_are_seen(tmp_path):
    x = signal.lfilter([1], [1, -0.8], NOISE[:, 0])
    checks, _, notices = checked(tmp_path, np.column_stack([x, -x / x.std()]))
    assert notices == [{"observables": "x"}]
    assert (checks["autocorrelation", "x", ""].p_value, checks["correlation", "x", "y"].p_value) == (0, 1)


@pytest.mark.parametrize(("variance", "raised"), [(0.2, False), (1.0, True)])
def test_a_measurement_errors_share(tmp_path, variance, raised):
    data = NOISE * [1, np.sqrt(1 + variance)]
    _, (share,), notices = checked(tmp_path, data, f"var y = {variance};")
    assert share.share == pytest.approx(100 * variance / data[:, 1].var(ddof=1))
    assert share.model_share == pytest.approx(100 * variance / (1 + variance))
    assert any("share" in each for each in notices) == raised


@pytest.mark.parametrize(
    ("model", "codes"), [(3, []), (1.5, ["loses_to_bvar"]), (0, ["loses_to_ar", "loses_to_bvar"])]
)
def test_a_model_is_told_when_it_loses(model, codes):
    assert [
        x["code"] for x in benchmark_notices(model, {"ar": Estimate(1), "bvar": Estimate(2, 0.1)})
    ] == codes


@pytest.mark.parametrize(
    ("fall", "unit", "count"), [(-0.9, "", 0), (-1.1, "", 1), (-1.1, "(unit='points')", 0)]
)
def test_a_level_that_turns_negative_is_named(tmp_path, fall, unit, count):
    text = (
        f"var k {unit} x; varexo e; model; log(k/2) = x; x = e; end; steady_state_model; k = 2; x = 0; end;"
    )
    levels = problem(tmp_path, text + "shocks; var e = 1; end; varobs x;", np.array([[0.1], [fall], [0.3]]))
    found = [each["args"] for each in negative_levels(levels, np.zeros(0))]
    assert found == [{"variables": "k (1)"}] * count


def test_a_files_own_annual_mean_is_recognised(tmp_path):
    text = """var q a z; varexo e u; model(linear); q = 0.5*q(-1) + e; z = q + u;
    a = (q + q(-1) + q(-2) + q(-3))/4; end; shocks; var e = 1; var u = 1; end; varobs a z;"""
    data = NOISE[:40].copy()
    data[np.arange(40) % 4 < 3, 0] = np.nan
    assert columns_of(problem(tmp_path, text, data)) == (("a", (1.0,) * 4), ("z", (1.0,)))


def fit(value, data=NOISE[:12], names="ab", presample=0):
    panel = Panel(data, tuple(map(Column, names)), presample)
    return benchmark_facts(panel, list(map(str, range(12))), 1) | {
        "model": {"value": value, "converged": True}
    }


def test_only_the_very_same_data_are_compared():
    moved = NOISE[:12].copy()
    moved[5, 0] += 1e-9
    fits = {
        "m/a": fit(-30),
        "n/b": fit(-50, NOISE[:12, ::-1], "pq"),
        "m/c": fit(0, moved),
        "m/d": fit(0, presample=1),
    }
    assert list(bayes_factors(fits)) == [("m/a", "n/b", 20, True)]
    rows = ranking({name: fits[name] for name in ("n/b", "m/a")})
    assert {row[1] for row in rows} == {"m", "n", "ar", "bvar", "sv_var"}
    assert rows[-1][:5] == (5, "n", "b", -50, -50 - rows[0][3])
    for other in ("m/c", "m/d"):
        with pytest.raises(UserError, match=f"m/a and {other} are not estimated on the same data"):
            ranking({name: fits[name] for name in ("m/a", other)})


@pytest.mark.parametrize(("change", "presample", "taken"), [(0, 0, True), (1e-9, 0, False), (0, 1, False)])
def test_a_parents_benchmarks_are_taken_only_for_the_very_same_data(tmp_path, change, presample, taken):
    def observed(folder, figures, presample):
        used = [{"name": "x", "latent": "x", "weights": [1.0]}]
        write_csv(folder / "data.csv", ["period", "x"], enumerate(figures.tolist()))
        write_json(folder / "facts.json", {"used": used, "presample": presample})
        return [str(folder / "data.csv"), str(folder / "facts.json")]

    write_json(tmp_path / "parent.json", {"from_parent": True})
    parent = [*observed(tmp_path / "a", NOISE[:12, 0], 0), str(tmp_path / "parent.json")]
    data, facts = observed(tmp_path / "b", NOISE[:12, 0] + change, presample)
    inputs = {"data": [data], "facts": [facts], "parent": parent}
    benchmarks.run(Job("benchmarks", "m/b", "", [], inputs, {"seed": 1}), tmp_path)
    written = read_json(tmp_path / "benchmarks.json")
    assert written == {"from_parent": True} if taken else written["observations"] == 12 - presample
