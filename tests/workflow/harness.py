"""Runs the real workflow in a scratch study."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

from irandsge.scaffold import init_study

SHORT_CHAINS = "{chains: 2, draws: 100, warmup: 100, starts: 1, tuning: 0, posterior_sample: 20}"


class Study:
    def __init__(self, folder, environment=None):
        self.folder = Path(folder)
        self.results = self.folder / "results"
        self.environment = {**os.environ, **(environment or {})}

    @classmethod
    def create(cls, folder, environment=None):
        init_study(folder)
        return cls(folder, environment)

    def command(self, *arguments, cores=2):
        return [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)]

    def attempt(self, *arguments, cores=2):
        return subprocess.run(
            self.command(*arguments, cores=cores),
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )

    def run(self, *arguments, cores=2):
        """Returns {job: whether it computed anything} for the jobs that started."""
        before = self._logs()
        result = self.attempt(*arguments, cores=cores)
        assert result.returncode == 0, result.stdout[-3000:]
        self.output = result.stdout
        logs = self.results / "logs"
        return {
            log.relative_to(logs).as_posix().removesuffix(".log"): log.read_text().startswith("computed")
            for log, stamp in self._logs().items()
            if before.get(log) != stamp
        }

    def edit(self, file, old, new):
        path = self.folder / file
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    def set_key(self, key, value):
        """Replace a top-level block of the config."""
        path = self.folder / "config.yaml"
        text = re.sub(rf"(?m)^{key}:.*\n(?:(?: .*)?\n)*", "", path.read_text(encoding="utf-8"))
        path.write_text(f"{text}\n{key}: {value}\n", encoding="utf-8")

    def tables(self):
        """Every table but the one that compares runs."""
        return {
            path.relative_to(self.results).as_posix(): path.read_bytes()
            for path in self.results.rglob("*.csv")
            if "changes" not in path.name and not is_hidden(path.relative_to(self.results))
        }

    def files(self):
        """Every file under results/, with its date and bytes."""
        paths = (path for path in self.results.rglob("*") if path.is_file())
        return {
            path.relative_to(self.results): (path.stat().st_mtime_ns, path.read_bytes()) for path in paths
        }

    def start_until(self, pattern, *arguments):
        """Start the workflow, and return once a file matching `pattern` appears under results/."""
        process = subprocess.Popen(
            self.command(*arguments),
            cwd=self.folder,
            env=self.environment,
            start_new_session=True,
            stdout=(self.folder / "output.txt").open("w"),
            stderr=subprocess.STDOUT,
            # A test run in the background would pass on that Ctrl-C is ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        while not any(self.results.glob(pattern)):
            assert process.poll() is None, f"the workflow ended before {pattern} appeared"
            time.sleep(0.01)
        return process

    def _logs(self):
        return {log: log.stat().st_mtime_ns for log in (self.results / "logs").rglob("*.log")}


def is_hidden(path):
    return any(part.startswith(".") for part in path.parts)


def computed(jobs):
    return {job for job, did in jobs.items() if did}


def errors_in(output):
    return [line for line in output.splitlines() if line.startswith("Error: ")]
