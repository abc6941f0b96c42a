"""The files of a posterior."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1
DRAWS_FILE = "draws.nc"
MODE_FILE = "mode.json"
# The model that was estimated, so that the folder can forecast without it. Version 0.1.0 wrote none.
MODEL_FILE = "model.json"
# What was taken out of each series. Only the workflow writes one.
SERIES_FILE = "series.json"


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


class PosteriorResult(Result[PosteriorTables]):
    FACTS = "posterior.json"
    TABLES = PosteriorTables


def centre_kind(facts: Mapping[str, Any]) -> str:
    """What the `centre` of a posterior.json is: `mean`, `median`, `mode` or `draw`. Old files do not say."""
    unsolvable = any(each["code"] == "mean_unsolvable" for each in facts["notices"])
    return str(facts.get("centre_is", "mode" if unsolvable else "mean"))


# The facts are first: a folder that has them holds one run's files only.
POSTERIOR_FILES = (PosteriorResult.FACTS, DRAWS_FILE, MODEL_FILE, *PosteriorResult.table_files().values())
