"""Keeps passwords and keys out of the files that a run writes, and takes them out of those of earlier runs.

A ticket has public addresses only. A job that needs the whole ones runs beside Snakemake, and gets them
through its environment.
"""

import json
import os
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from irandsge.base.addresses import public_address, without_secrets
from irandsge.base.files import file_hash, read_json, write_json
from irandsge.errors import UserError
from irandsge.results.folder import KEPT
from irandsge.stages.runtime.cache import Record
from irandsge.stages.runtime.job import RESULTS, TICKETS, Job

_VARIABLE = "IRANDSGE_WITHHELD"
_MANIFEST = "manifest.json"
_COMMAND = re.compile(rb"(?m)^  Command: .*")
_IN_COMMAND = re.compile(rb"[A-Za-z][\w+.\-]*://[^\s'\"}\]]+|(?<=proxy:)[\s'\"]*[^\s'\"}\]]+")
_LOG_HEADING = 2**16


def hand_over(job: Job, whole: dict[str, Any]) -> None:
    """Give the processes that start from now on what the job's settings leave out of `whole`."""
    os.environ[_VARIABLE] = json.dumps(_differences(job.settings, whole))


def whole_settings(job: Job) -> dict[str, Any]:
    """Return the job's settings with what was handed over."""
    if _VARIABLE not in os.environ:
        raise UserError("this job gets its addresses from the workflow", remedy="Run it with snakemake.")
    settings: dict[str, Any] = json.loads(json.dumps(job.settings))
    for (*keys, last), value in json.loads(os.environ[_VARIABLE]):
        block: Any = settings
        for key in keys:
            block = block[key]
        block[last] = value
    return settings


def _differences(public: Any, whole: Any) -> list[tuple[list[str | int], Any]]:
    if public == whole:
        return []
    if public is None or not isinstance(whole, dict | list):
        return [([], whole)]
    keys = whole if isinstance(whole, dict) else range(len(whole))
    return [
        ([key, *below], value)
        for key in keys
        for below, value in _differences(public.get(key) if keys is whole else public[key], whole[key])
    ]


def purge() -> None:
    """Take whole addresses out of the tickets and manifests that earlier versions wrote."""
    for ticket in (path for stage in ("fetch", "series", "manifest") for path in TICKETS.glob(f"{stage}/*")):
        with suppress(ValueError, KeyError, TypeError):
            settings = read_json(ticket)["settings"]
            if settings != without_secrets(settings) or settings.get("fetch", {}).get("proxy"):
                ticket.unlink()
    record = Record.read("manifest/study")
    for path in (
        RESULTS / _MANIFEST,
        record.home / "files" / _MANIFEST,
        *RESULTS.glob(f"{KEPT}/*/{_MANIFEST}"),
    ):
        with suppress(FileNotFoundError, ValueError):
            content, computed = read_json(path), file_hash(path) == record.files.get(_MANIFEST)
            if content != (public := without_secrets(content)):
                write_json(path, public)
                if computed:  # so that it does not pass for an edit of the user's
                    replace(record, files={_MANIFEST: file_hash(path)}).write()


def mask_commands() -> None:
    """Overwrite the secrets of `--config` in the command line that each of Snakemake's logs begins with.

    Each is overwritten with as many bytes, since the present log is still open.
    """

    def masked(found: re.Match[bytes]) -> bytes:
        text = found[0].decode(errors="replace").rstrip(",")
        return found[0] if text.strip(" '\"") == public_address(text.strip(" '\"")) else b"*" * len(found[0])

    for log in Path(".snakemake/log").glob("*.log"):
        with suppress(OSError), log.open("r+b") as stream:
            if (line := _COMMAND.search(stream.read(_LOG_HEADING))) and (
                public := _IN_COMMAND.sub(masked, line[0])
            ) != line[0]:
                stream.seek(line.start())
                stream.write(public)
