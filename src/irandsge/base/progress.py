"""How far a long computation has got. Nothing is shown unless the command line or a job is listening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[str, float, float], None]

_listeners: list[Listener] = []


def report(what: str, done: float, total: float) -> None:
    """Say that `done` of `total` units of `what` are finished. Cheap enough to call on every step.

    `what` is a few words for the user, such as `compiling` or `chain 2`. Report 0 when the work starts and
    `total` when it ends. The total may grow on the way; 0 means that it is not known.
    """
    if _listeners:
        _listeners[-1](what, done, total)


def is_heard() -> bool:
    return bool(_listeners)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the reports made in the block to `listener`, and to no listener outside it."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.pop()
