"""`irandsge run`. What passes between commands is held against Dynare in tests/modfile."""

import pytest

import irandsge
from irandsge.cli import main
from tests.api.conftest import AUTOREGRESSION, QUICK

FLAGS = [f"--{name}={value}" for name, value in QUICK.items()]
THREE = (
    AUTOREGRESSION
    + """varobs y;
stoch_simul(order=1, irf=3);
estimation(datafile='data.csv', mh_replic=%d);
mu = 10 * rho;
stoch_simul(order=1);
"""
)


@pytest.mark.parametrize(("replic", "point"), [(100, "mean"), (0, "mode")])
def test_estimates_reach_the_commands_after_them(load, data, replic, point):
    results = load(THREE % replic).run(data, **QUICK)
    assert list(results) == ["01_stoch_simul", "02_estimation", "03_stoch_simul"]
    before, posterior, after = results.values()
    rho, size = getattr(posterior, point)
    assert before.irf()["e", "y"].tolist() == pytest.approx([1, 0.5, 0.25])
    assert after.irf()["e", "y"].tolist() == pytest.approx([size, size * rho, size * rho**2])
    assert after.steady_state["y"] == pytest.approx(10 * rho)


def test_a_second_path_starts_where_dynare_starts_it(load):
    results = load(
        "var x; varexo z; model; x = 0.5 * x(-1) + z; end; initval; z = 0; end; steady;\n"
        "shocks; var z; periods 1; values 1; end; simul(periods=30);\n"
        "shocks(overwrite); var z; periods 2; values 4; end; simul(periods=30);"
    ).run()
    assert [each.path["x"].loc[1:2].tolist() for each in results.values()] == [
        pytest.approx([1, 0.5]),
        pytest.approx([0, 4]),
    ]


def test_each_command_has_a_folder_and_none_is_left_stale(load, data, tmp_path, capsys):
    data.to_csv(tmp_path / "data.csv", index_label="period")
    file, out = load(THREE % 100).path, tmp_path / "out"
    command = ["run", str(file), "--out", str(out), *FLAGS]
    assert main(command) == 0
    assert capsys.readouterr().out.count("The results are in") == 3
    assert all((out / each / "figures/figures.pdf").is_file() for each in ("01_stoch_simul", "02_estimation"))
    mean = irandsge.open_posterior(out / "02_estimation").mean
    assert irandsge.open_solution(out / "03_stoch_simul").parameters["rho"] == mean["rho"]

    (out / "03_stoch_simul/mine.txt").write_text("mine")
    file.write_text(AUTOREGRESSION + "stoch_simul(order=1); rho = 2; stoch_simul(order=1);")
    assert main([*command, "--no-figures"]) == 2
    assert "Blanchard-Kahn" in capsys.readouterr().err
    left = {path.relative_to(out).parts[:2] for path in out.rglob("[!.]*") if path.is_file()}
    assert {each for each in left if each[0] != "01_stoch_simul"} == {
        ("02_estimation", ".kept"),
        ("03_stoch_simul", "mine.txt"),
    }
    assert ("01_stoch_simul", "figures") not in left
    assert irandsge.open_posterior(irandsge.list_kept(out)[0].path).mean.equals(mean)


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert (stop.value.code, capsys.readouterr().out) == (0, f"irandsge {irandsge.__version__}\n")
