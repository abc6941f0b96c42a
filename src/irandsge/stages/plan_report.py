"""The jobs that draw on the results of all the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from irandsge.stages.paths import report_folder, series_files
from irandsge.stages.runtime.fingerprint import code_hash
from irandsge.stages.runtime.job import Job
from irandsge.study.load import Study, series_references

_DATA_STAGES = ("series", "check")
_MODEL_STAGES = ("describe", "observe", "mode", "posterior", "solve", "moments", "claims", "welfare")


def report_jobs(study: Study, jobs: Sequence[Job]) -> Iterator[Job]:
    def results_of(*stages: str, model: str | None = None) -> list[str]:
        chosen = [job for job in jobs if job.stage in stages and model in (None, job.subject.split("/")[0])]
        return [path for job in chosen for path in job.output_paths]

    models = list(study.models)
    papers = [f"results/{name}/paper/claims.csv" for name in models]
    verdicts = Job("verdicts", "study", "results", ["claims.csv"], papers, {"models": models})
    # The descriptions make these wait for a broken model, rather than leave it out unsaid.
    compared = [
        path
        for path in results_of("series", "describe", "solve", "posterior", "claims")
        if _is_compared(path)
    ]
    changes = Job("changes", "study", "results", ["changes.csv"], compared)
    yield replace(verdicts, inputs=[*papers, *results_of("describe")])
    yield changes
    numbers = [*results_of(*_DATA_STAGES, *_MODEL_STAGES), *verdicts.output_paths]
    yield _manifest(study, jobs, numbers)

    languages = sorted(set(study.config.report.languages))
    for language in languages:
        site = report_folder(language)
        subject, settings = site.removeprefix("results/"), {"language": language, "languages": languages}
        for name, model in study.models.items():
            series = series_files(each for _, each in series_references(model.description))
            inputs = [*results_of(*_MODEL_STAGES, model=name), *series]
            outputs = ["index.html", "tables.xlsx", "figures"]
            yield Job("render_model", f"{subject}/{name}", f"{site}/{name}", outputs, inputs, settings)
        yield Job("render_data", subject, f"{site}/data", ["index.html"], results_of(*_DATA_STAGES), settings)
        inputs = [*numbers, *changes.output_paths]
        yield Job("render_index", subject, site, ["index.html"], inputs, settings | {"models": models})


def _is_compared(path: str) -> bool:
    tables = ("calibration.csv", "summary.csv", "claims.csv", "description.json")
    return path.endswith(".csv") if path.startswith("results/data/") else path.rpartition("/")[2] in tables


def _manifest(study: Study, jobs: Sequence[Job], numbers: list[str]) -> Job:
    settings = {
        "config": study.config.model_dump(mode="json"),
        "estimation": {
            name: model.estimation.model_dump(mode="json")
            for name, model in study.models.items()
            if any(scenario.estimated for scenario in model.scenarios.values())
        },
        "code": {stage: code_hash(stage) for stage in sorted({job.stage for job in jobs if job.outputs})},
    }
    # A proxy's address may hold a password, and manifests get shared.
    del settings["config"]["data"]["fetch"]["proxy"]
    sources = {path: "" for job in jobs for path in job.sources}
    for model in study.models.values():
        if model.file.with_suffix(".yaml").is_file():
            sources[model.file.with_suffix(".yaml").as_posix()] = ""
    return Job(
        "manifest", "study", "results", ["manifest.json"], numbers, settings, dict(sorted(sources.items()))
    )
