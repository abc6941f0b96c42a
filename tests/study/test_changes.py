from pathlib import Path

import pytest

from irandsge.analyses.changes.compute import differences, sampling_noise, take_snapshot
from irandsge.base.files import write_csv

SUMMARY = Path("results/m/data/posterior/summary.csv")


@pytest.mark.parametrize(
    ("mean", "size", "counts"), [(0.3, 800, False), (0.32, 800, True), (0.3, 8000, True), (0.19, 1e6, False)]
)
def test_an_estimate_moves_only_beyond_its_simulation_error(mean, size, counts, tmp_path, monkeypatch):
    """The standard deviation is 2. With 800 effective draws in each run, three errors are 0.3."""
    monkeypatch.chdir(tmp_path)
    snapshots = []
    for value in (0.001, mean):
        write_csv(SUMMARY, ["parameter", "mean", "sd", "ess_bulk"], [["rho", value, 2.0, size]])
        snapshots.append(take_snapshot([SUMMARY]))
    assert bool(differences(*snapshots, sampling_noise([SUMMARY]))) == counts
