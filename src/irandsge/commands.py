"""What each `irandsge` command does, as a plain function for notebooks."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge._core.files import read_json, write_json
from irandsge.errors import UserError

if TYPE_CHECKING:
    from irandsge.estimate.settings import EstimationSettings

Defines = Mapping[str, str | int | float | bool]


def solve_file(
    mod: Path | str,
    out: Path | str,
    order: int | None = None,
    periods: int | None = None,
    defines: Defines | None = None,
) -> dict[str, Any]:
    """Write the steady state, responses, moments and figures into `out`; return solution.json's content."""
    from irandsge.modfile.execute.starting_values import with_starting_values
    from irandsge.modfile.load import load_model
    from irandsge.report.render import render_solution
    from irandsge.solve.stoch_simul import write_solution

    model = with_starting_values(load_model(Path(mod), defines))
    with _whole_or_nothing(Path(out)) as scratch:
        write_solution(model, scratch, order, periods)
        render_solution(scratch)
    return read_json(Path(out, "solution.json"))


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
) -> dict[str, Any]:
    """Write `out/posterior/`, resuming any chains already there; return the content of posterior.json."""
    from irandsge.api.estimation import estimate_file
    from irandsge.report.render import render_posterior

    _require_folder(Path(out))
    posterior = Path(out, "posterior")
    estimate_file(Path(mod), _path(data), posterior, settings, seed, defines)
    render_posterior(posterior)
    return read_json(posterior / "posterior.json")


def _path(given: Path | str | None) -> Path | None:
    return None if given is None else Path(given)


def _require_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise UserError("this is a file", file=out, remedy="Give --out the name of a folder.")


@contextmanager
def _whole_or_nothing(out: Path) -> Iterator[Path]:
    """Files written to the scratch folder replace those of the last call; the user's other files stay."""
    _require_folder(out)
    nearest = next(folder for folder in (out, *out.absolute().parents) if folder.is_dir())
    with tempfile.TemporaryDirectory(dir=nearest, prefix=".part-") as name:
        scratch = Path(name)
        yield scratch
        written = sorted(
            path.relative_to(scratch).as_posix() for path in scratch.rglob("*") if path.is_file()
        )
        listing = out / ".written.json"
        earlier = set(read_json(listing)["files"]) if listing.is_file() else set()
        for path in list(out.glob("*")) + list(out.glob("figures/*")):
            if path.relative_to(out).as_posix() in earlier:
                path.unlink()
        write_json(listing, {"format_version": 1, "files": written})
        for file in written:
            (out / file).parent.mkdir(parents=True, exist_ok=True)
            (scratch / file).replace(out / file)
