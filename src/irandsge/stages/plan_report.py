"""The jobs that draw on the results of all the others."""

from collections.abc import Iterator, Sequence

from irandsge.stages.job import Job
from irandsge.stages.paths import report_folder, series_files
from irandsge.study import Study, series_references

_SHOWN_STAGES = ("describe", "observe", "mode", "posterior", "solve", "moments", "claims", "welfare")


def report_jobs(study: Study, jobs: Sequence[Job]) -> Iterator[Job]:
    languages = sorted(set(study.config.report.languages))

    def results_of(stages: Sequence[str], model: str | None = None) -> list[str]:
        chosen = [job for job in jobs if job.stage in stages and model in (None, job.subject.split("/")[0])]
        return [path for job in chosen for path in job.output_paths]

    for language in languages:
        site = report_folder(language)
        settings = {"language": language, "languages": languages}
        for name, model in study.models.items():
            series = series_files(each for _, each in series_references(model.description))
            inputs = [*results_of(_SHOWN_STAGES, name), *series]
            outputs = ["index.html", "tables.xlsx", "figures"]
            yield Job(
                "render_model",
                f"{site.removeprefix('results/')}/{name}",
                f"{site}/{name}",
                outputs,
                inputs,
                settings,
            )
