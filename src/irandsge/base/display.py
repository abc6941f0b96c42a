"""Shows progress on standard error: bars on a terminal, and now and then a plain line anywhere else."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from irandsge.base.progress import listening

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

# Between plain lines. The pause grows with the run, so that a long one stays a short log.
_SHORTEST_PAUSE, _LONGEST_PAUSE, _PAUSE_AS_SHARE_OF_RUN = 5.0, 600.0, 0.25
# A rate measured over less time than this gives no useful time left.
_SECONDS_TO_JUDGE = 1.0


@dataclass(frozen=True)
class Row:
    label: str
    # From 0 to 1; None if it is not known.
    share: float | None
    # Such as `12 of 40`.
    count: str = ""
    # Such as `0:20 left`.
    timing: str = ""
    # A plain line has the active rows only.
    active: bool = True

    def __str__(self) -> str:
        facts = ", ".join(filter(None, [self.count, self.timing]))
        return f"{self.label.strip()}: {facts}" if facts else self.label.strip()


@dataclass
class Task:
    """One piece of work that reports its progress. Work that resumes starts from more than nothing."""

    what: str
    began: float
    first: float
    done: float
    total: float

    @property
    def share(self) -> float | None:
        return min(self.done / self.total, 1.0) if self.total else None

    def seconds_left(self, now: float) -> float | None:
        if not self.total or self.done <= self.first or now - self.began < _SECONDS_TO_JUDGE:
            return None
        return (now - self.began) * (self.total - self.done) / (self.done - self.first)

    def row(self, now: float, prefix: str = "") -> Row:
        left = self.seconds_left(now)
        count = f"{int(100 * self.share)}%" if self.share else ""
        timing = f"{clock(now - self.began)} so far" if left is None else f"{clock(left)} left"
        return Row(prefix + self.what, self.share, count, timing)


class Tasks:
    """A listener that keeps the work that is under way."""

    def __init__(self) -> None:
        self._open: dict[str, Task] = {}

    def __call__(self, what: str, done: float, total: float) -> None:
        task = self._open.get(what)
        if total and done >= total:
            self._open.pop(what, None)
        elif task and done >= task.done:
            task.done, task.total = done, total
        else:
            self._open[what] = Task(what, time.monotonic(), done, done, total)

    def under_way(self) -> list[Task]:
        """Oldest first."""
        return list(self._open.values())


class Display:
    """Draws what `rows` returns from `start` until `stop`. With `keep`, the last bars stay on the screen."""

    def __init__(self, rows: Callable[[], Sequence[Row]], live: bool = True, keep: bool = False) -> None:
        self._rows, self._keep = rows, keep
        self.is_live = live and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._stream = sys.stderr
        self._live: Live | None = None
        self._stopped = threading.Event()
        self._started = False

    def start(self) -> None:
        if self._started:
            return
        self._started = True
        if not self.is_live:
            threading.Thread(target=self._write_lines, daemon=True).start()
            return
        from rich.console import Console
        from rich.live import Live

        self._live = Live(
            console=Console(stderr=True, soft_wrap=False),
            get_renderable=lambda: _bars(self._rows()),
            refresh_per_second=2,
            transient=not self._keep,
            # Output that goes to a file or a pipe must get there.
            redirect_stdout=sys.stdout.isatty(),
        )
        self._live.start(refresh=True)
        # A kill would leave the cursor hidden.
        self._live.console.show_cursor()

    def say(self, text: str) -> None:
        """Print a line that stays, above the bars."""
        with suppress(OSError):  # a closed terminal is no reason to stop the work
            if self._live:
                self._live.console.out(text, highlight=False)
            else:
                self._stream.write(f"{text}\n")
                self._stream.flush()

    def stop(self) -> None:
        self._stopped.set()
        live, self._live = self._live, None
        if live:
            with suppress(OSError):
                live.stop()

    def _write_lines(self) -> None:
        began, pause = time.monotonic(), _SHORTEST_PAUSE
        while not self._stopped.wait(pause):
            elapsed = time.monotonic() - began
            if active := [str(row) for row in self._rows() if row.active]:
                self.say(f"[{clock(elapsed)}] {'; '.join(active)}")
            pause = min(max(_SHORTEST_PAUSE, elapsed * _PAUSE_AS_SHARE_OF_RUN), _LONGEST_PAUSE)


@contextmanager
def showing_progress(live: bool = True) -> Iterator[None]:
    """Show what the block reports. A block that reports nothing costs nothing."""
    tasks = Tasks()
    display = Display(lambda: [task.row(time.monotonic()) for task in tasks.under_way()], live)

    def listener(what: str, done: float, total: float) -> None:
        tasks(what, done, total)
        display.start()

    try:
        with listening(listener):
            yield
    finally:
        display.stop()


def clock(seconds: float) -> str:
    """A duration, as 0:07, 12:30 or 1:02:05."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _bars(rows: Sequence[Row]) -> "Table":
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True, min_width=24, max_width=36)
    table.add_column(width=16)
    table.add_column(no_wrap=True, justify="right")
    table.add_column(no_wrap=True)
    for row in rows:
        bar = ProgressBar(1.0, row.share or 0.0, 16, pulse=row.share is None, complete_style="cyan")
        table.add_row(Text(row.label), bar, row.count, row.timing, style="" if row.active else "dim")
    return table
