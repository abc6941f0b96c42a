"""What each `irandsge` command does, as a plain function. `irandsge.load` gives objects in place of files."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.errors import ResultWarning, UserError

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

    Its notices include those of the fit, whose table is also copied to `out/fit.csv`. A file without
    priors is estimated by maximum likelihood, into `out` itself.
    """
    from irandsge.base.files import write_bytes
    from irandsge.results.output import require_folder

    require_folder(Path(out))
    given = settings.model_dump(exclude_unset=True) if settings else {}
    with _model(mod, defines) as model:
        if model._observing(data).lacks_priors:
            estimates = model.maximise_likelihood(data, seed=seed, **given)
            estimates.write(out, figures)
            return estimates.facts
        posterior = model.estimate(data, seed=seed, out=Path(out, "posterior"), figures=figures, **given)
    write_bytes(Path(out, "fit.csv"), Path(out, "posterior/fit.csv").read_bytes())
    return posterior.facts | {"notices": posterior.notices}


def skipped_in_estimation(mod: Path | str, defines: Defines | None = None) -> list[dict[str, object]]:
    """What an estimation passes over. A file that cannot be read gives nothing: estimating it says why."""
    from irandsge.modfile.load import load_model
    from irandsge.results.tabulate_solution import describe_skipped

    with suppress(UserError):
        return describe_skipped(load_model(mod, defines, for_estimation=True).skipped)
    return []


def describe_outcome(facts: Mapping[str, Any]) -> str:
    """What a solution, a forecast or a planner's objective is, in a sentence without its full stop."""
    if "outcome" in facts:
        return str(facts["outcome"])
    if facts.get("kind") == "forecast":
        settings = facts["settings"]
        given = f", given {', '.join(settings['conditions'])}" if settings["conditions"] else ""
        return f"Forecast {settings['periods']} periods{given}"
    if facts.get("kind") == "planner_objective":
        return "Evaluated the planner's objective"
    method = f"at order {facts['order']}" if facts["order"] else "under perfect foresight"
    solved = f"Solved {(count := len(facts['variables']))} equation{'s' * (count != 1)} {method}"
    if rule := facts.get("extra_tables", {}).get("osr"):
        values = {each["name"]: each["value"] for each in facts["parameters"]}
        best = ", ".join(f"{name} = {values[name]:.6g}" for name in rule["initial"])
        return f"The best rule has {best}, with a loss of {rule['value']:.6g}. {solved}"
    return solved


@contextmanager
def _model(mod: Path | str, defines: Defines | None) -> Iterator["Model"]:
    """Notices are no warnings here: they are in what the function returns."""
    from irandsge.api.model import Model
    from irandsge.modfile.reader import ModelReader

    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        yield Model(ModelReader(Path(mod), defines))


def _path(given: Path | str | None) -> Path | None:
    return None if given is None else Path(given)
