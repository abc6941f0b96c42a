"""Settings for what a data file does not say about itself."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from irandsge.base.schema import Strict
from irandsge.data.periods import Calendar, Frequency


def _as_text(value: object) -> object:
    """YAML reads `sheet: 1399` and `missing: -999` as numbers."""
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _as_list(value: object) -> object:
    return (value,) if isinstance(value, str | int | float) else value


Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[tuple[Text, ...], BeforeValidator(_as_list)]


class ReadOptions(Strict):
    """Every field is optional; the reader asks for one by name when a file needs it."""

    sheet: Text | None = Field(default=None, description="The one sheet, or file in a zip, to read")
    encoding: str | None = Field(default=None, description="Text encoding, such as cp1256")
    separator: str | None = Field(default=None, description="One character, 'tab' or 'space'")
    decimal: Literal[".", ",", "/"] | None = Field(default=None, description="Decimal mark")
    brackets: Literal["negative", "footnote"] | None = Field(
        default=None, description="What a cell such as (2) holds"
    )
    missing: Texts = Field(default=(), description="Further marks for a missing value, such as -999")
    calendar: Calendar | None = Field(
        default=None, description="Calendar to use where the file has both, full dates or two-digit years"
    )
    frequency: Frequency | None = Field(
        default=None, description="Frequency to use where the file has several or does not say"
    )
    dates: Literal["day_first", "month_first"] | None = Field(
        default=None, description="Order of day and month in dates such as 01/04/2020"
    )
    country: Text = Field(default="IRN", description="Code or name of the country to take, or 'all'")
    periods_in: Texts = Field(
        default=(), description="Columns (headings or letters) or rows (numbers) that hold the periods"
    )
    names_in: Texts = Field(
        default=(), description="Columns (headings or letters) that name the series of a long table"
    )
    skip: Texts = Field(default=(), description="Rows (12, 12-15) and columns (C, C-F) to leave out")
    daily: Literal["mean", "last", "sum"] | None = Field(
        default=None, description="How daily or weekly figures make a month; by default, their mean"
    )
    cumulative: bool = Field(default=False, description="true if the figures add up through each year")
    projections: Literal["drop", "keep"] = Field(
        default="drop", description="What to do with figures that the file marks as projections"
    )
    duplicates: Literal["first", "last"] | None = Field(
        default=None, description="Which of two different values for one period to keep"
    )
