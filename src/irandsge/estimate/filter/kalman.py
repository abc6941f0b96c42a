"""TEMPORARY: callers move to `statespace.filter`."""

from types import SimpleNamespace
from typing import Any

from irandsge.estimate.statespace.filter import last_state
from irandsge.estimate.statespace.filter import log_likelihood as reference_log_likelihood  # FORWARD  # noqa


def filter_steps(system: Any, data: Any) -> list[Any]:
    mean, covariance = last_state(system, data)
    return [SimpleNamespace(mean=mean, covariance=covariance)]
