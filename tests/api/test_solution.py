import numpy as np
import pandas as pd
import pytest
from matplotlib.axes import Axes
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

import irandsge
from irandsge import UserError
from irandsge.cli import main

# y = 5 exp(x), so an impact of 0.1 in logs is 0.5 in levels.
LEVELS = """
var x (long_name='<b>Log</b> of $a$') y; varexo e; parameters rho half level;
rho = 0.8; half = rho / 2; level = 5;
model; x = rho * x(-1) + e + 0 * half; y = level * exp(x); end;
steady_state_model; x = 0; y = level; end;
shocks; var e; stderr 0.1; end;
"""
IN_LOGS = """
var y; varexo e; model; log(y / 5) = 0.8 * log(y(-1) / 5) + e; end; initval; y = 5; end;
shocks; var e; stderr 0.1; end;
"""
PATH = """var x; varexo z; model; x = 0.5 * x(-1) + z; end;
initval; z = 0; end; steady; endval; z = 1; end; steady; simul(periods=50);"""


def test_tables_are_labelled_and_have_their_closed_forms(load):
    solution = load(LEVELS + "stoch_simul(order=1, irf=6);").solve()
    assert solution.steady_state.to_dict() == {"x": 0, "y": 5}
    assert list(solution.irf().columns) == [("e", "x"), ("e", "y")]
    assert list(solution.irf().index) == [1, 2, 3, 4, 5, 6]
    assert_allclose(solution.irf(9)["e", "y"], 0.5 * 0.8 ** np.arange(9))
    assert solution.moments().loc["y"].to_dict() == pytest.approx(
        {"mean": 5, "std": 0.5 / 0.6, "autocorrelation": 0.8}
    )
    assert solution.variance_decomposition().loc["y", "e"] == pytest.approx(100)
    assert solution.decision_rules().loc["y"].to_dict() == pytest.approx(
        {"steady_state": 5, "x(-1)": 4, "e": 5}
    )


def test_the_files_order_loglinear_and_filter_are_honoured(load):
    assert load(IN_LOGS + "stoch_simul(order=1);").solve().irf().loc[1, ("e", "y")] == pytest.approx(0.5)
    logged = load(IN_LOGS + "stoch_simul(order=1, loglinear);").solve()
    assert logged.irf().loc[1, ("e", "y")] == pytest.approx(0.1)
    assert logged.steady_state["y"] == pytest.approx(5)
    assert np.log(logged.simulate(20_000, seed=1)["y"]).agg(["mean", "std"]).tolist() == pytest.approx(
        [np.log(5), 0.1 / 0.6], abs=0.01
    )
    second = load(LEVELS + "stoch_simul;").solve()
    assert (second.order, second.moments().loc["y", "mean"]) == (2, pytest.approx(5 * (1 + 0.01 / 0.36 / 2)))
    filtered = load(LEVELS + "stoch_simul(order=1, hp_filter=1600);").solve()
    cycle, _ = hpfilter(filtered.simulate(40_000, seed=1)["x"], 1600)
    assert filtered.moments().loc["x", "std"] == pytest.approx(cycle.std(), rel=0.02)


def test_a_second_order_simulation_is_the_quadratic_of_the_first_and_follows_its_seed(load):
    solution = load(LEVELS + "stoch_simul;").solve()
    paths = solution.simulate(200, seed=1)
    assert_allclose(paths["y"], 5 * (1 + paths["x"] + paths["x"] ** 2 / 2))
    assert paths.equals(solution.simulate(200, seed=1)) and not paths.equals(solution.simulate(200, seed=2))


def test_a_simulation_carries_the_correction_for_risk(load):
    text = "var p; varexo e; model; p = exp(e(+1)); end; initval; p = 1; end; shocks; var e = 0.04; end;"
    assert_allclose(load(text + "stoch_simul;").solve().simulate(3, seed=1)["p"], 1.02)


def test_new_values_are_matched_by_name_and_leave_the_model_as_it_was(load):
    model = load(LEVELS)
    model.path.write_text("gone")
    changed = model.with_parameters(pd.Series({"stderr  e": 0.2, "rho": 0.5})).with_parameters(level=10)
    assert changed.parameters.to_dict() == {"rho": 0.5, "half": 0.25, "level": 10, "stderr e": 0.2}
    assert_allclose(changed.solve().irf(2)["e", "y"], [2, 1])
    assert model.parameters["rho"] == 0.8
    with pytest.raises(UserError, match="has changed since"):
        model.run()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.with_parameters(roh=1), "Did you mean 'rho'"),
        (lambda model: model.with_parameters(rho="high"), "must be a number"),
        (lambda model: model.with_parameters({"stderr e": -1}), "cannot be set to -1"),
        (lambda model: model.with_parameters(rho=1.5).solve(), "Blanchard-Kahn"),
        (lambda model: model.solve(order=1.5), "whole number"),
        (lambda model: model.solve().simulate(0), "1 or more"),
        (lambda model: model.solve().plot_irf("u"), "no shock 'u'"),
        (lambda model: model.solve().plot_irf("e", ["Y"]), "Did you mean 'y'"),
        (lambda model: model.solve(periods=0).plot_irf("e"), "no responses"),
        (
            lambda model: model.with_priors({"rho": {"family": "beta", "mean": 0.5}}),
            "rho, sd: this is missing",
        ),
        (lambda model: irandsge.load("defense"), "Did you mean 'defence'"),
        (lambda model: irandsge.load("defence", scenario="data"), "takes ratios from a study"),
        (lambda model: irandsge.open_solution(model.path.parent), "no solution.json here"),
    ],
)
def test_mistakes_are_named(load, call, message):
    with pytest.raises(UserError, match=message):
        call(load(LEVELS))


def test_figures_have_an_ordinary_axes_for_each_variable(load, tmp_path):
    model = load(LEVELS)
    figure = model.solve().plot_irf("e", ["y", "x"])
    assert [type(each) for each in figure.axes] == [Axes, Axes]
    assert_allclose(figure.axes[0].lines[0].get_ydata()[:2], [10, 8])  # in percent
    figure.savefig(tmp_path / "figure.png")
    both = irandsge.plot_irfs(
        {"slow": model.solve(), "fast": model.with_parameters(rho=0.1).solve()}, "e", "y"
    )
    assert [(line.get_label(), line.get_ydata()[1]) for line in both.axes[0].lines] == [
        ("slow", pytest.approx(8)),
        ("fast", pytest.approx(1)),
    ]


def test_the_command_writes_the_same_files_and_they_open_again(load, tmp_path):
    model = load(LEVELS + "stoch_simul(irf=5);")
    solution = model.solve()
    solution.write(tmp_path / "python")
    assert main(["solve", str(model.path), "--out", str(tmp_path / "command"), "--no-figures"]) == 0
    files = [
        {path.name: path.read_bytes() for path in (tmp_path / each).iterdir()}
        for each in ("python", "command")
    ]
    assert files[0] == files[1]
    opened = irandsge.open_solution(tmp_path / "command")
    pd.testing.assert_frame_equal(opened.irf(), solution.irf(), check_exact=True, check_index_type=False)
    assert opened.moments().equals(solution.moments())
    with pytest.raises(UserError, match="only its tables"):
        opened.irf(6)
    (tmp_path / "command/irf.csv").write_text("shock;variable")
    with pytest.raises(UserError, match="irf.csv: this file was changed"):
        irandsge.open_solution(tmp_path / "command")
    assert len(opened.irf()) == 5


def test_perfect_foresight_gives_a_path(load, tmp_path):
    result = load(PATH).solve()
    assert result.path["x"].loc[:2].tolist() == pytest.approx([0, 1, 1.5])
    assert result.steady_state["x"] == pytest.approx(2)
    result.write(tmp_path / "out")
    assert irandsge.open_solution(tmp_path / "out").path.equals(result.path)
    assert len(result.plot().axes) == 1 and "50 periods" in repr(result)


def test_notices_are_warnings_and_are_displayed(load):
    model = load(LEVELS.replace("level;", "level (long_name='<i>');", 1).replace("stderr 0.1", "stderr 0"))
    with pytest.warns(irandsge.ResultWarning, match="no variance"):
        solution = model.solve()
    assert "no variance" in repr(solution) and "no variance" in solution._repr_html_()
    assert "&lt;i&gt;" in model._repr_html_()


def test_a_shipped_model_is_loaded_by_name_with_its_scenario(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rate, money = (irandsge.load("monetary_regimes", scenario=each) for each in (None, "money_growth"))
    assert rate.to_dynare() != money.to_dynare()
    assert rate.to_dynare() == irandsge.load(rate.path).to_dynare()
