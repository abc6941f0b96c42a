"""Keeps each job's last result under a key of its inputs' contents.

Snakemake reruns everything after a job that reran, even if that job wrote the same bytes. With this cache
such jobs only put their files back. The files under results/ are hard links into it, so they cost no space.
"""

import hashlib
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from irandsge.files import file_hash, read_json, write_json
from irandsge.stages.job import CHECKSUMS, RESULTS, Job

CACHE = RESULTS / ".cache"
FORMAT_VERSION = 1


def produce(job: Job, work: Callable[[Path], None]) -> bool:
    """Put the job's files in place, calling `work(out)` unless they are cached. Returns whether it did."""
    home = CACHE / job.name
    key = _key(job)
    record = _read_record(home)
    _withdraw(record)
    # A job without outputs, as fetching is, is run for what it does.
    cached = bool(job.outputs) and record.get("key") == key and _is_intact(home / "files", record["files"])
    if not cached:
        record = _compute(job, work, home, key)
    # The declared outputs go last, so that the job cannot count as done before the others are there.
    for name in sorted(record["files"], key=lambda each: each in job.outputs):
        _place(home / "files" / name, Path(job.folder) / name)
    return not cached


def cached_jobs() -> list[str]:
    return sorted(path.parent.relative_to(CACHE).as_posix() for path in CACHE.rglob("record.json"))


def withdraw(name: str) -> None:
    """Take a job's files out of results/. They stay in the cache."""
    _withdraw(_read_record(CACHE / name))


def _key(job: Job) -> str:
    inputs = "".join(file_hash(Path(path)) for path in job.inputs)
    return hashlib.sha256((job.text() + inputs).encode()).hexdigest()


def _read_record(home: Path) -> dict[str, Any]:
    try:
        record = read_json(home / "record.json")
    except (OSError, ValueError):
        return {}
    return record if record.get("format_version") == FORMAT_VERSION else {}


def _is_intact(folder: Path, hashes: dict[str, str]) -> bool:
    return all(
        (folder / name).is_file() and file_hash(folder / name) == known for name, known in hashes.items()
    )


def _compute(job: Job, work: Callable[[Path], None], home: Path, key: str) -> dict[str, Any]:
    scratch = home / "scratch"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    try:
        work(scratch)
        for name in job.outputs:
            if Path(name).name == CHECKSUMS:
                write_json(scratch / name, {"format_version": FORMAT_VERSION, "files": _hashes(scratch)})
        missing = [name for name in job.outputs if not (scratch / name).exists()]
        if missing:
            raise RuntimeError(f"the stage {job.stage} did not write {', '.join(missing)}")
        record = {
            "format_version": FORMAT_VERSION,
            "key": key,
            "folder": job.folder,
            "files": _hashes(scratch),
        }
        write_json(home / "record.json", record)
        shutil.rmtree(home / "files", ignore_errors=True)
        scratch.rename(home / "files")
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return record


def _hashes(folder: Path) -> dict[str, str]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): file_hash(path) for path in files}


def _withdraw(record: dict[str, Any]) -> None:
    for name in record.get("files", ()):
        Path(record["folder"], name).unlink(missing_ok=True)


def _place(cached: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".part-{target.name}")
    scratch.unlink(missing_ok=True)
    try:
        try:
            os.link(cached, scratch)
        except OSError:  # a file system without hard links
            shutil.copyfile(cached, scratch)
        os.utime(scratch)
        scratch.replace(target)
    finally:
        with suppress(OSError):
            scratch.unlink()
