"""One Markov chain. Its draws are no output, since Snakemake deletes those before a retry."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_json
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.sampling import PROBLEM, Sampling


class Settings(Sampling):
    chain: int


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.estimated():
        for chain in range(1, model.estimation.chains + 1):
            settings = Settings(
                estimation=model.estimation.for_chain(), seed=planning.config.seed, chain=chain
            )
            yield Request(wildcards | {"chain": str(chain)}, settings)


def run(job: Job, out: Path) -> None:
    settings = Settings(**job.settings)
    estimation, mode = settings.resume(job)
    estimation.run_chain(mode, settings.chain)
    write_json(
        out / job.outputs[0], {"format_version": 1, "code": job.code, "draws": settings.estimation.draws}
    )


STAGE = Stage(
    rule="sample_chain",
    topic="estimate",
    subject=SCENARIO + "/{chain}",
    folder=f"results/{SCENARIO}",
    inputs={**PROBLEM, "mode": "mode.mode"},
    outputs={"receipt": "posterior/chains/{chain}.json"},
    in_place=("posterior/chains/{chain}/state.json", "posterior/chains/{chain}/draws.bin"),
    heavy=True,
    priority=10,
    jobs=jobs,
    run=run,
)
