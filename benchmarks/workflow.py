"""The whole workflow from nothing, in the working tree and in a git revision: CPU time, jobs and tables.

    python benchmarks/workflow.py [--against REVISION] [--small] [--reruns] [--cores 2] [--keep FOLDER]
    python benchmarks/workflow.py --tables STUDY STUDY

Each version runs its own default study, as `make` does, from a copy of its files in this Python environment.
The caches of numba and matplotlib start empty. Installing, which also compiles bytecode, is not counted.
CPU time is that of Snakemake and of every process below it. The exit code is 1 if a table differs, or if the
working tree takes more CPU time for the full study.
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
import sysconfig
import tarfile
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

ROOT = Path(__file__).parents[1]
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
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


def copy_revision(revision: str, folder: Path) -> None:
    with tarfile.open(fileobj=io.BytesIO(git("archive", revision))) as archive:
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
    # With -S, Snakemake finds the study's own plugins, and not those of an editable installation.
    modules = os.pathsep.join([str(study / "src"), sysconfig.get_path("purelib")])
    environment = os.environ | caches | {"PYTHONPATH": modules}
    dates, cpu, began = log_dates(study), cpu_of_children(), time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-m", "snakemake", "--cores", cores],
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
    seconds: dict[str, float] = defaultdict(float)
    jobs = Counter[str]()
    for log in whole.logs:
        stage = log.relative_to(study / "results/logs").parts[0]
        seconds[stage] += float(re.findall(r"\(([\d.]+) s of CPU\)", log.read_text(encoding="utf-8"))[0])
        jobs[stage] += 1
    seconds["Snakemake, planning, starting"] = whole.cpu - sum(seconds.values())
    for stage, cpu in sorted(seconds.items(), key=lambda entry: -entry[1]):
        count = f"{jobs[stage]:4} jobs" if jobs[stage] else ""
        print(f"    {stage:30} {cpu:7.1f} s {cpu / whole.cpu:4.0%} {count}")


def report_size(study: Path) -> str:
    sizes = [path.stat().st_size for path in (study / "results/report").rglob("*") if path.is_file()]
    return f"the report has {sum(sizes) / 1e6:.1f} MB in {len(sizes):,} files"


def measure(study: Path, options: argparse.Namespace) -> dict[str, float]:
    """The CPU seconds of each case."""
    compileall.compile_dir(study / "src", quiet=1)
    if options.small:
        shrink(study)
    seconds = {}
    for case in ["from nothing", *["nothing changed", "one value revised"] * options.reruns]:
        if case == "one value revised":
            revise(study)
        result = run(study, options.cores)
        print(f"{study.name:8} {case:18}{result}; {report_size(study)}")
        if result.logs:
            print_stages(study, result)
        sys.stdout.flush()
        seconds[case] = result.cpu
    return seconds


def tables_in(folder: Path) -> dict[str, Path]:
    """By their paths from results/, without the hidden copies. `folder` is a study or its results."""
    results = folder / "results" if (folder / "results").is_dir() else folder
    named = {path.relative_to(results).as_posix(): path for path in results.rglob("*.csv")}
    if not named:
        sys.exit(f"There is no table in {folder}.")
    return {name: path for name, path in named.items() if "/." not in f"/{name}"}


def difference(before: Path, now: Path) -> str:
    """How two tables differ, or nothing if their bytes are the same."""
    if before.read_bytes() == now.read_bytes():
        return ""
    old, new = (list(csv.reader(io.StringIO(x.read_text(encoding="utf-8-sig")))) for x in (before, now))
    if old[:1] != new[:1]:
        return f"the header was {','.join(chain(*old[:1]))} and is {','.join(chain(*new[:1]))}"
    if list(map(len, old)) != list(map(len, new)):
        return f"the shape differs: it had {len(old)} lines, and has {len(new)}"
    cells = [pair for pair in zip(chain(*old), chain(*new), strict=True) if pair[0] != pair[1]]
    numbers = [(float(a), float(b)) for a, b in cells if NUMBER.fullmatch(a) and NUMBER.fullmatch(b)]
    texts = [pair for pair in cells if not all(map(NUMBER.fullmatch, pair))]
    findings = []
    if gaps := [(abs(a - b) / max(abs(a), abs(b)), abs(a - b)) for a, b in numbers if a != b]:
        # The absolute one tells rounding error about zero, whose relative size is 1, from a real change.
        relative, absolute = map(max, zip(*gaps, strict=True))
        findings.append(
            f"{len(gaps):,} numbers, by up to {relative:.1e} relative and {absolute:.1e} absolute"
        )
    if texts:
        findings.append(
            f"text in {len(texts):,} of its cells, first {texts[0][0]!r:.40} to {texts[0][1]!r:.40}"
        )
    return "; ".join(findings) or "only in how it is written"


def compare_tables(before: Path, now: Path) -> bool:
    """Print each table that differs between two studies, and return whether all are the same."""
    old, new = tables_in(before), tables_in(now)
    findings = {name: difference(old[name], new[name]) for name in old.keys() & new.keys()}
    findings |= {name: f"only in {before if name in old else now}" for name in old.keys() ^ new.keys()}
    differing = sorted(name for name, finding in findings.items() if finding)
    for name in differing:
        print(f"    {name}: {findings[name]}")
    print(f"{len(findings) - len(differing):,} of {len(findings):,} tables are the same, byte for byte")
    return not differing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", default="e52f73d", metavar="REVISION", help="default: %(default)s")
    parser.add_argument("--small", action="store_true", help="one model, short chains, one language")
    parser.add_argument("--reruns", action="store_true", help="also with no change, and with a revised value")
    parser.add_argument("--cores", default="all")
    parser.add_argument("--only", choices=["now", "before"], help="one version, and so no comparison")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the studies")
    parser.add_argument("--tables", nargs=2, type=Path, metavar="STUDY", help="only compare two studies")
    options = parser.parse_args()
    if options.tables:
        return int(not compare_tables(*options.tables))
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} is there already")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        before, now = folder / "before", folder / "now"
        copy_revision(options.against, before)
        copy_checkout(now)
        if options.only:
            measure(folder / options.only, options)
            return 0
        seconds_now, seconds_before = measure(now, options), measure(before, options)
        same = compare_tables(before, now)
    ratios = {case: cpu / seconds_before[case] for case, cpu in seconds_now.items()}
    for case, ratio in ratios.items():
        print(f"CPU time over that of {options.against}, {case}: {ratio:.2f}")
    return int(not same or (not options.small and ratios["from nothing"] > 1))


if __name__ == "__main__":
    sys.exit(main())
