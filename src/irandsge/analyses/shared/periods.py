"""A period of the data, as a setting names it."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator

from irandsge.errors import UserError

# A year is a number in YAML.
PeriodLabel = Annotated[str, BeforeValidator(lambda given: str(given) if type(given) is int else given)]


def place_of(period: str, periods: Sequence[str], key: str) -> int:
    """Return the index of `period`, which the setting `key` gave, among the data's `periods`."""
    if (label := period.strip().upper()) not in (labels := [known.upper() for known in periods]):
        remedy = f"They run from {periods[0]} to {periods[-1]}."
        raise UserError(f"the {key} '{period}' is not a period of the data", remedy=remedy)
    return labels.index(label)
