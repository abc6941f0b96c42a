"""Finds the stages: every module of `irandsge.stages` that has a `STAGE`."""

import pkgutil
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

from irandsge.stages.runtime.stage import Stage

_FOLDER = Path(__file__).parents[1]


def stage_named(name: str) -> Stage:
    stage: Stage = import_module(f"irandsge.stages.{name}").STAGE
    return stage


@cache
def all_stages() -> dict[str, Stage]:
    """By name, each after those that it reads."""
    modules = (each.name for each in pkgutil.iter_modules([str(_FOLDER)]) if not each.ispkg)
    stages = {name: stage_named(name) for name in modules if name not in ("__main__", "driver")}
    # A stage may read its own jobs, as a derived series does.
    needs = {name: [each for each in stage.needs() if each != name] for name, stage in stages.items()}
    return {name: stages[name] for name in TopologicalSorter(needs).static_order()}
