"""What went into a run, and what came out, for someone who wants to reproduce it."""

import platform
import re
from importlib import metadata
from pathlib import Path

from irandsge._core.files import file_hash, write_json
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    content = {
        "format_version": 1,
        "inputs": job.sources,
        "config": job.settings["config"],
        "estimation": job.settings["estimation"],
        # Each chain's stream is numpy's SeedSequence of the seed and the chain's number.
        "seeds": {
            model: {"seed": job.settings["config"]["seed"], "chains": list(range(1, settings["chains"] + 1))}
            for model, settings in job.settings["estimation"].items()
        },
        "python": platform.python_version(),
        "machine": f"{platform.system()} {platform.machine()}",
        "packages": _packages(),
        "code": job.settings["code"],
        "results": {path: file_hash(Path(path)) for path in sorted(job.inputs)},
    }
    write_json(out / "manifest.json", content)


def _packages() -> dict[str, str]:
    found = {re.sub(r"[-_.]+", "-", each.name).lower(): each.version for each in metadata.distributions()}
    return dict(sorted(found.items()))
