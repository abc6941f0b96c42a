"""The CPU time and the memory of a whole process, on one thread."""

import os
import resource
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

PATIENCE = 120  # CPU seconds


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    failure: str = ""
    stopped: bool = False

    def __str__(self) -> str:
        return self.failure or f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"

    def times(self, other: "Cost") -> str:
        if self.failure and not self.stopped:
            return "no ratio"
        return f"{'over ' * self.stopped}{self.seconds / other.seconds:.2f} times the time"


def cost_of(command: list[str], folder: Path, patience: int = PATIENCE) -> Cost:
    # Python keeps its compiled modules, as it does in any installation.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    environment.setdefault("PYTHONPYCACHEPREFIX", str(folder / "compiled"))
    with (folder / "log.txt").open("w") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            stdout=log,
            stderr=log,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (patience, patience)),
        )
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = code = os.waitstatus_to_exitcode(status)
    stopped = code == -signal.SIGKILL
    failure = "stopped" if stopped else f"failed: {(folder / 'log.txt').read_text()[-300:]}" if code else ""
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, failure, stopped)


def irandsge(arguments: list[str], folder: Path) -> Cost:
    cost = cost_of([sys.executable, "-m", "irandsge", *arguments], folder)
    return sys.exit(f"irandsge {cost}") if cost.failure else cost


def dynare(name: str, folder: Path, patience: int = PATIENCE) -> Cost:
    """It draws nothing, keeps no log, and reuses the preprocessor's files where it can."""
    return cost_of(["octave-cli", "--eval", f"dynare {name} nograph nolog fast"], folder, patience)
