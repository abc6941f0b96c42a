"""The files of a posterior."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from irandsge.errors import UserError
from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1
DRAWS_FILE = "draws.nc"
MODE_FILE = "mode.json"
# The model that was estimated, so that the folder can forecast without it. Version 0.1.0 wrote none.
MODEL_FILE = "model.json"
# What was taken out of each series. Only the workflow writes one.
SERIES_FILE = "series.json"
# Only a model with changing volatility has one.
REGIMES_FILE = "regimes.csv"


@dataclass(frozen=True)
class PosteriorTables:
    summary: ResultTable
    sample: ResultTable
    trace: ResultTable
    brooks_gelman: ResultTable
    brooks_gelman_parameters: ResultTable
    densities: ResultTable
    observed: ResultTable
    irf: ResultTable
    moments: ResultTable
    variance_decomposition: ResultTable
    forecast: ResultTable
    smoothed_variables: ResultTable
    smoothed_shocks: ResultTable
    historical_decomposition: ResultTable
    regimes: ResultTable


class PosteriorResult(Result[PosteriorTables]):
    FACTS = "posterior.json"
    TABLES = PosteriorTables


def centre_kind(facts: Mapping[str, Any]) -> str:
    """What the `centre` of a posterior.json is: `mean`, `median`, `mode` or `draw`. Old files do not say."""
    unsolvable = any(each["code"] == "mean_unsolvable" for each in facts["notices"])
    return str(facts.get("centre_is", "mode" if unsolvable else "mean"))


def ladders_of(posterior: PosteriorResult) -> list[str]:
    """Return the names of the ladders of volatility. Raises a UserError if there are none."""
    if "volatility" not in posterior.facts:
        raise UserError("this model's volatility is constant", remedy="Estimate it with_volatility.")
    return [each["name"] for each in posterior.facts["volatility"]]


_ALWAYS = [file for file in PosteriorResult.table_files().values() if file != REGIMES_FILE]
# The facts are first: a folder that has them holds one run's files only.
POSTERIOR_FILES = (PosteriorResult.FACTS, DRAWS_FILE, MODEL_FILE, *_ALWAYS)
