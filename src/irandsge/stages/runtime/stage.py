"""The declaration of a stage, from which its Snakemake rule and its jobs' tickets are both made.

Every module of `irandsge.stages` that has a `STAGE` is one.
"""

import pkgutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job

if TYPE_CHECKING:
    from pydantic import BaseModel

    from irandsge.study.config import Config
    from irandsge.study.load import StudyModel
    from irandsge.study.scenarios import ResolvedScenario

MODEL, SCENARIO = "{model}", "{model}/{scenario}"


class Some:
    """An input whose files depend on the config: these outputs, of the jobs that a `Request` says it uses.

    Each is `STAGE.OUTPUT`, or `STAGE` for all of its outputs.
    """

    def __init__(self, *outputs: str) -> None:
        self.outputs = outputs


@dataclass(frozen=True)
class Request:
    """One job that a stage asks for. Give it only the settings that it reads, so that no others rerun it."""

    wildcards: Mapping[str, str] = field(default_factory=dict)
    settings: "BaseModel | None" = None
    # For each input that is `Some`, the subjects of the jobs to take it from; all of them if it is not named.
    # `defence` also stands for `defence/data`.
    uses: Mapping[str, Iterable[str]] = field(default_factory=dict)
    # The user's files that the job reads.
    sources: Iterable[Path] = ()
    # Raised if the job is ever needed.
    refusal: UserError | None = None
    # Not worth sending to a cluster, although its stage is `heavy`.
    light: bool = False


@dataclass(frozen=True)
class Planning:
    """What a stage is told when it lists its jobs. A stage about models is asked about one at a time."""

    config: "Config"
    models: Mapping[str, "StudyModel"]
    # Models whose own files have a mistake.
    broken: Mapping[str, UserError] = field(default_factory=dict)
    # For a stage about the whole study: the jobs of the stages before it.
    earlier: Sequence[Job] = ()
    # For such a stage too: the paths under results/ that the command line names, from the study's folder.
    named: Sequence[str] = ()

    def scenarios(self) -> Iterator[tuple[dict[str, str], "StudyModel", "ResolvedScenario"]]:
        """Yield each scenario with its wildcards and its model."""
        for model in self.models.values():
            for name, scenario in model.scenarios.items():
                yield {"model": model.name, "scenario": name}, model, scenario

    def estimated(self) -> Iterator[tuple[dict[str, str], "StudyModel", "ResolvedScenario"]]:
        return (each for each in self.scenarios() if each[2].estimated)


@dataclass(frozen=True, kw_only=True)
class Stage:
    """`subject`, `folder` and the files are patterns over Snakemake's wildcards."""

    # Snakemake's name for it, and the rule file that it goes in.
    rule: str
    topic: str
    # What tells its jobs apart, in the names of their logs and tickets.
    subject: str = "study"
    # Where the files that `run(job, out)` writes into `out` end up.
    folder: str
    # By name: `STAGE.OUTPUT` of the job with the same wildcards, or `Some`.
    inputs: Mapping[str, str | Some] = field(default_factory=dict)
    # By name. One that ends in `/` is a folder, which Snakemake deletes whole: keep it hidden from users.
    outputs: Mapping[str, str] = field(default_factory=dict)
    # Its other files, with `*` for any text. They can be targets, but not inputs.
    may_write: Sequence[str] = ()
    # Files that the job writes in place, so that they outlive its failure.
    in_place: Sequence[str] = ()
    # The category of each output that `snakemake --report` packs.
    reported: Mapping[str, str] = field(default_factory=dict)
    # The targets that ask for its outputs.
    targets: Sequence[str] = ()
    # Other jobs do not wait for it: they take its outputs only if those are up to date, or were asked for.
    on_request: bool = False
    # Whether it is worth a job of its own on a cluster.
    heavy: bool = False
    # Its settings have addresses that may hold a password. Its tickets get the public ones, with no proxy.
    has_addresses: bool = False
    # Higher starts first: 20 for the quick steps that find most mistakes, then 10 for estimation.
    priority: int = 0
    jobs: Callable[[Planning], Iterable[Request]]
    run: Callable[[Job, Path], None]

    def needs(self) -> list[str]:
        """The stages whose outputs it reads."""
        outputs = (
            x for each in self.inputs.values() for x in (each.outputs if isinstance(each, Some) else [each])
        )
        return list(dict.fromkeys(each.partition(".")[0] for each in outputs))


_FOLDER = Path(__file__).parents[1]


def stage_named(name: str) -> Stage:
    stage: Stage = import_module(f"irandsge.stages.{name}").STAGE
    return stage


@cache
def all_stages() -> dict[str, Stage]:
    """Return the stages by name, each after those that it reads."""
    modules = (each.name for each in pkgutil.iter_modules([str(_FOLDER)]) if not each.ispkg)
    stages = {name: stage_named(name) for name in modules if name not in ("__main__", "driver")}
    # A stage may read its own jobs, as a derived series does.
    needs = {name: [each for each in stage.needs() if each != name] for name, stage in stages.items()}
    return {name: stages[name] for name in TopologicalSorter(needs).static_order()}
