"""One line of progress, with the time left, on standard error."""

import sys
import time
from datetime import timedelta


class Progress:
    """Rewrites its line on a terminal. In a log it prints every 10 seconds at first, then less often."""

    def __init__(self, label: str, done: int, total: int) -> None:
        self.label, self.first, self.total = label, done, total
        self.began = self.shown = time.monotonic()
        self.terminal = sys.stderr.isatty()

    def update(self, done: int, detail: str) -> None:
        now = time.monotonic()
        elapsed = now - self.began
        pause = 0.5 if self.terminal else min(max(10.0, elapsed / 10), 300.0)
        finished = done >= self.total
        if not finished and now - self.shown < pause:
            return
        self.shown = now
        left = elapsed * (self.total - done) / (done - self.first)
        timing = f"done in {_clock(elapsed)}" if finished else f"{_clock(left)} left"
        line = f"{self.label}: {100 * done // self.total}%, {detail}, {timing}"
        if self.terminal:
            print(f"\r{line}\x1b[K", end="\n" if finished else "", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
