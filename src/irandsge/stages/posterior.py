"""Chains to the posterior's tables."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import read_json, write_json
from irandsge.results.folder import CHECKSUMS
from irandsge.results.posterior import POSTERIOR_FILES, REGIMES_FILE, SERIES_FILE
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.sampling import PROBLEM, Sampling


class Settings(Sampling):
    plausible: dict[str, tuple[float, float]]
    periods: int | None


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.estimated():
        settings = Settings(
            estimation=model.estimation.settled(),
            seed=planning.config.seed,
            plausible=model.description.plausible,
            periods=model.description.periods,
        )
        yield Request(wildcards, settings, {"chains": [SCENARIO.format_map(wildcards)]})


def run(job: Job, out: Path) -> None:
    from irandsge.modfile.load import load_model
    from irandsge.run.posterior_files import finish
    from irandsge.study.observed_series import restore

    settings = Settings(**job.settings)
    estimation, mode = settings.resume(job)
    observed = read_json(job.file("observed"))
    series = {key: observed[key] for key in ("format_version", "series", "data_means")}
    restore(estimation.problem, series)
    command = load_model(job.file("calibrated")).command
    periods = settings.periods or int(command.options.get("irf", 0) if command else 0)
    finish(estimation, mode, out / "posterior", settings.plausible, periods)
    write_json(out / "posterior" / SERIES_FILE, series)


STAGE = Stage(
    rule="summarise_posterior",
    topic="estimate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        **PROBLEM,
        "calibrated": "calibrate.model",
        "observed": "observe.facts",
        "mode": "mode.mode",
        "chains": Some("chain"),
    },
    outputs={
        "facts" if file == "posterior.json" else Path(file).stem: f"posterior/{file}"
        for file in (*POSTERIOR_FILES, CHECKSUMS)
    },
    may_write=(f"posterior/{SERIES_FILE}", f"posterior/{REGIMES_FILE}"),
    targets=("all", "estimate"),
    heavy=True,
    priority=10,
    jobs=jobs,
    run=run,
)
