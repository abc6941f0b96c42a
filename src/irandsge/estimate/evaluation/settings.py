"""How a model is tried on the past: the `backtest` block of the configuration."""

from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveInt

from irandsge._core.schema import Strict


class BacktestSettings(Strict):
    """`starts` are those of the first search for the mode; `tuning` and `draws` count per re-estimation."""

    # By default, three quarters of the way through the sample.
    first_origin: Annotated[str, BeforeValidator(str)] | None = None
    horizons: tuple[PositiveInt, ...] = Field(default=(1, 4), min_length=1)
    # Columns of a model's own data file that are not rates, and so are not averaged over the horizon.
    levels: tuple[str, ...] = ()
    starts: int = Field(default=8, ge=1)
    tuning: int = Field(default=20_000, ge=0)
    draws: int = Field(default=3000, ge=100)
    posterior_sample: int = Field(default=100, ge=10)
