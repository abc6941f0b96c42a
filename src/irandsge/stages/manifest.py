"""What went into a run, and what came out, for someone who wants to reproduce it."""

import platform
import re
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from irandsge.base.files import file_hash, write_json
from irandsge.base.schema import Strict
from irandsge.stages.runtime.fingerprint import code_hash
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Stage
from irandsge.stages.shared.pages import OF_DATA, OF_MODELS


class Settings(Strict):
    config: dict[str, Any]
    estimation: dict[str, dict[str, Any]]
    code: dict[str, str]


def jobs(planning: Planning) -> Iterator[Request]:
    # The pages are left out: they hold no number of their own.
    stages = {job.stage for job in planning.earlier if job.outputs and not job.stage.startswith("render")}
    settings = Settings(
        config=planning.config.shareable(),
        estimation={
            model.name: model.estimation.model_dump(mode="json") for _, model, _ in planning.estimated()
        },
        code={stage: code_hash(stage) for stage in sorted(stages)},
    )
    descriptions = filter(
        Path.is_file, (model.file.with_suffix(".yaml") for model in planning.models.values())
    )
    sources = {*(Path(path) for job in planning.earlier for path in job.sources), *descriptions}
    yield Request(settings=settings, sources=sorted(sources, key=Path.as_posix))


def run(job: Job, out: Path) -> None:
    settings = Settings(**job.settings)
    content = {
        "format_version": 1,
        "inputs": job.sources,
        "config": settings.config,
        "estimation": settings.estimation,
        # Each chain's stream is numpy's SeedSequence of the seed and the chain's number.
        "seeds": {
            model: {"seed": settings.config["seed"], "chains": list(range(1, each["chains"] + 1))}
            for model, each in settings.estimation.items()
        },
        "python": platform.python_version(),
        "machine": f"{platform.system()} {platform.machine()}",
        "packages": _packages(),
        "code": settings.code,
        "results": {path: file_hash(Path(path)) for path in sorted(job.input_paths)},
    }
    write_json(out / STAGE.outputs["manifest"], content)


def _packages() -> dict[str, str]:
    found = {re.sub(r"[-_.]+", "-", each.name).lower(): each.version for each in metadata.distributions()}
    return dict(sorted(found.items()))


STAGE = Stage(
    rule="record_manifest",
    topic="report",
    folder="results",
    inputs={"data": OF_DATA, "models": OF_MODELS, "verdicts": "verdicts.table"},
    outputs={"manifest": "manifest.json"},
    reported={"manifest": "Run"},
    targets=("all",),
    jobs=jobs,
    run=run,
)
