"""Writes study_0_1_0.tar.xz. Run it from the checkout's root, with version 0.1.0 first on PYTHONPATH.

The archive holds the tiny study after `snakemake solve`, with that version's own Snakefile, rules and
profile, and in `out/` what its `irandsge estimate` and `irandsge solve` wrote. The data are SIMULATED.
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.workflow.small import tiny_study

ARCHIVE = Path(__file__).with_name("study_0_1_0.tar.xz")
FLAGS = ["--chains=2", "--draws=100", "--warmup=100", "--starts=2", "--tuning=0", "--posterior-sample=20"]


def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    return entry.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        study = tiny_study(Path(scratch, "study"))
        study.run("solve")
        for command in (["estimate", *FLAGS], ["solve"]):
            arguments = [sys.executable, "-m", "irandsge", *command, "ar.mod", "--out", "out"]
            subprocess.run(arguments, cwd=study.folder, check=True)
        # .snakemake names the machine's paths; the rest is large and has no bearing.
        for unwanted in (".snakemake", "data", "workflow/models", "out/figures", "out/posterior/figures"):
            shutil.rmtree(study.folder / unwanted)
        with tarfile.open(ARCHIVE, "w:xz") as archive:
            archive.add(study.folder, "study", filter=anonymous)


if __name__ == "__main__":
    main()
