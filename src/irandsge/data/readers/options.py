"""Settings for what a data file does not say about itself."""

from typing import Literal

from pydantic import Field

from irandsge.data.periods import Calendar, Frequency
from irandsge.strict import Strict


class ReadOptions(Strict):
    """Every field is optional; the reader asks for one by name when a file needs it."""

    sheet: str | None = Field(None, description="The one sheet of a workbook, or file of a zip, to read")
    encoding: str | None = Field(None, description="Text encoding, such as cp1256")
    separator: str | None = Field(None, description="Column separator: one character, 'tab' or 'space'")
    decimal: Literal[".", ",", "/"] | None = Field(None, description="Decimal mark")
    missing: tuple[str, ...] = Field((), description="Further marks for a missing value, such as -999")
    calendar: Calendar | None = Field(None, description="Calendar of the periods to use")
    frequency: Frequency | None = Field(None, description="Frequency of the periods to use")
    country: str = Field("IRN", description="Code or name of the country to take from a table of many")
