"""Keeps each job's last result under a key of its inputs' contents, and knows what belongs in results/.

Snakemake reruns everything after a job that reran, even if that job wrote the same bytes. With this cache
such jobs only put their files back. The files under results/ are hard links into it, so they cost no space.
"""

import hashlib
import os
import shutil
import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from irandsge.base.files import file_hash, read_json, write_json
from irandsge.results.folder import CHECKSUMS, hashes_in, keep_copies
from irandsge.stages.runtime.job import RESULTS, Job

CACHE = RESULTS / ".cache"
FORMAT_VERSION = 1

Hasher = Callable[[Path], str]
# In place of a key: the job is to be computed, whatever is stored.
_FORCED = "forced"


@dataclass(frozen=True)
class Record:
    """What a job last wrote: the SHA-256 of each file, by its path from `folder`."""

    name: str
    key: str = ""
    folder: str = ""
    files: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, name: str) -> "Record":
        with suppress(OSError, ValueError, TypeError, KeyError):
            content = read_json(CACHE / name / "record.json")
            if content["format_version"] == FORMAT_VERSION:
                return cls(name, content["key"], content["folder"], dict(content["files"]))
        return cls(name)

    def write(self) -> None:
        content = {"key": self.key, "folder": self.folder, "files": self.files}
        write_json(self.home / "record.json", {"format_version": FORMAT_VERSION, **content})

    @property
    def home(self) -> Path:
        return CACHE / self.name

    @property
    def placed(self) -> dict[Path, str]:
        return {Path(self.folder, name): known for name, known in self.files.items()}

    def edited(self, hasher: Hasher = file_hash) -> list[Path]:
        """The files in results/ that are there, but are not what was computed."""
        return [path for path, known in self.placed.items() if path.is_file() and hasher(path) != known]

    def withdraw(self) -> None:
        """Take the files out of results/. They stay in the cache."""
        for path in self.placed:
            path.unlink(missing_ok=True)

    def put_back(self, folders: Collection[Path]) -> None:
        """Restore the files that are missing from these folders, as far as the cache has them."""
        for name in self.files:
            cached, target = self.home / "files" / name, Path(self.folder, name)
            if target.parent in folders and cached.is_file() and not target.exists():
                _place(cached, target)


def is_current(job: Job, hasher: Hasher) -> bool:
    """Whether results/ holds just what the job would write."""
    record = Record.read(job.name)
    needed = [*record.placed, *map(Path, (*job.input_paths, *job.in_place))]
    return all(map(Path.is_file, needed)) and record.key == _key(job, hasher) and not record.edited(hasher)


def force(name: str) -> None:
    """Make the job compute when it next runs, also if that is after an interruption."""
    replace(Record.read(name), key=_FORCED).write()


def produce(job: Job, work: Callable[[Job, Path], None]) -> bool:
    """Put the job's files in place, calling `work(job, out)` unless they are cached. Says if it did."""
    record, key = Record.read(job.name), _key(job)
    has_run = bool(record.files)
    record.withdraw()
    cached = _is_cached(record, job, key)
    if not cached:
        if job.in_place and record.key != _FORCED:
            replace(record, key="").write()
        record = _compute(replace(job, forced=record.key == _FORCED), work, key)
    # With no record of a job that has run, its results cannot be told from other files.
    taken = (x for x, known in record.placed.items() if x.is_file() and file_hash(x) != known)
    for note in keep_copies(RESULTS, own=taken) if has_run else ():
        print(f"Note: {note}", file=sys.stderr)
    # The declared outputs go last, so that the job cannot count as done before the others are there.
    for name in sorted(record.files, key=lambda each: each in job.outputs):
        _place(record.home / "files" / name, Path(job.folder) / name)
    return not cached


def can_restore(job: Job) -> bool:
    """Whether `produce` would only put the job's files back. Its inputs must have been made."""
    return _is_cached(Record.read(job.name), job, _key(job))


def cached_jobs(root: Path = CACHE) -> list[str]:
    found = []
    for folder, below, files in os.walk(root):
        if "record.json" in files:
            found.append(Path(folder).relative_to(root).as_posix())
            below.clear()
    return sorted(found)


def _key(job: Job, hasher: Hasher = file_hash) -> str:
    inputs = "".join(hasher(Path(path)) for path in job.input_paths)
    return hashlib.sha256((job.content() + inputs).encode()).hexdigest()


def _is_cached(record: Record, job: Job, key: str) -> bool:
    # A job without outputs, as fetching is, is run for what it does.
    return bool(job.outputs) and record.key == key and _is_intact(record, job)


def _is_intact(record: Record, job: Job) -> bool:
    copies = {record.home / "files" / name: known for name, known in record.files.items()}
    return all(path.is_file() and file_hash(path) == known for path, known in copies.items()) and all(
        Path(each).is_file() for each in job.in_place
    )


def _compute(job: Job, work: Callable[[Job, Path], None], key: str) -> Record:
    scratch = CACHE / job.name / "scratch"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    try:
        work(job, scratch)
        for name in job.outputs:
            if Path(name).name == CHECKSUMS:
                write_json(scratch / name, {"format_version": FORMAT_VERSION, "files": hashes_in(scratch)})
        missing = [name for name in job.outputs if not (scratch / name).exists()]
        if missing:
            raise RuntimeError(f"the stage {job.stage} did not write {', '.join(missing)}")
        record = Record(job.name, key, job.folder, hashes_in(scratch))
        record.write()
        shutil.rmtree(record.home / "files", ignore_errors=True)
        scratch.rename(record.home / "files")
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return record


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
