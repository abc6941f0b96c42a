"""The benchmark's comparison of two studies' tables."""

import subprocess
import sys
from pathlib import Path

BENCHMARK = Path(__file__).parents[2] / "benchmarks/workflow.py"
TABLE = "name,value\na,2\nb,0.5\n"


def compare(folder, before, now):
    for study, tables in (("before", before), ("now", now)):
        for name, text in tables.items():
            path = folder / study / "results" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
    command = [sys.executable, BENCHMARK, "--tables", "before", "now"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done.returncode, [line.strip() for line in done.stdout.splitlines()]


def test_hidden_copies_do_not_count(tmp_path):
    code, lines = compare(tmp_path, {"m/a.csv": TABLE}, {"m/a.csv": TABLE, "m/.kept/a.csv": "x\n"})
    assert (code, lines) == (0, ["1 of 1 tables are the same, byte for byte"])


def test_each_kind_of_difference_is_named(tmp_path):
    now = {
        "header.csv": TABLE.replace("value", "mean"),
        "numbers.csv": "name,value\na,2.75\nb,0.25\n",
        "rows.csv": TABLE + "c,1\n",
        "same.csv": TABLE,
        "text.csv": TABLE.replace("0.5", "nan"),
    }
    assert compare(tmp_path, dict.fromkeys([*now, "gone.csv"], TABLE), now) == (
        1,
        [
            "gone.csv: only in before",
            "header.csv: the header was name,value and is name,mean",
            "numbers.csv: 2 numbers, by up to 5.0e-01 relative and 7.5e-01 absolute",
            "rows.csv: the shape differs: it had 3 lines, and has 4",
            "text.csv: text in 1 of its cells, first '0.5' to 'nan'",
            "1 of 6 tables are the same, byte for byte",
        ],
    )
