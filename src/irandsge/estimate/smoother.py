"""TEMPORARY: callers move to `problem.likelihood`."""

from typing import Any

from irandsge.estimate.likelihood import History, Smoothed  # FORWARD  # noqa: F401


def smooth(problem: Any, theta: Any, sums: Any = ()) -> Smoothed:
    return problem.likelihood.smooth(theta, sums)
