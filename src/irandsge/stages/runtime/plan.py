"""Every job of a study."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from irandsge.base.addresses import without_secrets
from irandsge.errors import UserError, did_you_mean
from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.stage import MODEL, SCENARIO, Planning, Request, Some, all_stages
from irandsge.study.load import Study

# It makes every scenario that is estimated on request.
ON_REQUEST_TARGET = "compare"


def named_results(words: Iterable[str]) -> dict[str, str]:
    """Return the words that are paths under results/, each with its path from the study's folder."""
    paths = {word: Path(os.path.abspath(word)) for word in words}  # noqa: PTH100 (links stay unresolved)
    return {
        word: path.relative_to(Path.cwd()).as_posix()
        for word, path in paths.items()
        if path.is_relative_to(Path.cwd() / RESULTS)
    }


def _settings(request: Request) -> dict[str, Any]:
    return request.settings.model_dump(mode="json", exclude_unset=True) if request.settings else {}


def _public(data: dict[str, Any]) -> dict[str, Any]:
    public: dict[str, Any] = without_secrets(data)
    public.get("fetch", {}).pop("proxy", None)
    return public


class Plan:
    """The jobs of a study, or none without one. `named` are the results that the command line names.

    Work that is done on request is an input of no other job until it is admitted.
    """

    def __init__(self, study: Study | None, named: Sequence[str] = ()) -> None:
        self.study, self._named = study, named
        self.stages = all_stages()
        self.broken = dict(study.broken) if study else {}
        self.jobs: dict[str, Job] = {}
        self._requests: dict[str, Request] = {}
        if study:
            self._ask_stages(study)
        self._by_stage = {
            name: [job for job in self.jobs.values() if job.stage == name] for name in self.stages
        }
        self._left_out = {name for name, job in self.jobs.items() if self._awaited_request(job)}
        self._connect()

    def admit(self, targets: Collection[str], is_made: Callable[[Job], bool]) -> None:
        """Let in the work on request that one of `targets` asks for, or that `is_made` with all it needs."""

        @cache
        def up_to_date(name: str) -> bool:
            return is_made(self.jobs[name]) and all(map(up_to_date, self.jobs[name].after))

        def wanted(name: str | None) -> bool:
            job = self.jobs.get(name or "")
            return bool(job and (any(self._asks_for(x, job) for x in targets) or up_to_date(job.name)))

        if admitted := {name for name in self._left_out if wanted(self._awaited_request(self.jobs[name]))}:
            self._left_out -= admitted
            self._connect()

    def job(self, stage: str, subject: str) -> Job:
        """Return a job, or raise the reason why there is none or it cannot run."""
        if job := self.jobs.get(f"{stage}/{subject}"):
            if refusal := self._requests[job.name].refusal:
                raise refusal
            return job
        if error := self.broken.get(subject.split("/")[0]):
            raise error
        known = [job.subject for job in self._by_stage.get(stage, [])]
        raise UserError(
            f"this study has no '{stage}' step for {subject}", remedy=did_you_mean(subject, known)
        )

    def whole_settings(self, name: str) -> dict[str, Any]:
        """Return a job's settings with the passwords and keys that its ticket leaves out."""
        return _settings(self._requests[name])

    def is_light(self, name: str) -> bool:
        return self._requests[name].light

    def target(self, name: str) -> list[str]:
        """The files that a target asks for. `all` has those of every other that is not on request."""
        return [path for job in self.jobs.values() if self._asks_for(name, job) for path in job.output_paths]

    def writers(self, path: str) -> list[Job]:
        """Return the jobs that write a result that no rule declares: a folder, or a file of `may_write`."""
        writers = []
        for job in self.jobs.values():
            if path in job.output_paths:
                return []
            others = [*job.in_place, *(f"{job.folder}/{name}" for name in self.stages[job.stage].may_write)]
            in_folder = any(file.startswith(f"{path}/") for file in (*job.output_paths, *others))
            if job.outputs and (in_folder or any(fnmatchcase(path, pattern) for pattern in others)):
                writers.append(job)
        # A folder stands for what `all` makes in it, or else for its scenario's work on request.
        usual = [job for job in writers if not self.stages[job.stage].on_request]
        return [job for job in usual if not self.of_scenario_on_request(job)] or usual

    def _asks_for(self, target: str, job: Job) -> bool:
        stage = self.stages[job.stage]
        if not self.of_scenario_on_request(job):
            return target in stage.targets
        return target == ON_REQUEST_TARGET and "all" in stage.targets

    def of_scenario_on_request(self, job: Job) -> bool:
        wildcards = self._requests[job.name].wildcards
        if not (self.study and "scenario" in wildcards):
            return False
        return self.study.models[wildcards["model"]].scenarios[wildcards["scenario"]].on_request

    def _awaited_request(self, job: Job) -> str | None:
        """The job that has to be asked for before others take this one's outputs, if there is one."""
        if self.stages[job.stage].on_request:
            return job.name
        if self.of_scenario_on_request(job):
            return f"posterior/{SCENARIO.format_map(self._requests[job.name].wildcards)}"
        return None

    def _connect(self) -> None:
        makers = {path: job.name for job in self.jobs.values() for path in job.output_paths}
        for name, job in self.jobs.items():
            job = replace(job, inputs=dict(self._inputs(job)))
            self.jobs[name] = replace(job, after=sorted({makers[x] for x in job.input_paths if x in makers}))

    def _ask_stages(self, study: Study) -> None:
        of_models = [name for name, stage in self.stages.items() if stage.subject.startswith(MODEL)]
        for name, model in study.models.items():
            try:
                self._ask(of_models, Planning(study.config, {name: model}))
            except UserError as error:
                self.broken[name] = error
        self._ask(of_models, Planning(study.config, {}, self.broken))
        for name in (each for each in self.stages if each not in of_models):
            earlier = list(self.jobs.values())
            self._ask([name], Planning(study.config, study.models, self.broken, earlier, self._named))

    def _ask(self, stages: Iterable[str], planning: Planning) -> None:
        """Add the jobs of these stages: all of them, or none if one raises."""
        asked = [(name, each) for name in stages for each in self.stages[name].jobs(planning)]
        for name, request in asked:
            stage, wildcards = self.stages[name], request.wildcards
            folder = stage.folder.format_map(wildcards)
            job = Job(
                stage=name,
                subject=stage.subject.format_map(wildcards),
                folder=folder,
                outputs=[each.format_map(wildcards).rstrip("/") for each in stage.outputs.values()],
                settings=_public(_settings(request)) if stage.has_addresses else _settings(request),
                # The hashes are filled in when the ticket is written.
                sources={path.as_posix(): "" for path in request.sources},
                in_place=[f"{folder}/{each.format_map(wildcards)}" for each in stage.in_place],
            )
            self.jobs[job.name], self._requests[job.name] = job, request

    def _inputs(self, job: Job) -> Iterator[tuple[str, list[str]]]:
        request = self._requests[job.name]
        for name, source in self.stages[job.stage].inputs.items():
            if not isinstance(source, Some):
                yield name, self._files(source, request)
                continue
            subjects = tuple(f"{each}/" for each in request.uses[name]) if name in request.uses else ("",)
            makers = (
                (output, self._requests[maker.name])
                for output in source.outputs
                for maker in self._by_stage.get(output.partition(".")[0], [])
                if f"{maker.subject}/".startswith(subjects)
                and (maker.name not in self._left_out or self._awaited_request(job))
            )
            yield name, [path for output, maker in makers for path in self._files(output, maker)]

    def _files(self, output: str, request: Request) -> list[str]:
        name, _, key = output.partition(".")
        stage = self.stages[name]
        patterns = [stage.outputs[key]] if key else stage.outputs.values()
        return [f"{stage.folder}/{each}".format_map(request.wildcards).rstrip("/") for each in patterns]
