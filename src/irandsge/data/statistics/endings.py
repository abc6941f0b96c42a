"""Whether series that are used together end together."""

from collections.abc import Iterable, Mapping

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import parse_label

YEARS_APART = 3


def uneven_ends(periods: Mapping[str, Iterable[str]]) -> list[Notice]:
    """Names the series that end over three years before the latest. `periods` are each one's labels."""
    last = {name: max(map(_closing_quarter, labels), default=None) for name, labels in periods.items()}
    ends = {name: end for name, end in last.items() if end}
    latest = max(ends.values(), default=(0, ""))
    early = sorted((end, name) for name, end in ends.items() if latest[0] - end[0] > 4 * YEARS_APART)
    template = (
        "The data run to {latest}, but these series end over three years earlier: {names}. "
        "Results for later years rest on the other series alone."
    )
    names = ", ".join(f"{name} ({label})" for (_, label), name in early)
    return [notice("uneven_ends", template, latest=latest[1], names=names)] if early else []


def _closing_quarter(label: str) -> tuple[int, str]:
    index, frequency = parse_label(label)
    return 4 * index + 3 if frequency == "annual" else index, label
