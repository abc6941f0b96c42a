"""CPU time of the whole workflow from nothing, in this checkout and in version 0.1.0, in one run.

    python benchmarks/workflow.py [--small] [--reruns] [--cores 2] [--only now] [--keep FOLDER]

Each version runs its own default study, as `make` does, from a copy of its files in this Python environment.
The caches of numba and matplotlib start empty. Installing, which also compiles bytecode, is not counted.
CPU time is that of Snakemake and of every process below it. The exit code is 1 if the full study misses
its limit.
"""

import argparse
import compileall
import csv
import io
import os
import re
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
RELEASED = "64b6eeb"
LIMIT = 0.6
SMALL = {
    "models": "{defence: {estimate: [data]}}",
    "estimation": "{chains: 2, draws: 200, warmup: 100, starts: 1, tuning: 0, posterior_sample: 20}",
    "report": "{languages: [en]}",
}
# Real GDP of 2015, which the default models read.
REVISED_FILE, REVISED_ROW = "data/raw/snapshot/weo.csv", "NGDP_R,2015,"


@dataclass(frozen=True)
class Run:
    cpu: float
    wall: float
    lines: int
    # The logs of the jobs that it started.
    logs: list[Path]

    def __str__(self) -> str:
        computed = sum(log.read_text(encoding="utf-8").startswith("computed") for log in self.logs)
        jobs = f"{len(self.logs)} jobs, of which {computed} computed"
        return f"{self.cpu:7.1f} s of CPU, {self.wall:.0f} s in all; {jobs}; {self.lines} lines printed"


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def copy_released(folder: Path) -> None:
    with tarfile.open(fileobj=io.BytesIO(git("archive", RELEASED))) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)


def copy_checkout(folder: Path) -> None:
    """With its uncommitted changes, but without results or fetched data."""
    for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").decode().split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, folder / name)


def shrink(study: Path) -> None:
    text = (study / "config.yaml").read_text(encoding="utf-8")
    for key, value in SMALL.items():
        text = re.sub(rf"(?m)^{key}:.*\n(?:(?: .*)?\n)*", "", text) + f"\n{key}: {value}\n"
    (study / "config.yaml").write_text(text, encoding="utf-8")


def revise(study: Path) -> None:
    before, row, rest = (study / REVISED_FILE).read_text(encoding="utf-8").partition(f"\n{REVISED_ROW}")
    value, _, after = rest.partition("\n")
    (study / REVISED_FILE).write_text(f"{before}{row}{float(value) * 1.01}\n{after}", encoding="utf-8")


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def log_dates(study: Path) -> dict[Path, int]:
    return {log: log.stat().st_mtime_ns for log in study.glob("results/logs/**/*.log")}


def run(study: Path, cores: str) -> Run:
    caches = {name: str(study / ".caches" / name) for name in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR")}
    environment = os.environ | caches | {"PYTHONPATH": str(study / "src")}
    quiet = ["--quiet", "rules", "host"] if "--quiet rules host" in (study / "Makefile").read_text() else []
    dates, cpu, began = log_dates(study), cpu_of_children(), time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", cores, *quiet],
        cwd=study,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if done.returncode:
        sys.exit(f"The run in {study} failed:\n{done.stdout[-3000:]}")
    cpu, wall = cpu_of_children() - cpu, time.perf_counter() - began
    logs = [log for log, date in log_dates(study).items() if dates.get(log) != date]
    return Run(cpu, wall, len(done.stdout.splitlines()), logs)


def print_stages(study: Path, whole: Run) -> None:
    """A library's import, and compilation, count for the first job of a worker that needs them."""
    seconds: dict[str, float] = {}
    jobs = Counter[str]()
    for log in whole.logs:
        stage = log.relative_to(study / "results/logs").parts[0]
        with log.with_suffix(".tsv").open(encoding="utf-8") as table:
            cpu = float(next(csv.DictReader(table, delimiter="\t"))["cpu_time"])
        seconds[stage] = seconds.get(stage, 0) + cpu
        jobs[stage] += 1
    seconds["Snakemake, planning, starting"] = whole.cpu - sum(seconds.values())
    for stage, cpu in sorted(seconds.items(), key=lambda each: -each[1]):
        count = f"{jobs[stage]:4} jobs" if jobs[stage] else ""
        print(f"    {stage:30} {cpu:7.1f} s {cpu / whole.cpu:4.0%} {count}")


def measure(version: str, study: Path, options: argparse.Namespace) -> dict[str, float]:
    (copy_checkout if version == "now" else copy_released)(study)
    compileall.compile_dir(study / "src", quiet=1)
    if options.small:
        shrink(study)
    seconds = {}
    for case in ["from nothing", *["nothing changed", "one value revised"] * options.reruns]:
        if case == "one value revised":
            revise(study)
        result = run(study, options.cores)
        print(f"{version:8} {case:18}{result}")
        if version == "now" and result.logs:
            print_stages(study, result)
        sys.stdout.flush()
        seconds[case] = result.cpu
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--small", action="store_true", help="one model, short chains, one language")
    parser.add_argument("--reruns", action="store_true", help="also with no change, and with a revised value")
    parser.add_argument("--cores", default="all")
    parser.add_argument("--only", choices=["now", RELEASED], help="one version, and so no ratio")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the studies")
    options = parser.parse_args()
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} is there already")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        versions = [options.only] if options.only else ["now", RELEASED]
        seconds = {version: measure(version, folder / version, options) for version in versions}
    if options.only:
        return 0
    ratios = {case: cpu / seconds[RELEASED][case] for case, cpu in seconds["now"].items()}
    for case, ratio in ratios.items():
        print(f"CPU time over that of {RELEASED}, {case}: {ratio:.2f}")
    return int(not options.small and ratios["from nothing"] > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
