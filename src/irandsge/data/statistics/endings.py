"""Whether series that are used together end together."""

from collections.abc import Iterable, Mapping

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import quarters_of

YEARS_APART = 3


def uneven_ends(periods: Mapping[str, Iterable[str]]) -> list[Notice]:
    """Names the series that end over three years before the latest. `periods` are each one's labels."""
    closing = {name: [(quarters_of(x)[-1], x) for x in labels] for name, labels in periods.items()}
    ends = {name: max(quarters) for name, quarters in closing.items() if quarters}
    latest = max(ends.values(), default=(0, ""))
    early = sorted((end, name) for name, end in ends.items() if latest[0] - end[0] > 4 * YEARS_APART)
    template = (
        "The data run to {latest}, but these series end over three years earlier: {names}. "
        "Results for later years rest on the other series alone."
    )
    names = ", ".join(f"{name} ({label})" for (_, label), name in early)
    return [notice("uneven_ends", template, latest=latest[1], names=names)] if early else []
