"""How a posterior is sampled: the `estimation` block of the configuration."""

from typing import Any, Literal

from pydantic import Field, model_validator

from irandsge.base.schema import Strict

SamplerName = Literal["auto", "hamiltonian", "independence", "random_walk", "smc"]

LEAST_DRAWS = 20
MOST_DRAWS = 80_000

PRESETS: dict[str, dict[str, object]] = {
    "paper": {"sampler": "random_walk", "chains": 6, "draws": 1_650_000, "warmup": 50_000},
}


class EstimationSettings(Strict):
    """How posteriors are sampled. A model can override any key under its own `estimation`."""

    preset: Literal["paper"] | None = None
    """`paper` is six random-walk chains of 1,650,000 draws. It replaces the keys that it names."""
    sampler: SamplerName = "auto"
    """`auto` is `hamiltonian` (Hamiltonian Monte Carlo) if there is a gradient, and else `independence`."""
    chains: int = Field(default=4, ge=1, le=1000)
    """Independent chains, one job each."""
    draws: int = Field(default=8000, ge=LEAST_DRAWS)
    """Draws a chain. If you set this and not `max_draws`, you get exactly this many."""
    max_draws: int | None = Field(default=None, ge=LEAST_DRAWS)
    """Chains go on until they converge or have this many draws each. 80,000 unless `draws` is set."""
    warmup: int = Field(default=500, ge=0)
    """Draws that each chain throws away first. `smc` needs none."""
    particles: int = Field(default=4000, ge=400)
    """For `smc`: the particles of each chain at each stage."""
    update: bool = False
    """When the data change, reweight the last posterior instead of starting again."""
    starts: int = Field(default=32, ge=1)
    """Starting points of the search for the mode."""
    tuning: int = Field(default=150_000, ge=0)
    """The most evaluations of the likelihood that tuning the sampler may take."""
    posterior_sample: int = Field(default=300, ge=10)
    """Draws behind the bands of responses, moments and forecasts."""
    forecast_periods: int = Field(default=12, ge=1)
    """The length of forecasts."""

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("preset"), str):
            return given | PRESETS.get(given["preset"], {})
        return given

    @property
    def most_draws(self) -> int:
        if self.max_draws is None:
            return self.draws if "draws" in self.model_fields_set else MOST_DRAWS
        return max(self.draws, self.max_draws) if "draws" in self.model_fields_set else self.max_draws

    def settled(self) -> "EstimationSettings":
        """A copy with nothing that depends on which keys were given, so that a copy means the same."""
        most = self.most_draws
        return self.model_copy(update={"draws": min(self.draws, most), "max_draws": most})

    def for_mode(self) -> "EstimationSettings":
        """What decides which stored chains can be used. Asking for more draws does not."""
        return self._only("starts", "tuning", "sampler", "warmup", "particles", "update")

    def for_chain(self) -> "EstimationSettings":
        """A copy with only what one chain reads."""
        return self.settled()._only("sampler", "draws", "warmup", "particles")

    def _only(self, *names: str) -> "EstimationSettings":
        return EstimationSettings(**{name: getattr(self, name) for name in names})
