"""The key `history`."""

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.periods import PeriodLabel
from irandsge.base.schema import Name, Names, Strict


class HistorySettings(Strict):
    """The past's shocks, run again under another policy or with some left out."""

    under: Name | None = None
    """A scenario that extends the estimated one. It takes over at `start`."""
    without: Names = ()
    """Shocks to leave out."""
    start: PeriodLabel | None = None
    """The period from which history differs; the second by default."""


def _has_a_change(settings: HistorySettings) -> None:
    if not (settings.under or settings.without):
        raise ValueError("history needs 'under', another scenario, or 'without', some shocks")


ANALYSIS = Declaration(
    settings=HistorySettings,
    meaning="Run the past again with a change.",
    tables=("history",),
    needs="estimates",
    section="outlook",
    check=_has_a_change,
)
