"""What the Snakefile needs around the rules: starting up, and telling the user what happened."""

import atexit
import os
import shlex
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NoReturn

from irandsge.base.addresses import without_secrets
from irandsge.base.files import read_json, write_json
from irandsge.base.home import make_caches_writable
from irandsge.base.locks import locked
from irandsge.base.shipped import template_folder
from irandsge.errors import UserError, describe_os_error, did_you_mean
from irandsge.stages.runtime import upkeep, withheld
from irandsge.stages.runtime.execution import Execution
from irandsge.stages.runtime.host import Host
from irandsge.stages.runtime.host_log import HostLog
from irandsge.stages.runtime.job import BUSY, CONFIG, TICKETS, WORKFLOW_LOCK, Job, read_ticket
from irandsge.stages.runtime.plan import Plan
from irandsge.stages.runtime.targets import named_results, undeclared_targets
from irandsge.stages.runtime.tickets import Tickets, is_made
from irandsge.study.load import load_study

RULES = template_folder() / "workflow/rules/study.smk"
# A study made by version 0.1.0 has its own copy of the rules, for these stages only.
_RELEASED_STAGES = (
    *("fetch", "series", "check", "describe", "welfare", "calibrate", "observe"),
    *("mode", "chain", "posterior", "solve", "moments", "claims", "verdicts"),
    *("changes", "manifest", "render_model", "render_data", "render_index"),
)
_FETCH = "fetch/study"
InputFunction = Callable[[Mapping[str, str]], Any]


def before_snakemake() -> None:
    """The default profile calls this, which is the only way in before Snakemake makes its cache."""
    make_caches_writable()


class Driver:
    """`workflow` is Snakemake's object of that name. The rules of version 0.1.0 do not pass it."""

    # For the rules of version 0.1.0. It takes a job's ticket as its argument.
    command = f"{shlex.quote(sys.executable)} -m irandsge.stages".replace("{", "{{").replace("}", "}}")

    def __init__(
        self,
        model_folder: Path,
        config_files: Sequence[Path],
        overrides: Mapping[str, Any],
        workflow: Any = None,
    ) -> None:
        stages = None if workflow else _RELEASED_STAGES
        workflow = workflow or sys._getframe(1).f_globals.get("workflow")
        self._host = Host(workflow) if workflow else None
        self._execution = Execution(self._host, HostLog(workflow)) if self._host else None
        self._notes: list[str] = []
        self._lock: ExitStack | None = None
        self._started = self._interrupted = self._admitted = False
        # A job on a cluster goes by its ticket: the config may have changed while it was queued.
        self._on_node = bool(self._host and self._host.runs_one_job)
        if self._host and not self._on_node:
            self._host.around_execution(self._running)
            self._host.around_deletion(self._deleting)
            atexit.register(withheld.mask_commands)
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGINT, self._interrupt)
        with self._explaining():
            study = None if self._on_node else load_study(model_folder, config_files, overrides)
            self.plan = Plan(study, stages, sorted(set(named_results(sys.argv[1:]).values())))
            self.config: dict[str, Any] = study.config.for_rules() if study else read_json(CONFIG)
        self._tickets = Tickets(self.plan)
        # Each gets a rule of that name. Snakemake tells its targets only after it has read the rules.
        self.undeclared_targets = undeclared_targets(self.plan, () if stages else sys.argv[1:])
        # The rules of version 0.1.0 declare a page's folder of figures, and so Snakemake deletes it.
        self._cleared = ("figures",) if stages else ()

    def ticket(self, stage: str) -> InputFunction:
        return self._of_job(stage, lambda job, ticket: ticket)

    def planned_input(self, stage: str, name: str) -> InputFunction:
        return self._of_job(stage, lambda job, ticket: job.inputs[name])

    def written_with(self, target: str) -> InputFunction:
        """The declared outputs of the jobs that write one of `undeclared_targets`."""

        def function(wildcards: Mapping[str, str]) -> list[str]:
            if self._host and self._host.has_rule_for(file := os.path.relpath(target)):  # a user's rule
                return [file]
            return [path for job in self.undeclared_targets[target] for path in job.output_paths]

        return function

    def inputs(self, stage: str, subject: str = "study") -> InputFunction:
        """For the rules of version 0.1.0: the ticket, then every input."""
        return self._of_job(stage, lambda job, ticket: [ticket, *job.input_paths], subject)

    def _of_job(
        self, stage: str, pick: Callable[[Job, str], Any], subject: str | None = None
    ) -> InputFunction:
        def function(wildcards: Mapping[str, str]) -> Any:
            name = (subject or self.plan.stages[stage].subject).format_map(dict(wildcards.items()))
            with self._explaining():
                self._admit()
                job = (
                    read_ticket(TICKETS / f"{stage}/{name}.json")
                    if self._on_node
                    else self.plan.job(stage, name)
                )
                return pick(job, self._ticket_of(job))

        return function

    def _ticket_of(self, job: Job) -> str:
        from snakemake.io import ancient

        path = (job.ticket if self._on_node else self._tickets.path(job)).as_posix()
        # The date of a ticket that stands says nothing.
        return ancient(path) if self._tickets.stands(job) else path

    def start(self) -> None:
        """Once the graph is known, and before its first job."""
        with self._explaining():
            self._take_lock()
            for note in TICKETS.rglob("*.failed"):
                note.unlink()
            self._notes += upkeep.retire(self.plan)
            if self._host:
                self._host.limit_job_rate()
                self._host.size_inputs_once()
                self._notes += self._keep_edits(self._host.jobs_to_run())
                forced = self._tickets.forced.intersection(self._host.jobs_to_run())
                upkeep.force(self._jobs(sorted(forced.union(self._host.forced_jobs()))))
                if _FETCH in self._host.jobs_to_run():
                    withheld.hand_over(self.plan.jobs[_FETCH], self.plan.whole_settings(_FETCH))
            if self._execution:
                self._execution.start(self.plan)
        self._started = True

    def explain_failures(self) -> None:
        """Each distinct cause once, after Snakemake's output. Exits with 2 if all are the user's to fix."""
        if self._interrupted:
            self._exit_interrupted()
        notes = [
            path.read_text(encoding="utf-8").partition("\n") for path in sorted(TICKETS.rglob("*.failed"))
        ]
        if notes := [note for note in notes if note[2]]:
            causes = dict.fromkeys(f"Error: {cause}" for _, _, cause in notes)
            self._exit(list(causes), min(int(code) for code, _, _ in notes))

    @contextmanager
    def _running(self) -> Iterator[None]:
        with self._explaining():
            self._take_lock()
            upkeep.adopt_released_modes()
            withheld.purge()
            self._admit()
            self._tickets.issue()
            write_json(CONFIG, without_secrets(self.config))
        assert self._execution
        self._execution.prepare()
        try:
            yield
            with self._explaining():
                self._refuse_unwritten_targets()
                self._execution.conclude(self.plan)
        finally:
            if self._interrupted:
                self._exit_interrupted()
            self._finish()

    @contextmanager
    def _deleting(self, names: list[str]) -> Iterator[None]:
        with self._explaining():
            self._take_lock()
            upkeep.adopt_released_modes()
            withheld.purge()
            self._notes += self._keep_edits(names) + upkeep.set_draws_aside(self._jobs(names))
            yield
            upkeep.delete(self._jobs(names))
        self._finish()

    def _admit(self) -> None:
        """Snakemake tells its targets only after it has read the Snakefile."""
        if not self._admitted:
            self._admitted = True
            self.plan.admit(self._host.targets if self._host else (), is_made)
            for target in self._host.asked_to_force if self._host and self.undeclared_targets else ():
                self._tickets.forced |= {job.name for job in self.undeclared_targets.get(target, ())}

    def _refuse_unwritten_targets(self) -> None:
        for path in (Path(x) for x in self.undeclared_targets if self._host and x in self._host.targets):
            if not path.exists():
                remedy = did_you_mean(path.name, (each.name for each in path.parent.glob("[!.]*")))
                raise UserError("this study has no such result", file=path, remedy=remedy)

    def _keep_edits(self, names: Sequence[str]) -> list[str]:
        def cleared(job: Job) -> list[Path]:
            names = (*job.outputs, *self.plan.stages[job.stage].extra_outputs.values())
            return [Path(job.folder, x) for x in (*names, *self._cleared * (job.stage == "render_model"))]

        return upkeep.keep_edits(names, [(job, cleared(job)) for job in self._jobs(names)])

    def _jobs(self, names: Sequence[str]) -> list[Job]:
        return [self.plan.jobs[name] for name in names]

    def _take_lock(self) -> None:
        if self._lock is None:
            self._lock = ExitStack()
            self._lock.enter_context(locked(WORKFLOW_LOCK, refusal=BUSY))

    def _finish(self) -> None:
        if self._execution:
            self._execution.close()
        withheld.mask_commands()
        sys.stdout.flush()
        while self._notes:
            print(f"Note: {self._notes.pop(0)}", file=sys.stderr, flush=True)
        if self._lock:
            self._lock.close()
            self._lock = None

    def _interrupt(self, number: int, frame: object) -> None:
        if not self._started or self._interrupted:
            self._exit_interrupted()
        self._interrupted = True
        if self._execution:
            self._execution.interrupt()
        raise KeyboardInterrupt  # Snakemake now cancels the running jobs

    def _exit_interrupted(self) -> NoReturn:
        self._exit(["Stopped. The same command goes on from here."], 130)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            self._exit([f"Error: {error}"], 2)
        except OSError as error:
            self._exit([f"Error: {describe_os_error(error)}"], 2)

    def _exit(self, lines: Sequence[str], code: int) -> NoReturn:
        """Snakemake would wrap any exception, even SystemExit, in a traceback of its own."""
        self._finish()
        print(*lines, sep="\n", file=sys.stderr, flush=True)
        os._exit(code)
