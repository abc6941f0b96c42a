"""How a posterior is sampled: the `estimation` block of the configuration."""

from typing import Any, Literal

from pydantic import Field, model_validator

from irandsge._core.schema import Strict

SamplerName = Literal["independence", "random_walk"]

LEAST_DRAWS = 20

PRESETS: dict[str, dict[str, object]] = {
    "paper": {"sampler": "random_walk", "chains": 6, "draws": 1_650_000, "warmup": 50_000},
}


class EstimationSettings(Strict):
    """`draws` and `warmup` count per chain. A preset replaces the keys it names, whatever they say."""

    preset: Literal["paper"] | None = None
    sampler: SamplerName = "independence"
    chains: int = Field(default=4, ge=1, le=1000)
    draws: int = Field(default=8000, ge=LEAST_DRAWS)
    warmup: int = Field(default=500, ge=0)
    starts: int = Field(default=32, ge=1)
    tuning: int = Field(default=150_000, ge=0)
    posterior_sample: int = Field(default=300, ge=10)
    forecast_periods: int = Field(default=12, ge=1)

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("preset"), str):
            return given | PRESETS.get(given["preset"], {})
        return given

    def for_mode(self) -> "EstimationSettings":
        """What decides which stored chains can be used. Asking for more draws does not."""
        return EstimationSettings(
            starts=self.starts, tuning=self.tuning, sampler=self.sampler, warmup=self.warmup
        )

    def for_chain(self) -> "EstimationSettings":
        """Only what one chain reads."""
        return EstimationSettings(sampler=self.sampler, draws=self.draws, warmup=self.warmup)
