"""Programs written against release 0.1.0: its import paths, arguments, members and flags.

Only released names may be imported here. Functions are called by position and again by keyword.
"""

import csv
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from statsmodels.tsa.filters.hp_filter import hpfilter

from irandsge.api.estimation import estimate_file
from irandsge.cli import main
from irandsge.commands import estimate_model_file, likelihood_of_file, solve_file
from irandsge.data.detrend import detrend
from irandsge.data.prepare import load_series
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.raw_series import RawSeries
from irandsge.data.readers.read import read_file, read_series
from irandsge.data.series import Series
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.smoother import Smoothed, smooth
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.modfile.write import write_model
from irandsge.scaffold import init_study
from irandsge.solve.moments import Moments, unconditional_moments
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution, solve_model
from irandsge.study.load import Study, load_study

AR = """@#ifndef MEAN
  @#define MEAN = 2
@#endif
var x z; varexo e; parameters rho mu;
rho = 0.5; mu = @{MEAN};
model; # gap = x(-1) - mu; x = mu + rho*gap + e; z = x^2; end;
steady_state_model; x = mu; z = mu^2; end;
shocks; var e; stderr 0.1; end;
estimated_params; rho, uniform_pdf, , , -0.2, 0.9; end;
varobs x;
disp('ready');
stoch_simul(order=1, irf=6) x;
"""
# Simulated, around a mean of 3.
X = 3 + signal.lfilter([0.1], [1, -0.5], np.random.default_rng(0).standard_normal(60))
THREE = {"MEAN": 3}
SHORT = {"sampler": "random_walk", "chains": 2, "draws": 1500, "warmup": 100, "starts": 2, "tuning": 1000}
SHORT |= {"posterior_sample": 20, "forecast_periods": 3}
MOD, DATA, AT, OUT = map(Path, ("ar.mod", "x.csv", "at.csv", "out"))


def log_likelihood(rho, mean=3, sd=0.1):
    gap = X - mean
    first = stats.norm.logpdf(gap[0], scale=sd / np.sqrt(1 - rho**2))
    return first + stats.norm.logpdf(gap[1:] - rho * gap[:-1], scale=sd).sum()


def by_position(function, **arguments):
    return function(*arguments.values())


def by_keyword(function, **arguments):
    return function(**arguments)


@pytest.fixture(params=[by_position, by_keyword])
def call(request):
    return request.param


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(MOD, AR)
    write(DATA, "x\n" + "".join(f"{value!r}\n" for value in X.tolist()))
    write(AT, "parameter,value\nrho,0.7\nstderr e,0.2\n")


def write(name, text, encoding="utf-8"):
    Path(name).write_text(text, encoding)
    return Path(name)


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def facts(path):
    return json.loads(path.read_text("utf-8"))


def test_user_error():
    error = UserError(cause="too low", file="a.mod", place="line 2", remedy="Raise it.")
    assert str(error) == "a.mod, line 2: too low. Raise it."
    assert (error.cause, error.file, error.place, error.remedy) == ("too low", "a.mod", "line 2", "Raise it.")
    assert str(UserError("too low")) == "too low"


def test_init_study_and_the_defaults_of_load_study(call, monkeypatch):
    call(init_study, folder="study")
    monkeypatch.chdir("study")
    study = load_study()
    assert {"defence", "oil_fund", "bank_credit", "agriculture", "monetary_regimes"} <= study.models.keys()
    assert (study.broken, study.config.seed, Path("Snakefile").is_file()) == ({}, 1404, True)


def test_load_study_and_load_series(call):
    Path("shelf/ar").mkdir(parents=True)
    write("shelf/ar/model.mod", AR)
    write("bad.mod", "var x; model; x = y; end;")
    write("shelf/gdp.csv", "period,gdp\n1390,8\n1391,9\n")
    write("q.csv", "period,gdp\n1392Q1,1\n1392Q2,2\n1392Q3,3\n1392Q4,4\n")
    series = {name: {"measure": "flow", "sources": [{"file": f"{name}.csv"}]} for name in ("gdp", "q")}
    config = write(
        "my.yaml", json.dumps({"models": {"ar": None, "bad": "bad.mod"}, "data": {"series": series}})
    )
    overrides = {"data": {"sample": {"start": 1391}}}
    study = call(load_study, model_folder=Path("shelf"), config_files=[config], overrides=overrides)
    assert isinstance(study, Study)
    assert (list(study.models), list(study.broken), study.config.data.sample.start) == (
        ["ar"],
        ["bad"],
        "1391",
    )

    gdp = call(load_series, name="gdp", settings=study.config.data, root=Path("shelf"))
    assert isinstance(gdp, Series)
    assert (gdp.name, gdp.available, gdp.notices, gdp.annual_only_years) == ("gdp", True, [], [1390, 1391])
    assert (gdp.annual.to_dict(), gdp.years[1391].value, gdp.quarters) == ({1390: 8, 1391: 9}, 9, {})
    assert call(gdp.within, sample=study.config.data.sample).annual.to_dict() == {1391: 9}
    quarterly = load_series("q", study.config.data)
    assert quarterly.quarterly.to_dict() == {4 * 1392 + i: i + 1 for i in range(4)}
    assert (quarterly.annual.to_dict(), quarterly.annual_only_years) == ({1392: 10}, [])


def test_read_file_and_read_series(call):
    path, options = write("t.csv", "year,a,b\n1390,1,-999\n1391,2,5\n"), ReadOptions(missing=["-999"])
    a, b = call(read_file, path=path, options=options)
    assert isinstance(a, RawSeries)
    assert (a.name, a.calendar, a.unit, a.label, a.sheet) == ("a", "jalali", "", "a", "")
    assert (list(a.aliases), list(a.preliminary), a.notices) == ([], [], [])
    assert {str(period): value for period, value in b.values.items()} == {"1391": 5}
    assert call(read_series, path=path, name="b", options=options).values == b.values
    assert list(read_file(path)[1].values.values()) == [5]
    assert list(read_series(write("u.csv", "year,a\n1390,1\n1391,2\n")).values.values()) == [1, 2]


def test_detrend(call):
    cycle = call(detrend, values=X, method="hp", frequency="annual", smoothing=25600.0)
    assert isinstance(cycle, np.ndarray)
    assert cycle == pytest.approx(hpfilter(X, 100)[0], abs=1e-9)
    labelled = detrend(pd.Series(X, index=range(5560, 5620)), "hp", "quarterly")
    assert labelled.index.tolist() == list(range(5560, 5620))
    assert labelled.to_numpy() == pytest.approx(hpfilter(X, 1600)[0], abs=1e-9)


def test_load_model_and_write_model(call):
    model = call(load_model, path=MOD, defines=THREE, overrides={"rho": 0.8})
    assert isinstance(model, Model)
    assert (model.path, [path.name for path in model.sources]) == (MOD, ["ar.mod"])
    assert [*model.variables, *model.shocks, *model.parameters] == ["x", "z", "e", "rho", "mu"]
    assert (model.parameter_values, model.shock_values) == ({"rho": 0.8, "mu": 3}, {"stderr e": 0.1})
    assert (len(model.equations), list(model.local_variables), model.linear) == (2, ["gap"], False)
    assert [each.name for each in (*model.steady_state_model, *model.estimated)] == ["x", "z", "rho"]
    assert (model.observables, model.command.name, model.notices) == (("x",), "stoch_simul", ())
    assert [each.place.line for each in model.skipped if "disp" in each.text] == [11]
    again = load_model(write("again.mod", call(write_model, model=model)))
    assert solve_model(again).steady_state == pytest.approx([3, 9])
    assert again.parameter_values == model.parameter_values

    both = write("both.mod", AR + "estimation(datafile='x.csv');\n")
    assert load_model(both).command.name == "stoch_simul"
    assert load_model(both, for_estimation=True).command.name == "estimation"


def test_a_models_members_for_perfect_foresight():
    head = "var x; varexo e; model; x = 0.5*x(-1) + e; end;"
    tail = "perfect_foresight_setup(periods=9); perfect_foresight_solver;"
    blocks = "initval; e = 1; end; steady; endval; e = 2; end; steady;"
    blocks += "shocks; var e; periods 2:3; values 5; end;"
    model = load_model(write("path.mod", head + blocks + tail))
    assert (model.initval["e"], model.endval["e"]) == (1, 2)
    assert (model.steady_after_initval, model.steady_after_endval) == (True, True)
    assert [(x.shock, x.first, x.last, x.value) for x in model.dated_shocks] == [("e", 2, 3, 5)]
    assert load_model(write("past.mod", f"{head} histval; x(0) = 4; end; {tail}")).histval == {("x", 0): 4}


def test_solve_model_its_responses_and_its_moments(call):
    model = load_model(MOD)
    assert solve_model(model).largest_stable_root == pytest.approx(0.5)
    program = load_problem(MOD, DATA).program
    solution = call(solve_model, model=model, values={"rho": 0.8}, program=program)
    assert isinstance(solution, Solution)
    assert (solution.variables, solution.shocks, solution.n_declared) == (("x", "z"), ("e",), 2)
    assert (solution.parameters, solution.states.tolist(), solution.notices) == (
        {"rho": 0.8, "mu": 2},
        [0],
        (),
    )
    assert solution.steady_state == pytest.approx([2, 4])
    assert solution.transition == pytest.approx(np.array([[0.8, 0], [3.2, 0]]))
    assert solution.impact == pytest.approx(np.array([[1], [4]]))
    assert solution.shock_covariance == pytest.approx(np.array([[0.01]]))

    responses = call(impulse_responses, solution=solution, periods=5)
    assert responses == pytest.approx(np.outer([0.1, 0.4], 0.8 ** np.arange(5))[None])
    moments = call(unconditional_moments, solution=solution)
    assert isinstance(moments, Moments)
    assert moments.mean == pytest.approx([2, 4])
    assert moments.std == pytest.approx([0.1 / 0.6, 0.4 / 0.6])
    assert moments.autocorrelation == pytest.approx([0.8, 0.8])
    assert moments.shares == pytest.approx(np.full((2, 1), 100))


def test_load_problem_and_smooth(call):
    problem = call(load_problem, mod=MOD, data=DATA, defines=THREE, overrides={"stderr e": 0.2})
    theta, prior, expected = np.array([0.7]), -np.log(1.1), log_likelihood(0.7, sd=0.2)
    assert isinstance(problem, Problem)
    assert (problem.names, problem.observables, len(problem.periods)) == (("rho",), ("x",), 60)
    assert (problem.initial[0], problem.priors[0].mean) == pytest.approx((0.35, 0.35))
    assert problem.data[:, 0] == pytest.approx(X)
    assert call(problem.log_prior, theta=theta) == pytest.approx(prior)
    assert call(problem.log_likelihood, theta=theta) == pytest.approx(expected)
    assert call(problem.log_posterior, theta=theta) == pytest.approx(prior + expected)
    assert call(problem.failure, theta=theta) is None
    assert "outside its prior" in problem.failure(np.array([0.95]))
    assert call(problem.solution, theta=theta).largest_stable_root == pytest.approx(0.7)
    assert call(problem.state_space, theta=theta).transition == pytest.approx(np.array([[0.7]]))
    simulated = call(problem.simulate, theta=theta, periods=5000, rng=np.random.default_rng(1))
    assert (simulated.mean(), simulated.std()) == pytest.approx((3, 0.2 / np.sqrt(0.51)), rel=0.06)
    one = call(problem.with_data, data=np.array([[3.0]]), periods=["1400"])
    assert one.periods == ("1400",)
    assert one.log_likelihood(theta) == pytest.approx(stats.norm.logpdf(0, scale=0.2 / np.sqrt(0.51)))

    smoothed, gap = call(smooth, problem=problem, theta=theta), X - 3
    assert isinstance(smoothed, Smoothed)
    assert smoothed.solution.parameters["rho"] == 0.7
    assert smoothed.variables == pytest.approx(np.outer(gap, [1, 6]))
    assert smoothed.shocks[1:, 0] == pytest.approx(gap[1:] - 0.7 * gap[:-1])
    assert smoothed.measurement_errors == pytest.approx(np.zeros((60, 1)))
    assert smoothed.last_covariance == pytest.approx(np.zeros((1, 1)))


def check_solution(solved):
    assert (solved["order"], solved["periods"]) == (2, 4)
    assert solved == facts(OUT / "solution.json")
    means = {row["variable"]: float(row["mean"]) for row in rows(OUT / "moments.csv")}
    assert means == pytest.approx({"x": 3, "z": 9 + 0.01 / 0.75})
    path = [float(row["value"]) for row in rows(OUT / "irf.csv") if row["variable"] == "x"]
    assert path == pytest.approx([0.1, 0.05, 0.025, 0.0125])
    assert (OUT / "figures/figures.pdf").read_bytes().startswith(b"%PDF")


def test_solve_file(call):
    check_solution(call(solve_file, mod="ar.mod", out="out", order=2, periods=4, defines=THREE))


def test_the_solve_command():
    assert main(["solve", "ar.mod", "--out", "out", "--order", "2", "--periods", "4", "-D", "MEAN=3"]) == 0
    check_solution(facts(OUT / "solution.json"))
    assert main(["solve", "ar.mod", "--out", "out", "-D", "MEAN=3", "-D", "MEAN"]) == 0
    assert [float(row["value"]) for row in rows(OUT / "steady_state.csv")] == [1, 1]
    solved = solve_file(MOD, OUT)
    assert (solved["order"], solved["periods"]) == (1, 6)


def check_likelihood(result):
    assert result["log_likelihood"] == pytest.approx(log_likelihood(0.7, sd=0.2))
    assert result["log_prior"] == pytest.approx(-np.log(1.1))
    assert (result["parameters"], result["periods"]) == ({"rho": 0.7}, 60)
    assert {"seconds_per_evaluation", "notices", "skipped"} <= result.keys()


def test_likelihood_of_file(call):
    check_likelihood(call(likelihood_of_file, mod=MOD, data=DATA, at=AT, repeat=2, defines=THREE))
    own = write("own.mod", AR + "estimation(datafile='x.csv');\n")
    assert likelihood_of_file(own)["log_likelihood"] == pytest.approx(log_likelihood(0.35, mean=2))
    assert load_problem(own).data[:, 0] == pytest.approx(X)


def test_the_likelihood_command(capsys):
    flags = ["--data", "x.csv", "--at", "at.csv", "--repeat", "2", "-D", "MEAN=3"]
    assert main(["likelihood", "ar.mod", *flags]) == 0
    check_likelihood(json.loads(capsys.readouterr().out))


def test_estimation_settings():
    # The default sampler is now `auto`, under which the released default's chains go on.
    assert EstimationSettings(sampler="independence").sampler == "independence"
    defaults = {"chains": 4, "draws": 8000, "warmup": 500, "starts": 32}
    defaults |= {"tuning": 150_000, "posterior_sample": 300, "forecast_periods": 12, "preset": None}
    assert {key: getattr(EstimationSettings(), key) for key in defaults} == defaults
    assert {key: getattr(EstimationSettings(**SHORT), key) for key in SHORT} == SHORT
    paper = EstimationSettings(preset="paper")
    assert (paper.sampler, paper.chains, paper.draws, paper.warmup) == ("random_walk", 6, 1_650_000, 50_000)


def check_posterior(folder, seed):
    """The prior is flat, so the posterior is the likelihood, integrated here on a grid."""
    found = facts(folder / "posterior.json")
    keys = ("sampler", "chains", "draws", "warmup")
    assert ([found[key] for key in keys], found["seed"]) == ([SHORT[key] for key in keys], seed)
    grid = np.linspace(-0.2, 0.9, 221)
    weights = np.exp([log_likelihood(rho) for rho in grid])
    (summary,) = rows(folder / "summary.csv")
    assert float(summary["mean"]) == pytest.approx(np.average(grid, weights=weights), abs=0.02)
    assert len(rows(folder / "sample.csv")) == 20
    assert max(int(row["horizon"]) for row in rows(folder / "forecast.csv")) == 3
    return found


def test_estimate_file(call):
    settings = EstimationSettings(**SHORT)
    assert call(estimate_file, mod=MOD, data=DATA, out=OUT, settings=settings, seed=7, defines=THREE) is None
    check_posterior(OUT, seed=7)
    assert not (OUT / "figures").exists()


def test_estimate_model_file(call):
    settings = EstimationSettings(**SHORT)
    found = call(estimate_model_file, mod=MOD, out=OUT, data=DATA, settings=settings, seed=7, defines=THREE)
    assert found == check_posterior(OUT / "posterior", seed=7)
    assert (OUT / "posterior/figures/figures.pdf").is_file()


@pytest.mark.parametrize(("joiner", "more", "seed"), [("-", ["--seed", "7"], 7), ("_", [], 1)])
def test_the_estimate_command(joiner, more, seed):
    flags = [f"--{key.replace('_', joiner)}={value}" for key, value in SHORT.items()]
    assert main(["estimate", "ar.mod", "--out", "out", "--data", "x.csv", "-D", "MEAN=3", *flags, *more]) == 0
    check_posterior(OUT / "posterior", seed)


def test_the_preset_flag_takes_only_a_known_preset(capsys):
    """The paper's preset is ten million draws, so the run is stopped by its missing data."""
    command = ["estimate", "ar.mod", "--out", "out", "--data", "absent.csv", "--preset"]
    assert main([*command, "paper"]) == 2
    assert "absent.csv" in capsys.readouterr().err
    assert main([*command, "thesis"]) == 2
    assert "'paper'" in capsys.readouterr().err


LONG = "year,kind,value\n1390,a,1\n1391,a,2\n1390,b,3\n1391,b,4\n"
TWO_PERIODS = "base,year,a\n1380,1390,1\n1381,1391,2\n"
COUNTRIES = "Country Code,year,a\nIRN,2000,1\nIRN,2001,2\nTUR,2000,3\nTUR,2001,4\n"


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("year,a\n1390,1\n1391,2\n", "", "a,1390,1.0 a,1391,2.0"),
        ("year,é\n1390,1\n1391,2\n", "--encoding cp850", "é,1390,1.0 é,1391,2.0"),
        ("year!a\n1390!1\n1391!2\n", "--separator !", "a,1390,1.0 a,1391,2.0"),
        ("year;a\n1390;1,234\n1391;2,345\n", "--decimal ,", "a,1390,1.234 a,1391,2.345"),
        ("year,a\n1390,(2)\n1391,3\n", "--brackets negative", "a,1390,-2.0 a,1391,3.0"),
        ("year,a\n1390,-9\n1391,-8\n1392,1\n", "--missing -9 --missing -8", "a,1392,1.0"),
        ("year,a\n90,1\n91,2\n", "--calendar jalali", "a,1390,1.0 a,1391,2.0"),
        ("period,a\n1399-1,1\n1399-2,2\n", "--frequency quarterly", "a,1399Q1,1.0 a,1399Q2,2.0"),
        ("date,a\n01/04/2020,1\n01/05/2020,2\n", "--dates day_first", "a,2020M04,1.0 a,2020M05,2.0"),
        (COUNTRIES, "--country TUR", "a,2000,3.0 a,2001,4.0"),
        (TWO_PERIODS, "--periods-in B --skip A", "a,1390,1.0 a,1391,2.0"),
        (TWO_PERIODS, "--periods_in base --skip B", "a,1380,1.0 a,1381,2.0"),
        (
            "y,q,a\n1390,1,5\n1390,2,6\n",
            "--periods-in y --periods-in q --frequency quarterly",
            "a,1390Q1,5.0 a,1390Q2,6.0",
        ),
        (LONG, "--names-in kind", "a,1390,1.0 a,1391,2.0 b,1390,3.0 b,1391,4.0"),
        (LONG, "--names_in B --skip 4 --skip 5", "a,1390,1.0 a,1391,2.0"),
        ("year,a\n1390,1\n1391,2\n1391,3\n", "--duplicates last", "a,1390,1.0 a,1391,3.0"),
    ],
)
def test_the_read_command(capsys, text, flags, expected):
    write("t.csv", text, "cp850")
    assert main(["read", "t.csv", *flags.split()]) == 0
    assert capsys.readouterr().out.split() == ["series,period,value", *expected.split()]


def test_the_read_command_takes_one_sheet(capsys):
    with zipfile.ZipFile("t.zip", "w") as archive:
        archive.writestr("first.csv", "year,a\n1390,1\n1391,2\n")
        archive.writestr("second.csv", "year,b\n1390,3\n1391,4\n")
    assert main(["read", "t.zip", "--sheet", "second.csv"]) == 0
    assert capsys.readouterr().out.split() == ["series,period,value", "b,1390,3.0", "b,1391,4.0"]


def test_the_init_command_and_exit_codes():
    command = [sys.executable, "-m", "irandsge", "init", "study"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert Path("study/workflow/models/defence/model.mod").is_file()
    again = subprocess.run(command, capture_output=True, text=True)
    assert (again.returncode, again.stderr.startswith("Error: study")) == (2, True)
    assert main(["solve", "absent.mod", "--out", "out"]) == 2
    assert main(["solve", "ar.mod"]) == 2
