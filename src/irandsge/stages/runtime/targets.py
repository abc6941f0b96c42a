"""Results as targets where no rule declares them: folders, and files whose names depend on the config."""

import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.stages.runtime.plan import Plan


def undeclared_targets(plan: Plan, words: Iterable[str]) -> dict[str, list[Job]]:
    """Those words of a command line that name such a result, each with the jobs that write it."""
    return {word: jobs for word, path in named_results(words).items() if (jobs := _writers(plan, path))}


def named_results(words: Iterable[str]) -> dict[str, str]:
    """Return the words that are paths under results/, each with its path from the study's folder."""
    paths = {word: Path(os.path.abspath(word)) for word in words}  # noqa: PTH100 (links stay unresolved)
    return {
        word: path.relative_to(Path.cwd()).as_posix()
        for word, path in paths.items()
        if path.is_relative_to(Path.cwd() / RESULTS)
    }


def _writers(plan: Plan, path: str) -> list[Job]:
    found = []
    for job in plan.jobs.values():
        stage = plan.stages[job.stage]
        declared = [*job.output_paths, *(f"{job.folder}/{each}" for each in stage.extra_outputs.values())]
        if path in declared:
            return []
        others = [*job.in_place, *(f"{job.folder}/{each}" for each in stage.may_write)]
        in_folder = any(each.startswith(f"{path}/") for each in (*declared, *others))
        if job.outputs and (in_folder or any(fnmatchcase(path, each) for each in others)):
            found.append(job)
    # A folder stands for what `all` makes in it, or else for its scenario's work on request.
    usual = [job for job in found if not plan.stages[job.stage].on_request]
    return [job for job in usual if not plan.of_scenario_on_request(job)] or usual
