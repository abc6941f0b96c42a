"""Edits are picked up, and nothing else is run, whatever the dates of a study's files."""

import os
import random
import shutil
import time

import pytest

from irandsge.base.files import read_csv
from irandsge.stages.runtime.leftovers import list_kept
from irandsge.stages.shared.series import datafile_sources
from tests.workflow.harness import computed

pytestmark = pytest.mark.xdist_group("tiny_study")

SLOW = pytest.mark.system
HOUR = 3600
SHIFTS = {
    "ahead": lambda path: 3.5 * HOUR,
    "behind": lambda path: -3.5 * HOUR,
    "tickets ahead": lambda path: HOUR * (".jobs" in path.parts),
    "mixed": lambda path: random.Random(path.name).uniform(-HOUR, HOUR),
}


def unpacked(study, shift):
    """As from an archive without Snakemake's records: the newest file is dated `shift` from now."""
    shutil.rmtree(study.folder / ".snakemake")
    dates = {path: path.stat().st_mtime for path in study.folder.rglob("*")}
    age = time.time() - max(dates.values())
    for path, date in dates.items():
        date += age + SHIFTS[shift](path)
        os.utime(path, (date, date))


def rho(study):
    return {row["name"]: row["value"] for row in read_csv(study.results / "ar/paper/calibration.csv")}["rho"]


@pytest.mark.parametrize("shift", ["ahead", *(pytest.param(x, marks=SLOW) for x in ("behind", "mixed"))])
def test_an_edited_model_and_new_data_are_listed_and_made(tiny, shift):
    tiny.edit("ar.mod", "rho = 0.5", "rho = 0.25")
    with (tiny.folder / "ar.csv").open("a") as data:
        data.write("0.5\n")
    unpacked(tiny, shift)
    before, listed = tiny.files(), tiny.attempt("--dry-run").stdout
    assert "rule calibrate_scenario" in listed and "rule sample_chain" in listed
    assert tiny.files() == before
    tiny.run("solve")
    assert rho(tiny) == "0.25"
    assert len(read_csv(tiny.results / "ar/data/inputs/observables.csv")) == 41


def test_a_setting_that_only_a_later_job_reads_is_picked_up_among_inputs_dated_ahead(tiny):
    tiny.edit("config.yaml", "ar: ar.mod", "ar: {file: ar.mod, periods: 7}")
    unpacked(tiny, "ahead")
    assert "solve/ar/paper" in computed(tiny.run("results/ar/paper/irf.csv"))
    assert len(read_csv(tiny.results / "ar/paper/irf.csv")) == 7


@pytest.mark.parametrize("shift", SHIFTS)
def test_an_unedited_study_computes_nothing_and_keeps_its_chains(tiny, shift):
    tables = tiny.tables()
    unpacked(tiny, shift)
    jobs = tiny.run()
    # Where a result is dated before its input, Snakemake starts the job, which puts the same files back.
    assert not (computed(jobs) if shift == "mixed" else jobs)
    assert tiny.tables() == tables and list_kept(tiny.folder) == []


def test_a_file_that_the_model_loads_is_among_its_sources(tiny):
    tiny.edit("ar.mod", "rho = 0.5;", "load value.txt;\nrho = value(1);")
    for value in ("0.25", "0.75"):
        (tiny.folder / "value.txt").write_text(value)
        tiny.run("results/ar/paper/calibration.csv")
        assert rho(tiny) == value


def test_what_a_data_script_calls_and_loads_is_among_its_sources(tmp_path):
    files = {
        "obs.m": "load first\ny = longer(csvread('raw/new data.csv'));",
        "longer.m": "function y = longer(x)\ny = [xlsread('old'); x];",
        **dict.fromkeys(("first.mat", "raw/new data.csv", "old.xlsx"), ""),
    }
    (tmp_path / "raw").mkdir()
    for name, text in (files | {"other.csv": ""}).items():
        (tmp_path / name).write_text(text)
    assert datafile_sources(tmp_path / "obs") == sorted(tmp_path / name for name in files)
