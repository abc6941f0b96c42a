"""One call of Snakemake in a study: what its rules, hooks and plugins ask of irandsge, in that order."""

import atexit
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, chdir, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, NoReturn

from irandsge.base.addresses import without_secrets
from irandsge.base.files import file_hash, read_json, write_json
from irandsge.base.locks import locked
from irandsge.errors import UserError, describe_os_error, did_you_mean
from irandsge.stages.runtime import upkeep, withheld
from irandsge.stages.runtime.host import Host
from irandsge.stages.runtime.job import BUSY, CONFIG, HISTORY, TICKETS, WORKFLOW_LOCK, Job, read_ticket
from irandsge.stages.runtime.monitor import Monitor
from irandsge.stages.runtime.plan import Plan, named_results
from irandsge.stages.runtime.pool import Pool
from irandsge.stages.runtime.runner import fail, failures
from irandsge.stages.runtime.tickets import Tickets, is_made
from irandsge.study.load import load_study

InputFunction = Callable[[Mapping[str, str]], Any]

_FETCH = "fetch/study"
_PROFILE = "profiles/default/config.yaml"
_OLD_PROFILE = "`irandsge upgrade` gives this study's profile a faster start of jobs, and progress bars."
_STOPPED = "Stopped. The same command goes on from here."


class Run:
    """`workflow` is Snakemake's object of that name; the other arguments are those of `load_study`.

    Notes, the summary and the cause of a failure are printed as the process ends, after Snakemake's output.
    """

    # For the plugins, which Snakemake makes itself.
    current: ClassVar["Run | None"] = None

    def __init__(
        self, workflow: Any, model_folder: Path, config_files: Sequence[Path], overrides: Mapping[str, Any]
    ) -> None:
        self.host, self.pool = Host(workflow), Pool()
        self.monitor: Monitor | None = None
        self.numbered: dict[int, str] = {}
        self._profile = Path(workflow.basedir, _PROFILE)
        self._lock = ExitStack()
        self._notes: list[str] = []
        self._begun = self._started = False
        self._about_to_delete: set[str] = set()
        self._history = _history()
        # Why the run ends early, and its exit code.
        self._ending: tuple[str, int] | None = None
        Run.current = self
        atexit.register(self._finish, Path.cwd())
        # A job on a cluster goes by its ticket: the config may have changed while it was queued.
        on_node = self.host.runs_one_job
        if not on_node and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._interrupt)
        with self._explaining():
            study = None if on_node else load_study(model_folder, config_files, overrides)
            named = {} if on_node else named_results(sys.argv[1:])
            self.plan = Plan(study, sorted(set(named.values())))
            self.config: dict[str, Any] = study.config.for_rules() if study else read_json(CONFIG)
        self._tickets = Tickets(self.plan)
        # Results that no rule declares, each with the jobs that write it. Each gets a rule of its name.
        self.undeclared_targets = {
            word: jobs for word, path in named.items() if (jobs := self.plan.writers(path))
        }

    # The rules' input functions.

    def ticket(self, stage: str) -> InputFunction:
        return self._of_job(stage, lambda job, ticket: ticket)

    def planned_input(self, stage: str, name: str) -> InputFunction:
        return self._of_job(stage, lambda job, ticket: job.inputs[name])

    def inputs_if_light(self, stage: str) -> InputFunction:
        """Return the inputs of a heavy rule's local copy, by name.

        A job that is worth sending to the cluster gets one that is missing, so Snakemake takes the next rule.
        """

        def inputs(job: Job, ticket: str) -> dict[str, Any]:
            is_light = self.plan.is_light(job.name) or (
                not self.host.forces_any and self._tickets.is_cached(job.name)
            )
            if is_light and not self.host.singles_out(self.plan.stages[stage].rule):
                return {"ticket": ticket, **job.inputs}
            return {"ticket": f"{TICKETS.as_posix()}/for the cluster"}

        function = self._of_job(stage, inputs)
        # `unpack` takes no lazy value, so a mistake is left for the heavy rule to raise.
        return lambda wildcards: found if isinstance(found := function(wildcards), dict) else {"ticket": "?"}

    def written_with(self, target: str) -> InputFunction:
        """Return the declared outputs of the jobs that write one of `undeclared_targets`."""

        def inputs(wildcards: Mapping[str, str]) -> list[str]:
            if self.host.has_rule_for(file := os.path.relpath(target)):  # a user's rule
                return [file]
            jobs = self.undeclared_targets[target]
            if self.host.executes and all(self._tickets.is_settled(job.name) for job in jobs):
                _refuse_if_unwritten(Path(target))  # with nothing to do, there will be no `onsuccess`
            return [path for job in jobs for path in job.output_paths]

        return self._guarded(inputs)

    def _of_job(self, stage: str, pick: Callable[[Job, str], Any]) -> InputFunction:
        from snakemake.io import ancient

        def inputs(wildcards: Mapping[str, str]) -> Any:
            subject = self.plan.stages[stage].subject.format_map(dict(wildcards.items()))
            if self.host.runs_one_job:
                job = read_ticket(TICKETS / f"{stage}/{subject}.json")
                return pick(job, job.ticket.as_posix())
            job = self.plan.job(stage, subject)
            if self.host.deletes_output and job.name not in self._about_to_delete:
                self._about_to_delete.add(job.name)
                self._notes += upkeep.keep_edits(self.plan, [job.name])
            path = self._tickets.path(job).as_posix()
            # The date of a ticket that stands says nothing.
            return pick(job, ancient(path) if self._tickets.stands(job) else path)

        return self._guarded(inputs)

    def _guarded(self, inputs: InputFunction) -> InputFunction:
        def function(wildcards: Mapping[str, str]) -> Any:
            with suppress(SystemExit), self._explaining():
                if not self._ending:
                    self._begin()
                    return inputs(wildcards)
            # Snakemake wraps whatever an input function raises in a traceback. This ends as it is read.
            return map(lambda _: self.exit_if_failed(), [None])  # noqa: C417

        return function

    def _begin(self) -> None:
        """Lock the study and write the tickets, when the first is asked for: no hook comes that early."""
        if self._begun or self.host.runs_one_job:
            return
        self._begun = True
        if self.host.executes or self.host.deletes_output:
            self._lock.enter_context(locked(WORKFLOW_LOCK, refusal=BUSY))
            upkeep.adopt_released_modes()
            withheld.purge()
        self.plan.admit(self.host.targets, is_made)
        for target in self.host.asked_to_force if self.undeclared_targets else ():
            self._tickets.forced |= {job.name for job in self.undeclared_targets.get(target, ())}
        if self.host.executes:
            self._tickets.issue()
            write_json(CONFIG, without_secrets(self.config))

    # The hooks.

    def start(self) -> None:
        """Make results/ ready for the jobs that will run, and show their progress."""
        if self._started:
            return
        with self._explaining():
            self._begin()
            for note in TICKETS.rglob("*.failed"):
                note.unlink()
            to_run = self.host.jobs_to_run()
            self._notes += upkeep.retire(self.plan) + upkeep.keep_edits(self.plan, to_run)
            forced = self._tickets.forced.intersection(to_run).union(self.host.forced_jobs())
            upkeep.force([self.plan.jobs[name] for name in sorted(forced)])
            if _FETCH in to_run:
                withheld.hand_over(self.plan.jobs[_FETCH], self.plan.whole_settings(_FETCH))
            if to_run and _predates_plugins(self._profile):
                self._notes.append(_OLD_PROFILE)
        if to_run and self.host.shows_progress:
            self.numbered = self.host.jobs_by_number()
            jobs = [self.plan.jobs[name] for name in to_run]
            self.monitor = Monitor(jobs, self.plan.stages, self.host.jobs_at_once)
            self.monitor.display.start()
        self._started = True

    def check_targets(self) -> None:
        """Refuse a target that its job might have written, but did not."""
        with self._explaining():
            for target in self.undeclared_targets.keys() & self.host.targets:
                _refuse_if_unwritten(Path(target))

    def exit_if_failed(self) -> None:
        """Exit with 2 if every known cause is the user's to fix. If none is known, Snakemake explains."""
        if ending := self._why_it_ends():
            sys.exit(ending[1])

    # For the plugins.

    def work(self, name: str, tmpdir: str | None, benchmark: str | None) -> bool:
        """Run a job in the pool, and return whether it succeeded."""
        job = self.plan.jobs[name]
        report = partial(self.monitor.report, name) if self.monitor else lambda *progress: None
        outcome = self.pool.run(job.ticket.as_posix(), tmpdir, self.say, report)
        if outcome.died:
            cause = f"The process that ran {name} {outcome.cause_of_death()}"
            fail(job, cause, 1, cause)
        elif benchmark and not outcome.code:
            try:
                Path(benchmark).write_text(outcome.benchmark(), encoding="utf-8")
            except OSError as error:
                return not fail(job, describe_os_error(error), 2, repr(error))
        return not outcome.code

    def say(self, text: str) -> None:
        """Print a line that stays, above any bars."""
        if self.monitor:
            self.monitor.display.say(text)
        else:
            with suppress(OSError):  # a closed terminal is no reason to stop the work
                sys.stderr.write(f"{text}\n")

    # The end.

    def _interrupt(self, number: int, frame: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a second Ctrl-C ends the process at once
        self.pool.stop()
        self._ending = _STOPPED, 130
        # Snakemake cancels the running jobs, and then calls `onerror`.
        sys.exit(130)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            self._stop(str(error))
        except OSError as error:
            self._stop(describe_os_error(error))

    def _stop(self, cause: str) -> NoReturn:
        self._ending = f"Error: {cause}", 2
        sys.exit(2)

    def _why_it_ends(self) -> tuple[str, int] | None:
        """Return the last lines to print, with each distinct cause once, and the exit code."""
        if not self._ending and self._started and (causes := failures()):
            return "\n".join(f"Error: {cause}" for cause in causes), min(causes.values())
        return self._ending

    def _finish(self, study: Path) -> None:
        if self.monitor:
            self.monitor.display.stop()
        self.pool.close()
        with chdir(study), self._lock:
            with suppress(SystemExit), self._explaining():
                if self._about_to_delete and not self._ending:
                    self._notes += upkeep.finish_deleting(self.plan, self.host.jobs_of_targets())
                elif not self._ending and self.host.has_succeeded and not self.host.is_silent:
                    self._summarise()
            if not self.host.runs_one_job:
                withheld.mask_commands()
            sys.stdout.flush()
            ending = self._why_it_ends() or ()
            for line in (*(f"Note: {note}" for note in self._notes), *ending[:1]):
                self.say(line)

    def _summarise(self) -> None:
        """Print the summary. Only what the targets needed is known to be up to date."""
        from irandsge.report.terminal import summarise_study

        jobs = (self.plan.jobs[name] for name in self.host.jobs_of_targets())
        if files := [Path(path) for job in jobs for path in job.output_paths]:
            self.say(f"\n{summarise_study(files=files, moved=_history() != self._history)}")


def _refuse_if_unwritten(target: Path) -> None:
    if not target.exists():
        remedy = did_you_mean(target.name, (path.name for path in target.parent.glob("[!.]*")))
        raise UserError("this study has no such result", file=target, remedy=remedy)


def _predates_plugins(profile: Path) -> bool:
    return profile.is_file() and not re.search(rb"(?m)^logger:", profile.read_bytes())


def _history() -> str:
    return file_hash(HISTORY) if HISTORY.is_file() else ""
