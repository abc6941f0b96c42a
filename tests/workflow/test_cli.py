import json

import numpy as np
import pytest
from scipy.stats import norm

from irandsge.base.files import read_csv
from irandsge.cli import main
from tests.study.fixtures import GROWTH

NOISE = """var y; varexo e; model(linear); y = e; end; shocks; var e; stderr 2; end;
estimated_params; stderr e, inv_gamma_pdf, 2, 1; end; varobs y;"""


def test_solve_applies_switches_and_keeps_the_users_files(tmp_path):
    (tmp_path / "mine.txt").write_text("kept")
    assert (
        main(["solve", str(GROWTH), "--out", str(tmp_path), "--periods", "3", "-D", "PERSISTENT_SPENDING=0"])
        == 0
    )
    rows = [row for row in read_csv(tmp_path / "irf.csv") if (row["shock"], row["variable"]) == ("e_g", "g")]
    assert [float(row["value"]) > 1e-12 for row in rows] == [True, False, False]
    assert list((tmp_path / "figures").glob("*.svg"))
    assert (tmp_path / "mine.txt").read_text() == "kept"


def test_a_failed_solve_leaves_nothing(tmp_path, capsys):
    (tmp_path / "bad.mod").write_text("var x; varexo e; model; x = 2*x(-1) + e; end;")
    assert main(["solve", str(tmp_path / "bad.mod"), "--out", str(tmp_path / "out")]) == 2
    assert "Blanchard-Kahn" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["bad.mod"]


def test_likelihood_and_estimate_of_white_noise(tmp_path, capsys):
    values = np.random.default_rng(0).normal(0, 1.5, 60)
    for name, text in [
        ("m.mod", NOISE),
        ("d.csv", "y\n" + "\n".join(map(str, values))),
        ("at.csv", "parameter,value\nstderr e,1.5"),
    ]:
        (tmp_path / name).write_text(text)
    files = [str(tmp_path / "m.mod"), "--data", str(tmp_path / "d.csv")]
    assert main(["likelihood", *files, "--at", str(tmp_path / "at.csv")]) == 0
    assert json.loads(capsys.readouterr().out)["log_likelihood"] == pytest.approx(
        norm.logpdf(values, 0, 1.5).sum()
    )
    assert (
        main(["estimate", *files, "--out", str(tmp_path), "--chains", "2", "--draws", "300", "--tuning", "0"])
        == 0
    )
    (row,) = read_csv(tmp_path / "posterior/summary.csv")
    assert float(row["hpd_low"]) < values.std() < float(row["hpd_high"])
    heading, printed = capsys.readouterr().out.splitlines()[:2]
    assert heading.split()[0] == "parameter"
    shown = ("prior_mean", "mean", "sd", "hpd_low", "hpd_high")
    assert printed.split()[:7] == ["stderr", "e", *(f"{float(row[name]):.4f}" for name in shown)]


def test_read_prints_no_formula(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("period,@SUM(A1)\n1399,1\n1400,2\n")
    assert main(["read", str(tmp_path / "a.csv")]) == 0
    assert "\n'@SUM(A1),1399,1.0\n" in capsys.readouterr().out


def test_read_prints_tidy_rows(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("period,gdp\n1399Q1,1.5\n1399Q2,\n1399Q3,2\n")
    assert main(["read", str(tmp_path / "a.csv")]) == 0
    assert capsys.readouterr().out == "series,period,value\ngdp,1399Q1,1.5\ngdp,1399Q3,2.0\n"


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["solve", "none.mod", "--out", "x"],
        ["read", "none.csv"],
        ["read", "a.csv", "--decimal", "x"],
        ["init", "."],
    ],
)
def test_mistakes_end_in_one_line_and_code_2(tmp_path, monkeypatch, capsys, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").write_text("mine")
    assert main(arguments) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["config.yaml"]


def test_solve_takes_values_that_only_have_a_prior_from_it_and_says_so(tmp_path, capsys):
    (tmp_path / "m.mod").write_text(
        "var y; varexo e; parameters rho; model(linear); y = rho*y(-1) + e; end; varobs y;\n"
        "estimated_params; rho, beta_pdf, 0.6, 0.1; stderr e, 2, 0, 9, inv_gamma_pdf, 1, 1; end;\n"
        "estimation(datafile=d);"
    )
    assert main(["solve", str(tmp_path / "m.mod"), "--out", str(tmp_path)]) == 0
    assert float(read_csv(tmp_path / "moments.csv")[0]["std"]) == pytest.approx(2 / 0.8)
    assert "gives rho, stderr e no value" in capsys.readouterr().err
