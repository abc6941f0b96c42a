"""Policy results through the command line, their files and their figures."""

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import irandsge
from irandsge.cli import main
from tests.solve.policy_models import FILES, STICKY_RULE, UTILITY, write

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")


def header(path):
    return path.read_text().partition("\n")[0]


def test_run_writes_each_command_and_hands_the_rule_on(tmp_path, capsys):
    later = "stoch_simul(conditional_variance_decomposition=[1:2]);\nforecast;\nphi = 2;\nstoch_simul;\n"
    path, out = write(tmp_path, "m", FILES["rule"] + later), tmp_path / "out"
    assert main(["run", str(path), "--out", str(out), "--no-figures"]) == 0
    assert "The best rule has phi = " in capsys.readouterr().out
    assert header(out / "01_osr/osr.csv") == "parameter,value"
    assert header(out / "02_stoch_simul/variance_by_horizon.csv") == "variable,shock,horizon,share"
    assert header(out / "03_forecast/forecast.csv") == "variable,period,mean,low,high"
    best = irandsge.open_solution(out / "01_osr").rule.parameters
    second, last = (irandsge.open_solution(out / name) for name in ("02_stoch_simul", "04_stoch_simul"))
    assert best["phi"] != 1.5
    assert_allclose(second.parameters[best.index], best)
    assert_allclose(last.parameters[best.index], [2, best["phi_x"]])
    assert last.variance_by_horizon().table.loc["pi"].index.tolist() == [1, 2]
    assert irandsge.open_analysis(out / "03_forecast").table.index.tolist() == [1, 2, 3, 4, 5]


def test_every_analysis_is_stored_shown_and_drawn(tmp_path):
    model = irandsge.load(write(tmp_path, "m", STICKY_RULE))
    results = [
        model.rank_rules({"1": {"phi": 3}}, utility=UTILITY, discount="beta", consumption="c"),
        model.loss_table({"tough, really": {"phi": 3}}, {"pi": 1, "-c": 1}),
        model.optimal_rule({"phi": (1.1, None)}, loss={"pi": 1, "r": 1}),
        model.frontier({"phi": (1.1, 3)}, ["pi", "c"], [0.1]),
        model.determinacy({"phi": (0, 2), "phi_y": (0, 1)}, 2),
        model.multipliers("e", "exp(a)", ["c", "n"], discount="beta"),
        model.solve().variance_by_horizon(),
        model.solve().forecast(3, {"pi": [1.001]}),
        irandsge.load(write(tmp_path, "ramsey_command")).solve().planner_objective(),
    ]
    for result in results:
        result.write(tmp_path / result.kind)
        stored = irandsge.open_analysis(tmp_path / result.kind)
        assert_frame_equal(stored.table, result.table)
        assert repr(stored) == repr(result) and "<table" in stored._repr_html_()
    assert [len(each.plot().axes) for each in results[3:8]] == [1, 1, 2, 6, 6]
    pyplot.close("all")
    (tmp_path / "osr/osr.csv").write_text("parameter,value\nphi,9\n")
    with pytest.raises(irandsge.UserError, match="changed or deleted"):
        irandsge.open_analysis(tmp_path / "osr")


def test_an_analysis_by_its_key_is_that_of_its_method(tmp_path):
    model = irandsge.load(write(tmp_path, "m", STICKY_RULE))
    rules = {"tough": {"phi": 3}}
    by_key = model.analyse("loss", {"log(c)": 0.5}, pi=1, against=rules)
    assert_frame_equal(by_key.table, model.loss_table(rules, {"log(c)": 0.5, "pi": 1}).table)
    shares = model.analyse("variance", horizons=[1, 4])
    assert_frame_equal(shares.table, model.solve().variance_by_horizon([1, 4]).table)


@pytest.mark.parametrize(
    ("key", "settings", "message"),
    [
        ("varience", {}, "no analysis 'varience'. Did you mean 'variance'"),
        ("planner_objective", {}, "no analysis 'planner_objective'"),
        ("variance", {"horizon": [1]}, "no setting 'horizon'. Did you mean 'horizons'"),
        ("variance", {"against": {"tough": {"phi": 3}}}, "compares no rules"),
        ("loss", {"pi": 1}, "needs 'against'"),
        ("loss", {"pi": "high", "against": {}}, "should be a number"),
        ("loss", {"pi": 1, "against": ["tough"]}, "Give each a name"),
        ("forecast", {}, "starts from data"),
    ],
)
def test_a_mistake_in_asking_by_key_is_named(tmp_path, key, settings, message):
    with pytest.raises(irandsge.UserError, match=message):
        irandsge.load(write(tmp_path, "m", STICKY_RULE)).analyse(key, **settings)


def test_a_stored_analysis_ignores_the_users_files_and_misses_its_own(tmp_path):
    result = irandsge.load(write(tmp_path, "m", STICKY_RULE)).loss_table({}, {"pi": 1})
    result.write(out := tmp_path / "out")
    for name, text in {"loss_mine.csv": "a\n1\n", "notes.csv": "a\n1\n", "notes.json": "[1]"}.items():
        (out / name).write_text(text)
    assert list(irandsge.open_analysis(out).tables) == ["loss", "loss_terms"]
    (out / "loss_terms.csv").unlink()
    with pytest.raises(irandsge.UserError, match="changed or deleted"):
        irandsge.open_analysis(out)


def test_a_posterior_gives_an_analysis_bands_over_its_draws(posterior):
    """The variance of an autoregression is sd^2 / (1 - rho^2)."""
    table = posterior.analyse("loss", y=1, against={"brief": {"rho": 0}}).table
    draws, centre = posterior.tables.sample.frame(), posterior.centre
    for rule, kept in (("baseline", 1), ("brief", 0)):
        point, losses = (at["stderr e"] ** 2 / (1 - (kept * at["rho"]) ** 2) for at in (centre, draws))
        expected = [point, *np.quantile(losses, [0.05, 0.95])]
        assert_allclose(table.loc[rule, ["loss", "loss_low", "loss_high"]], expected)
    searched = posterior.analyse("determinacy", parameters={"rho": (0.5, 1.5)}, points=2)
    assert searched.table["status"].tolist() == ["determinate", "explosive"]
    assert "no_bands" in [notice["code"] for notice in searched.notices]
    with pytest.raises(irandsge.UserError, match="takes no 'under'"):
        posterior.analyse("variance", under={"rho": 0})
