"""A user's file or folder among the results is never deleted."""

import shutil

import pytest

import irandsge
from irandsge.cli import main
from irandsge.stages.runtime.leftovers import list_kept
from tests.workflow.small import write_tiny_study

pytestmark = pytest.mark.xdist_group("tiny_study")


def put_everywhere(root):
    """A file, a folder with a file and an empty folder, in each folder that a user sees."""
    folders = [
        root,
        *(x for x in root.rglob("*") if x.is_dir() and "/." not in x.relative_to(root.parent).as_posix()),
    ]
    for folder in folders:
        (folder / "empty").mkdir()
        (folder / "drafts").mkdir()
        for name in ("mine.png", "drafts/mine.svg"):
            (folder / name).write_text(str(folder / name))
    return [folder / name for folder in folders for name in ("mine.png", "drafts/mine.svg", "empty")]


def assert_survive(own, root):
    """Those among the chains go aside with them, and return with them."""
    assert [path for path in own if "chains" not in path.parts and not path.exists()] == []
    contents = {path.read_text() for path in root.rglob("*mine.*")}
    assert {str(path) for path in own if path.suffix} <= contents


@pytest.mark.parametrize(
    "flags",
    [
        ["--forcerun", "render_model"],
        ["--delete-all-output"],
        pytest.param(["--forceall"], marks=pytest.mark.system),
        pytest.param(["--config", "models={ar: false, other: ar.mod}"], marks=pytest.mark.system),
        pytest.param(["--config", "models={ar: {file: ar.mod, estimate: false}}"], marks=pytest.mark.system),
    ],
)
def test_they_stay_through_a_run(tiny, flags):
    own = put_everywhere(tiny.results)
    assert tiny.results / "report/ar/figures/mine.png" in own
    tiny.run(*flags)
    assert_survive(own, tiny.results)


def test_they_stay_when_the_page_fails(tiny):
    own = put_everywhere(tiny.results)
    shutil.rmtree(tiny.results / ".cache/render_model/report/ar/files")
    (tiny.results / ".cache/render_model/report/ar/scratch").touch()  # in the way of the job's folder
    assert tiny.attempt("--forcerun", "render_model").returncode == 2
    assert_survive(own, tiny.results)


def test_a_file_with_the_name_of_a_new_result_is_kept(tiny):
    (tiny.results / "ar/other").mkdir()
    (tiny.results / "ar/other/irf.csv").write_text("mine")
    tiny.run("results/ar/other/irf.csv", "--config", "models={ar: {file: ar.mod, scenarios: {other: {}}}}")
    (kept,) = list_kept(tiny.folder)
    assert (kept.path / "ar/other/irf.csv").read_text() == "mine"
    assert "Note: results/ar/other/irf.csv is not known as a result" in tiny.output


def test_a_command_keeps_what_it_would_overwrite(tmp_path, capsys):
    write_tiny_study(tmp_path)
    out, solution = tmp_path / "out", irandsge.load(tmp_path / "ar.mod").solve()
    out.mkdir()
    (out / "moments.csv").write_text("mine")
    solution.write(out)
    own = put_everywhere(out)
    (out / "irf.csv").write_text("edited")
    solution.write(out)
    solution.write(out)
    assert_survive(own, out)
    assert [{x.name: x.read_text() for x in each.path.glob("*.csv")} for each in list_kept(out)] == [
        {"moments.csv": "mine"},
        {"irf.csv": "edited"},
    ]
    assert capsys.readouterr().err.count("Note: ") == 2


def test_they_survive_a_posterior_that_goes_aside_and_returns(tmp_path):
    write_tiny_study(tmp_path)
    out = tmp_path / "out"

    def estimate(seed):
        flags = ["--draws=100", "--chains=2", "--starts=1", "--no-figures", f"--seed={seed}"]
        assert main(["estimate", str(tmp_path / "ar.mod"), f"--out={out}", *flags]) == 0

    estimate(1)
    own, draws = put_everywhere(out), (out / "posterior/chains/1/draws.bin").read_bytes()
    estimate(2)
    (kept,) = list_kept(out)
    (kept.path / "notes.txt").write_text("why this run was bad")
    estimate(1)
    assert (out / "posterior/chains/1/draws.bin").read_bytes() == draws
    assert all(path.exists() for path in (*own, kept.path / "notes.txt"))
