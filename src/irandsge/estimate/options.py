"""The options of a file's estimation command that bear on the likelihood."""

from dataclasses import dataclass

from irandsge.estimate.priors import DEFAULT_TRUNCATION
from irandsge.modfile.model import Model
from irandsge.modfile.parse.source import error_at


@dataclass(frozen=True)
class FilterOptions:
    """Named as in Dynare, and with its defaults."""

    datafile: str | None = None
    xls_sheet: str | None = None
    xls_range: str | None = None
    first_obs: int = 1
    nobs: int | None = None
    presample: int = 0
    prefilter: bool = False
    loglinear: bool = False
    logdata: bool = False
    lik_init: int = 1
    prior_trunc: float = DEFAULT_TRUNCATION

    @property
    def diffuse(self) -> bool:
        return self.lik_init == 3

    @property
    def initial_variance(self) -> float:
        """The variance of every state and observable in the first period; zero means the stationary start.

        Under the diffuse filter it only marks the start as wide.
        """
        return 10.0 if self.lik_init > 1 else 0.0

    @property
    def stable_limit(self) -> float:
        """A stationary start rules out unit roots; a wide one allows them."""
        return 1 + 1e-6 if self.lik_init > 1 else 1 - 1e-6


def filter_options(model: Model) -> FilterOptions:
    command = model.command
    if command is None or command.name != "estimation":
        return FilterOptions()
    given = command.options

    def whole(name: str, least: int) -> int:
        value = given.get(name, least)
        if isinstance(value, str) or value != int(value) or value < least:
            cause = f"the option {name} must be one whole number, {least} or more, not {value}"
            raise error_at(command.place, cause, "Correct the estimation command.")
        return int(value)

    def text(name: str) -> str | None:
        value = given.get(name)
        return None if value is None else f"{value:g}" if isinstance(value, float) else str(value)

    truncation = given.get("prior_trunc", DEFAULT_TRUNCATION)
    if isinstance(truncation, str) or not 0 <= truncation < 0.5:
        raise error_at(
            command.place, f"prior_trunc must be from 0 to below 0.5, not {truncation}", "Correct it."
        )
    if given.get("diffuse_filter") and whole("lik_init", 1) == 2:
        raise error_at(command.place, "diffuse_filter and lik_init=2 ask for different starts", "Keep one.")
    return FilterOptions(
        datafile=text("datafile"),
        xls_sheet=text("xls_sheet"),
        xls_range=text("xls_range"),
        first_obs=whole("first_obs", 1),
        nobs=whole("nobs", 1) if "nobs" in given else None,
        presample=whole("presample", 0),
        prefilter=bool(given.get("prefilter")),
        loglinear=bool(given.get("loglinear")),
        logdata=bool(given.get("logdata")),
        lik_init=3 if given.get("diffuse_filter") else whole("lik_init", 1),
        prior_trunc=float(truncation),
    )
