"""TEMPORARY: callers move to `problem.likelihood`."""

from typing import Any

from irandsge.estimate.likelihood import History, Smoothed  # FORWARD  # noqa: F401


def smooth(problem: Any, theta: Any, sums: Any = ()) -> Smoothed:
    return problem.likelihood.smooth(theta, sums)


def smooth_with_errors(problem: Any, theta: Any, count: int, rng: Any) -> tuple[Smoothed, list[History]]:
    return problem.likelihood.draw_states(theta, 2 * count, rng)
