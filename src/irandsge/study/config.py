"""The schema of `config.yaml`."""

from collections.abc import Sequence
from functools import reduce
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, NonNegativeInt, field_validator

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.base.addresses import without_secrets
from irandsge.base.schema import FormatVersion, Name, Strict
from irandsge.base.yaml_file import Layer, check_distinct, merge, mistake, sorted_keys, validate
from irandsge.data.settings import DataSettings
from irandsge.estimate.settings import EstimationSettings

# Folders that results/ and the report use for themselves.
_RESERVED = ("assets", "data", "fa", "figures", "logs", "report", "tables")


def _check_model_name(name: str) -> str:
    if name.lower() in _RESERVED or "." in name:
        raise ValueError(f"a model's name cannot contain '.' or be one of {', '.join(_RESERVED)}")
    return name


class ReportSettings(Strict):
    languages: tuple[Literal["en", "fa"], ...] = Field(default=("en", "fa"), min_length=1)
    """The languages of the pages, figures and tables."""
    chain_plots: bool = False
    """Draw the traces and Brooks and Gelman's plots of every estimated parameter."""
    all_formats: bool = False
    """Write every figure as PDF and SVG too, and for phones. Otherwise most have a PNG only."""
    dpi: int = Field(default=220, ge=100, le=600)
    """Dots an inch of the PNG files, and so of the pictures in Word. Journals often ask for 300."""


class Config(Strict):
    version: FormatVersion = 1
    """The format of this file."""
    seed: NonNegativeInt = 1404
    """Every random draw derives from this number."""
    # Each entry is checked as a `Description`, once it has been laid over the model's own YAML file.
    models: dict[Annotated[Name, AfterValidator(_check_model_name)], dict[str, Any]] = {}
    """The models to run. `NAME:` runs a shipped one, `NAME: FILE.mod` your own, and `NAME: false` none."""
    data: DataSettings = DataSettings()
    """The sample, filters, series and downloads."""
    estimation: EstimationSettings = EstimationSettings()
    """How posteriors are sampled."""
    backtest: BacktestSettings = BacktestSettings()
    """How models are tried on the past."""
    report: ReportSettings = ReportSettings()
    """What the report holds."""

    def for_rules(self) -> dict[str, Any]:
        """The config as JSON, with every default but the proxy."""
        return self.model_dump(mode="json", exclude={"data": {"fetch": {"proxy"}}})

    def shareable(self) -> dict[str, Any]:
        """The config as `for_rules`, with no password or key in any address."""
        return dict(without_secrets(self.for_rules()))

    @field_validator("models", mode="before")
    @classmethod
    def _expand_short_entries(cls, models: object) -> object:
        """`name:` runs a shipped model, `name: FILE.mod` a user's, and `name: false` none."""
        if not isinstance(models, dict):
            return models
        return {name: model_entry(entry) for name, entry in models.items() if entry not in (False, "false")}


def model_entry(entry: Any) -> Any:
    if entry in (None, True, "true"):
        return {}
    return {"file": entry} if isinstance(entry, str) else entry


def load_config(layers: Sequence[Layer]) -> Config:
    """Keys are sorted, so that their order in the file can never change a result."""
    content = reduce(merge, (layer.content for layer in layers))
    given = {
        key: value for key, value in content.items() if value is not None or key not in Config.model_fields
    }
    config = validate(Config, sorted_keys(given), layers)
    if "models" not in given and not config.data.series:
        raise mistake(layers, [], "this study has no models and no series", "List some under 'models:'.")
    check_distinct(config.models, layers, ["models"])
    check_distinct(config.data.series, layers, ["data", "series"])
    return config
