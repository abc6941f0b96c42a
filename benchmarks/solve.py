"""Time `irandsge solve`, figures included, on generated models, against Dynare in the same run.

    python benchmarks/solve.py [--equations 70 700] [--orders 1 2] [--no-dynare]

The model is a ring of countries with seven equations, two states and one shock each. Trade ties them into
one block, and there is no steady_state_model, so the steady state has to be searched for. Dynare draws no
figures. The exit code is 1 if a run misses its limit.
"""

import argparse
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LIMITS = {70: 5.0, 700: 60.0}  # seconds
PATIENCE = 120  # CPU seconds

COUNTRY = """
c{i}^(-sigma) = beta*c{i}(+1)^(-sigma)*(r{i}(+1) + 1 - delta);
w{i} = psi*n{i}^nu*c{i}^sigma;
y{i} = exp(a{i})*k{i}(-1)^{alpha}*n{i}^(1 - {alpha});
r{i} = {alpha}*y{i}/k{i}(-1);
w{i} = (1 - {alpha})*y{i}/n{i};
c{i} + k{i} - (1 - delta)*k{i}(-1) = (1 - trade)*y{i} + trade*y{next};
a{i} = {rho}*a{i}(-1) + 0.02*a{next}(-1) + e{i};"""


def ring_model(equations: int, order: int) -> str:
    count = equations // 7

    def each(template: str) -> str:
        return " ".join(
            template.format(i=i, next=(i + 1) % count, alpha=0.3 + (i % 7) / 100, rho=0.8 + (i % 13) / 100)
            for i in range(count)
        )

    return f"""var {each("y{i} c{i} k{i} n{i} w{i} r{i} a{i}")};
varexo {each("e{i}")};
parameters beta sigma delta psi nu trade;
beta = 0.99; sigma = 2; delta = 0.025; psi = 1; nu = 1; trade = 0.1;
model;{each(COUNTRY)}
end;
initval; {each("y{i} = 2; c{i} = 1.5; k{i} = 20; n{i} = 0.6; w{i} = 2; r{i} = 0.035;")} end;
steady;
shocks; {each("var e{i}; stderr 0.01;")} end;
stoch_simul(order={order}, irf=40, nograph);
"""


def timed(command: list[str], folder: Path) -> tuple[float, float] | None:
    """(wall seconds, CPU seconds), or None if the command was stopped for using too much CPU time."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(
        command,
        cwd=folder,
        capture_output=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE)),
    )
    if done.returncode == -signal.SIGKILL:
        return None
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stderr.decode()}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--equations", type=int, nargs="+", default=list(LIMITS))
    parser.add_argument("--orders", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--no-dynare", action="store_true")
    options = parser.parse_args()
    irandsge = shutil.which("irandsge", path=Path(sys.executable).parent) or "irandsge"
    with_dynare = not options.no_dynare and shutil.which("octave-cli") is not None

    missed = False
    print("equations  order  wall s  CPU s  limit s  Dynare CPU s  Dynare/ours")
    for equations in options.equations:
        for order in options.orders:
            with tempfile.TemporaryDirectory() as name:
                folder = Path(name)
                (folder / "ring.mod").write_text(ring_model(equations, order))
                ours = timed([irandsge, "solve", "ring.mod", "--out", "out"], folder)
                wall, cpu = ours or sys.exit(f"irandsge was stopped at {PATIENCE} s")
                limit = LIMITS.get(equations, float("inf"))
                missed |= wall > limit
                line = f"{equations:9}  {order:5}  {wall:6.1f}  {cpu:5.1f}  {limit:7.0f}"
                if with_dynare:
                    theirs = timed(["octave-cli", "--eval", "dynare ring nolog"], folder)
                    line += (
                        f"  {theirs[1]:12.1f}  {theirs[1] / cpu:11.1f}"
                        if theirs
                        else f"  stopped at {PATIENCE} s"
                    )
                print(line, flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
