"""What each `irandsge` command does, as a plain function. `irandsge.load` gives objects in place of files."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.errors import ResultWarning

if TYPE_CHECKING:
    from irandsge.api.model import Model
    from irandsge.estimate.settings import EstimationSettings

Defines = Mapping[str, str | int | float | bool]


def solve_file(
    mod: Path | str,
    out: Path | str,
    order: int | None = None,
    periods: int | None = None,
    defines: Defines | None = None,
    figures: bool = True,
) -> dict[str, Any]:
    """Write the steady state, responses, moments and figures into `out`; return solution.json's content."""
    with _model(mod, defines) as model:
        solution = model.solve(order, periods)
    solution.write(out, figures)
    return solution.facts


def likelihood_of_file(
    mod: Path | str,
    data: Path | str | None = None,
    at: Path | str | None = None,
    repeat: int = 1,
    defines: Defines | None = None,
) -> dict[str, Any]:
    """`log_likelihood`, `log_prior` and `seconds_per_evaluation`. `at` is a CSV file of `parameter,value`."""
    from irandsge.estimate.at_point import evaluate_likelihood

    return evaluate_likelihood(Path(mod), _path(data), _path(at), repeat, defines)


def estimate_model_file(
    mod: Path | str,
    out: Path | str,
    data: Path | str | None = None,
    settings: "EstimationSettings | None" = None,
    seed: int = 1,
    defines: Defines | None = None,
    figures: bool = True,
) -> dict[str, Any]:
    """Write `out/posterior/`, resuming any chains already there; return the content of posterior.json.

    Its notices include those of the fit, whose table is also copied to `out/fit.csv`.
    """
    from irandsge._core.files import write_bytes
    from irandsge.results.output import require_folder

    require_folder(Path(out))
    given = settings.model_dump(exclude_unset=True) if settings else {}
    with _model(mod, defines) as model:
        posterior = model.estimate(data, seed=seed, out=Path(out, "posterior"), figures=figures, **given)
    write_bytes(Path(out, "fit.csv"), Path(out, "posterior/fit.csv").read_bytes())
    return posterior.facts | {"notices": posterior.notices}


@contextmanager
def _model(mod: Path | str, defines: Defines | None) -> Iterator["Model"]:
    """Notices are no warnings here: they are in what the function returns."""
    from irandsge.api.model import Model
    from irandsge.modfile.reader import ModelReader

    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        yield Model(ModelReader(Path(mod), defines))


def _path(given: Path | str | None) -> Path | None:
    return None if given is None else Path(given)
