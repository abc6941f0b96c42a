"""Kills, a full disk and broken models lose nothing, and the same command then gives the same tables."""

import os
import shlex
import signal
import subprocess

import pytest

from tests.workflow.harness import errors_in
from tests.workflow.small import small_study

pytestmark = [pytest.mark.system, pytest.mark.xdist_group("small_study")]


def kill(process):
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def test_repeated_kills_and_one_core_give_the_same_bytes(finished, tmp_path):
    study = small_study(tmp_path, finished.environment)
    for pattern in (
        "data/series/*.csv",
        "first/data/posterior/chains/*/state.json",
        ".cache/posterior/first/data/scratch/posterior/*.csv",
        ".cache/render_model/report/*/scratch/*",
    ):
        kill(study.start_until(pattern))
    study.run(cores=1)
    assert study.tables() == finished.tables()


def test_a_full_disk_is_named_and_the_next_run_finishes(finished, tmp_path):
    study = small_study(tmp_path / "study", finished.environment)
    study.results.mkdir()
    snakemake = shlex.join(study.command())
    script = f"mount -t tmpfs -o size=700k none results && ! {snakemake} && cp -a results ../saved"
    namespace = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*namespace, "true"], check=False).returncode:
        pytest.skip("mounting a small disk needs user namespaces")
    full = subprocess.run(
        [*namespace, "bash", "-c", script],
        cwd=study.folder,
        env=study.environment,
        capture_output=True,
        text=True,
    )
    assert full.returncode == 0, full.stderr[-3000:]
    assert any("No space left" in line for line in errors_in(full.stderr))
    study.results.rmdir()
    (tmp_path / "saved").rename(study.results)
    study.run()
    assert study.tables() == finished.tables()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("c + i + g", "c + i + gg", "Did you mean 'g'?"), ("rho_a = 0.8", "rho_a = 1.8", "Blanchard-Kahn")],
)
def test_a_broken_model_is_explained_and_spares_the_other(rerun, old, new, cause):
    rerun.edit("first.mod", old, new)
    rerun.edit("second.mod", "stderr 0.02", "stderr 0.03")
    result = rerun.attempt()
    assert result.returncode == 2
    assert cause in result.stdout and "first.mod" in errors_in(result.stdout)[0]
    assert "Traceback" not in result.stdout
    assert "0.03" in (rerun.results / "دومی/data/model.mod").read_text(encoding="utf-8")
    assert (rerun.results / "report/دومی/index.html").stat().st_mtime > (
        rerun.folder / "second.mod"
    ).stat().st_mtime

    rerun.edit("first.mod", new, old)
    assert not [job for job, computed in rerun.run().items() if computed and job.startswith("chain")]
