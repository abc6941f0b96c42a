"""Follows a run's jobs, and shows how far each stage has got and how long it may still take."""

import csv
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import fmean

from irandsge.base.display import Display, Row, Tasks, clock
from irandsge.report.terminal import counted
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Stage

# What the user reads, in this order. A stage goes by its name, or else by its topic.
_TITLES = {
    "fetch": "Downloads",
    "data": "Data",
    "calibrate": "Calibration",
    "observe": "Calibration",
    "mode": "Mode search",
    "estimate": "Sampling",
    "posterior": "Posterior tables",
    "benchmarks": "Benchmarks",
    "backtest": "Backtests",
    "evaluate": "Fit",
    "solve": "Solutions",
    "analysis": "Forecasts and policy",
    "forecast": "Forecasts and policy",
    "bands": "Forecasts and policy",
    "welfare": "Forecasts and policy",
    "report": "Report",
}
_MOST_TASKS_SHOWN = 6


@dataclass
class _Step:
    job: Job
    # How long it took when it was last computed.
    earlier: float | None
    began: float | None = None
    ended: float | None = None
    failed: bool = False
    tasks: Tasks = field(default_factory=Tasks)


class Monitor:
    """`jobs` are those that the run will start, and `at_once` is how many can run together."""

    def __init__(self, jobs: Iterable[Job], stages: Mapping[str, Stage], at_once: int) -> None:
        self._steps = {job.name: _Step(job, _seconds_last_time(job)) for job in jobs}
        self._at_once = at_once
        self._heavy = {name for name, stage in stages.items() if stage.heavy}
        groups: dict[str, list[_Step]] = {title: [] for title in _TITLES.values()}
        self._title = {
            name: _TITLES.get(name) or _TITLES.get(stage.topic) or stage.topic.capitalize()
            for name, stage in stages.items()
        }
        for step in self._steps.values():
            groups.setdefault(self._title[step.job.stage], []).append(step)
        self._groups = {title: steps for title, steps in groups.items() if steps}
        self.display = Display(self.rows, keep=True)
        self._began = time.monotonic()

    def started(self, name: str) -> None:
        """Start a job's clock, also when it is tried again."""
        self._steps[name].began, self._steps[name].ended = time.monotonic(), None
        self._steps[name].failed, self._steps[name].tasks = False, Tasks()

    def report(self, name: str, what: str, done: float, total: float) -> None:
        if name in self._steps:
            self._steps[name].tasks(what, done, total)

    def ended(self, name: str, failed: bool) -> None:
        step = self._steps[name]
        step.ended, step.failed = time.monotonic(), failed
        title = self._title[step.job.stage]
        if not self.display.is_live and all(each.ended for each in self._groups[title]):
            row = self._row(title, step.ended)
            self.display.say(f"[{clock(step.ended - self._began)}] {row}")

    def rows(self) -> list[Row]:
        now, rows, room = time.monotonic(), [], _MOST_TASKS_SHOWN
        for title, steps in self._groups.items():
            rows.append(self._row(title, now))
            tasks = [
                task.row(now, f"  {'/'.join(step.job.subject.split('/')[:2])}, ")
                for step in steps
                if not step.ended
                for task in step.tasks.under_way()[-1:]
            ][:room]
            rows, room = rows + tasks, room - len(tasks)
        return rows

    def _row(self, title: str, now: float) -> Row:
        steps = self._groups[title]
        waiting = [step for step in steps if not step.ended]
        failed = sum(step.failed for step in steps)
        done = len(steps) - len(waiting) - failed
        running = any(step.began for step in waiting)
        if failed:
            timing = f"{failed} failed"
        elif not waiting:
            timing = "done"
        elif (left := self._seconds_left(steps, now)) is not None:
            timing = f"{clock(left)} left"
        else:
            timing = "running" if running else "waiting"
        return Row(
            title, done / len(steps), f"{done} of {counted(len(steps), 'job')}", timing, active=running
        )

    def _seconds_left(self, steps: list[_Step], now: float) -> float | None:
        """Return the time that a stage's own work still needs, judged first by like jobs of this run."""
        if not any(step.began for step in steps):
            return None
        taken: dict[str, list[float]] = {}
        for step in steps:
            if (seconds := _seconds_in_all(step, now)) is not None:
                taken.setdefault(step.job.stage, []).append(seconds)
        typical = {stage: fmean(seconds) for stage, seconds in taken.items()}
        # Small jobs are much alike, but one heavy stage says nothing of another.
        small = [seconds for stage, seconds in typical.items() if stage not in self._heavy]
        left = []
        for step in (each for each in steps if not each.ended):
            guesses = (
                _seconds_in_all(step, now),
                typical.get(step.job.stage),
                step.earlier,
                fmean(small) if small and step.job.stage not in self._heavy else None,
            )
            whole = next((each for each in guesses if each is not None), None)
            if whole is None:
                return None
            left.append(whole - (now - step.began if step.began else 0))
        seconds = max(sum(max(each, 0) for each in left) / self._at_once, *left)
        # With less, the jobs may just as well have outlasted their guesses.
        return seconds if seconds >= 1 else None


def _seconds_in_all(step: _Step, now: float) -> float | None:
    """What a job took, or will take by its own reports."""
    if step.began is None:
        return None
    if step.ended:
        return step.ended - step.began
    known = [left for task in step.tasks.under_way() if (left := task.seconds_left(now)) is not None]
    return now - step.began + max(known) if known else None


def _seconds_last_time(job: Job) -> float | None:
    with suppress(OSError, ValueError, KeyError, StopIteration, csv.Error):
        if job.log.read_text(encoding="utf-8").startswith("computed"):
            lines = job.log.with_name(f"{job.log.stem}.tsv").read_text(encoding="utf-8").splitlines()
            return float(next(csv.DictReader(lines, delimiter="\t"))["s"])
    return None
