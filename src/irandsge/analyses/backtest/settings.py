"""How a model is tried on the past: the `backtest` block of the configuration."""

from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveInt

from irandsge.analyses.declaration import Declaration
from irandsge.base.schema import Strict

ANALYSIS = Declaration(section="fit")


class BacktestSettings(Strict):
    """How the target `backtest` forecasts from the past. A model can have its own `backtest` block."""

    first_origin: Annotated[str, BeforeValidator(str)] | None = None
    """The first period that forecasts are made from. By default, three quarters of the way through."""
    windows: tuple[Annotated[str, BeforeValidator(str)], ...] = ()
    """Later origins from which the forecasts are scored too, such as `[1395Q4]`."""
    early_years: PositiveInt = 1
    """The years between two estimations before the last of `windows`. From there on, it is one."""
    horizons: tuple[PositiveInt, ...] = Field(default=(1, 4), min_length=1)
    """How many periods ahead."""
    levels: tuple[str, ...] = ()
    """Columns of a model's own data file that are not rates, and so are not averaged over the horizon."""
    starts: int = Field(default=8, ge=1)
    """Starting points of each search for the mode, besides the last search's peaks."""
    tuning: int = Field(default=20_000, ge=0)
    """The most evaluations of the likelihood that tuning may take, at each re-estimation."""
    draws: int = Field(default=8000, ge=100)
    """Draws of the one chain of each re-estimation. It goes on to ten times as many, if it must."""
    update: bool = False
    """Reweight the last estimate's draws for as long as enough of them count, instead of sampling again."""
    posterior_sample: int = Field(default=100, ge=10)
    """Draws behind each forecast."""
