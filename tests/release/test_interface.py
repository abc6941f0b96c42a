"""The commands with their flags, and the functions below the top level that the manual shows.

Functions are called by position and again by keyword.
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

import irandsge
from irandsge.cli import main
from irandsge.data.detrend import detrend
from irandsge.data.prepare import load_series
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.raw_series import RawSeries
from irandsge.data.readers.read import read_file, read_series
from irandsge.data.series import Series
from irandsge.errors import UserError
from irandsge.estimate.settings import EstimationSettings
from irandsge.scaffold import init_study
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


def test_a_models_likelihood(call):
    density = irandsge.load(MOD, THREE).with_parameters({"stderr e": 0.2}).likelihood(DATA)
    theta, prior, expected = np.array([0.7]), -np.log(1.1), log_likelihood(0.7, sd=0.2)
    assert (density.names, density.initial[0]) == (("rho",), pytest.approx(0.35))
    assert call(density.log_prior, theta=theta) == pytest.approx(prior)
    assert call(density.log_likelihood, theta=theta) == pytest.approx(expected)
    assert call(density.log_posterior, theta=theta) == pytest.approx(prior + expected)


def test_the_solve_command():
    assert main(["solve", "ar.mod", "--out", "out", "--order", "2", "--periods", "4", "-D", "MEAN=3"]) == 0
    solved = facts(OUT / "solution.json")
    assert (solved["order"], solved["periods"]) == (2, 4)
    means = {row["variable"]: float(row["mean"]) for row in rows(OUT / "moments.csv")}
    assert means == pytest.approx({"x": 3, "z": 9 + 0.01 / 0.75})
    path = [float(row["value"]) for row in rows(OUT / "irf.csv") if row["variable"] == "x"]
    assert path == pytest.approx([0.1, 0.05, 0.025, 0.0125])
    assert (OUT / "figures/figures.pdf").read_bytes().startswith(b"%PDF")
    assert main(["solve", "ar.mod", "--out", "out", "-D", "MEAN=3", "-D", "MEAN"]) == 0
    assert [float(row["value"]) for row in rows(OUT / "steady_state.csv")] == [1, 1]
    solved = facts(OUT / "solution.json")
    assert (solved["order"], solved["periods"]) == (1, 6)


def test_the_likelihood_command(capsys):
    flags = ["--data", "x.csv", "--at", "at.csv", "--repeat", "2", "-D", "MEAN=3"]
    assert main(["likelihood", "ar.mod", *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["log_likelihood"] == pytest.approx(log_likelihood(0.7, sd=0.2))
    assert result["log_prior"] == pytest.approx(-np.log(1.1))
    assert (result["parameters"], result["periods"]) == ({"rho": 0.7}, 60)
    assert {"seconds_per_evaluation", "notices", "skipped"} <= result.keys()
    write("own.mod", AR + "estimation(datafile='x.csv');\n")
    assert main(["likelihood", "own.mod"]) == 0
    own = json.loads(capsys.readouterr().out)
    assert own["log_likelihood"] == pytest.approx(log_likelihood(0.35, mean=2))


def test_estimation_settings():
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
    assert (folder / "figures/figures.pdf").is_file()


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
