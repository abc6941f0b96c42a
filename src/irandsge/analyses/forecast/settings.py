"""The key `forecast`."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.periods import PeriodLabel
from irandsge.base.schema import Name, Names, Strict, Text
from irandsge.solve.outlook.conditions import Conditions

BASELINE = "baseline"
LONGEST_FORECAST = 200


class Case(Conditions):
    """Conditions from the first period of a forecast. `growth` is in percent a year."""

    title: Text | None = None
    """Its name in the report."""
    optional: bool = False
    """Leave the case out, with a notice, if it cannot be met. The cases that a model ships are optional."""

    @model_validator(mode="after")
    def _has_a_condition(self) -> Self:
        if not (self.level or self.growth or self.shocks):
            raise ValueError("a case needs a condition: give 'level', 'growth' or 'shocks'")
        return self


class OutlookSettings(Strict):
    """A forecast from the end of the data."""

    periods: int = Field(default=12, ge=1, le=LONGEST_FORECAST)
    """Its length; by default `estimation.forecast_periods`."""
    origin: PeriodLabel | None = None
    """The last period whose data are used, as `1402Q4`; the last that has any by default."""
    cases: dict[Name, Case] = {}
    """Forecasts under conditions, beside the `baseline`, which has none. `NAME: false` removes one."""
    pool: Names = ()
    """Observables in growth rates whose forecast gives half its weight to the benchmark `sv_var`."""
    optional: bool = False
    """Leave the forecast out, with a notice, if it crosses a kink. One that nobody asked for is optional."""

    @field_validator("cases", mode="before")
    @classmethod
    def _false_removes(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return {name: case for name, case in given.items() if case not in (False, "false")}

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if BASELINE in self.cases:
            raise ValueError(f"'{BASELINE}' is the forecast without conditions: give the case another name")
        return self


def _complete(settings: OutlookSettings, own: Mapping[str, Any] | None, estimation: Any) -> OutlookSettings:
    """Return the settings with their length, and with a shipped case optional unless the user mentions it."""
    mentioned = settings.cases if own is None else own.get("cases") or {}
    cases = {
        name: case if name in mentioned else case.model_copy(update={"optional": True})
        for name, case in settings.cases.items()
    }
    given = "periods" in settings.model_fields_set
    periods = settings.periods if given else min(estimation.forecast_periods, LONGEST_FORECAST)
    return settings.model_copy(update={"cases": cases, "periods": periods})


ANALYSIS = Declaration(
    settings=OutlookSettings,
    meaning="Forecast from the end of the data; `{}` takes the defaults.",
    tables=("outlook", "outlook_past", "outlook_shocks"),
    needs="estimates",
    section="outlook",
    complete=_complete,
    unasked_name="outlook",
    unasked_settings={"optional": True},
)
