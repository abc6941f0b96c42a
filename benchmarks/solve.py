"""Time `irandsge solve --no-figures` against `dynare nograph`, as whole processes, in CPU seconds.

    python benchmarks/solve.py [--equations 70 700] [--orders 1 2]

First comes the shipped model `defence`: the median of several turns each, after one that fills both caches.
The others are those of ring.py.
"""

import argparse
import tempfile
from pathlib import Path

from processes import dynare, irandsge
from ring import ring_model

DEFENCE = Path(__file__).parents[1] / "workflow/models/defence/model.mod"
SOLVE = ["solve", "timed.mod", "--out", "out", "--no-figures"]


def compare(label: str, text: str, turns: int, folder: Path) -> None:
    (folder / "timed.mod").write_text(text, encoding="utf-8")
    pairs = [(irandsge(SOLVE, folder), dynare("timed", folder)) for _ in range(turns)]
    ours, theirs = (
        sorted(each, key=lambda cost: cost.seconds)[turns // 2] for each in zip(*pairs, strict=True)
    )
    print(f"{label}: irandsge {ours}; Dynare {theirs}; {theirs.times(ours)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--equations", type=int, nargs="*", default=[70, 700])
    parser.add_argument("--orders", type=int, nargs="+", default=[1, 2])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, defence = Path(name), DEFENCE.read_text(encoding="utf-8")
        compare("defence, filling the caches", defence, 1, folder)
        compare("defence", defence, 9, folder)
        for equations in options.equations:
            for order in options.orders:
                text = f"{ring_model(equations)}stoch_simul(order={order}, irf=40, nograph);\n"
                compare(f"{equations} equations, order {order}", text, 1, folder)


if __name__ == "__main__":
    main()
