"""Whatever interrupts a chain, it ends with the draws of a chain that nothing interrupted."""

import errno
import os
import signal
import subprocess
import sys
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from irandsge.base import progress
from irandsge.base.files import read_json, write_json
from irandsge.errors import UserError
from irandsge.estimate.sample import chains
from irandsge.estimate.sample.chains import ChainStore, extend_chain
from irandsge.estimate.summary.diagnostics import load_draws
from irandsge.results.netcdf import write_netcdf
from tests.estimate.analytic import conjugate, sampler_for


@pytest.fixture(params=["independence", "random_walk"])
def sampler(request, monkeypatch):
    monkeypatch.setattr(chains, "SAVE_SECONDS", -1)
    return sampler_for(conjugate, request.param)


def sampled(sampler, draws, folder, key="key"):
    extend_chain(sampler, draws, folder, key)
    return (folder / "draws.bin").read_bytes()


def test_more_draws_extend_a_chain_and_fewer_cost_nothing(sampler, tmp_path, capsys):
    whole = sampled(sampler, 300, tmp_path / "whole")
    sampled(sampler, 150, tmp_path / "parts")
    before = sampler.space.evaluations
    assert sampled(sampler, 300, tmp_path / "parts") == whole
    assert sampled(sampler, 100, tmp_path / "parts") == whole
    assert sampler.space.evaluations - before == 100
    assert capsys.readouterr().err.count("chain 1: resuming from 200 draws") == 1


# Each block syncs its rows, then its state: these fail in warm-up, between the two, and after both.
@pytest.mark.parametrize("failing_write", [1, 3, 6, 7])
def test_a_full_disk_loses_nothing_that_was_saved(sampler, failing_write, tmp_path, monkeypatch):
    whole = sampled(sampler, 200, tmp_path / "whole")
    writes = iter(range(1, 100))

    def sync(descriptor):
        if next(writes) == failing_write:
            os.ftruncate(descriptor, max(os.fstat(descriptor).st_size - 3, 0))
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(UserError, match="No space left.*same command"):
        extend_chain(sampler, 200, tmp_path / "parts", "key")
    before = sampler.space.evaluations
    assert sampled(sampler, 200, tmp_path / "parts") == whole
    assert (sampler.space.evaluations - before) // 100 == 4 - (failing_write - 1) // 2


@pytest.mark.system
def test_a_chain_that_is_killed_again_and_again_ends_with_the_same_draws(tmp_path):
    script = (
        "import sys, pathlib; from irandsge.estimate.sample import chains;"
        "from tests.estimate.analytic import *;"
        "chains.SAVE_SECONDS = 0;"
        "chains.extend_chain(sampler_for(conjugate), 10**8, pathlib.Path(sys.argv[1]), 'key')"
    )
    folder, rows = tmp_path / "killed", 0
    for delay in (0.0, 0.013, 0.057):
        with subprocess.Popen([sys.executable, "-c", script, folder], cwd=Path(__file__).parents[2]) as job:
            while not (folder / "state.json").exists() or read_json(folder / "state.json")["rows"] <= rows:
                assert job.poll() is None
                time.sleep(0.01)
            time.sleep(delay)
            job.send_signal(signal.SIGKILL)
        rows = ChainStore.read(folder).rows
    sampler = sampler_for(conjugate)
    assert sampled(sampler, rows + 200, folder) == sampled(sampler, rows + 200, tmp_path / "whole")


@pytest.mark.parametrize(
    ("file", "damage"),
    [
        ("draws.bin", lambda content: content[:-20]),
        ("draws.bin", lambda content: bytes(8) + content[8:]),
        ("state.json", lambda content: content[:50]),
    ],
)
def test_a_damaged_chain_is_sampled_again(file, damage, tmp_path):
    whole = sampled(sampler_for(conjugate), 100, tmp_path)
    (tmp_path / file).write_bytes(damage((tmp_path / file).read_bytes()))
    assert ChainStore.read(tmp_path) is None
    assert sampled(sampler_for(conjugate), 100, tmp_path) == whole


def test_other_inputs_start_afresh_and_seeds_and_chains_differ(tmp_path):
    first = sampler_for(conjugate)
    others = [first, replace(first, seed=2), replace(first, chain=2)]
    draws = [sampled(each, 100, tmp_path, key=str(number)) for number, each in enumerate(others)]
    assert len(set(draws)) == 3
    assert draws[2] == sampled(others[2], 100, tmp_path / "fresh")


def test_a_chain_from_a_newer_version_is_left_alone(tmp_path):
    whole = sampled(sampler_for(conjugate), 100, tmp_path)
    write_json(tmp_path / "state.json", read_json(tmp_path / "state.json") | {"format_version": 2})
    with pytest.raises(UserError, match="newer version"):
        extend_chain(sampler_for(conjugate), 100, tmp_path, "other")
    assert (tmp_path / "draws.bin").read_bytes() == whole


@pytest.mark.parametrize("name", ["hamiltonian", "smc"])
def test_a_chain_stopped_after_every_block_ends_with_the_same_draws(name, tmp_path, monkeypatch):
    sampler, reports = sampler_for(conjugate, name), []
    whole = sampled(sampler, 1200, tmp_path / "whole")
    monkeypatch.setattr(chains, "SAVE_SECONDS", -1)

    def stop(*report):
        reports.append(report)
        raise KeyboardInterrupt

    while not reports or reports[-1][0] != "chain 1" or reports[-1][1] < reports[-1][2]:
        with progress.listening(stop), pytest.raises(KeyboardInterrupt):
            extend_chain(sampler, 1200, tmp_path / "parts", "key")
    assert len(reports) > 12 and (tmp_path / "parts" / "draws.bin").read_bytes() == whole


def test_reading_ten_times_the_draws_takes_no_more_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("irandsge.estimate.summary.diagnostics.MOST_HELD", 1000)
    monkeypatch.setattr("irandsge.estimate.sample.chains.CHUNK_ROWS", 999)
    space, rows = sampler_for(conjugate).space, np.random.default_rng(0).standard_normal((30_000, 7))
    store = ChainStore(tmp_path, "key", 7)
    store.append(rows, {})
    peaks = []
    for count in (3000, 30_000):
        tracemalloc.start()
        draws = load_draws(space, [ChainStore.read(tmp_path)], count)
        write_netcdf(tmp_path / "draws.nc", space, [store], count)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < min(1.5 * peaks[0], rows.nbytes)
    theta = space.parameters(rows[:, :5])
    np.testing.assert_array_equal(draws.theta[0], theta[::30])
    np.testing.assert_allclose([draws.mean, draws.sd], [theta.mean(axis=0), theta.std(axis=0, ddof=1)])


@pytest.mark.system
def test_running_out_of_room_for_the_netcdf_file_is_an_error_and_not_a_crash(tmp_path):
    script = """
import pathlib, resource, sys
from irandsge.estimate.sample.chains import ChainStore
from irandsge.results.netcdf import write_netcdf
from tests.estimate.analytic import *
folder, space = pathlib.Path(sys.argv[1]), Coordinates(conjugate())
store = ChainStore(folder / "chain", "key", 7)
store.append(np.zeros((30_000, 7)), {})
for limit in (0, 3000, 100_000, 600_000, 1_600_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        write_netcdf(folder / "draws.nc", space, [store], 30_000)
    except OSError as error:
        print(error.errno)
"""
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path], cwd=Path(__file__).parents[2])
    assert printed.decode().split() == [str(errno.EFBIG)] * 5
    assert [path.name for path in tmp_path.iterdir()] == ["chain"]
