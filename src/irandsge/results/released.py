"""Opening what version 0.1.0 stored: chains that have no run.json, and posteriors that have no model.json."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.identity import digest
from irandsge.estimate.sample.chains import ChainStore
from irandsge.estimate.sample.samplers import sampler_of
from irandsge.results.kept import read_if_sound
from irandsge.results.stored_run import StoredRun, chain_key

_SETTINGS = {
    **{"preset": None, "sampler": "independence", "chains": 4, "draws": 8000, "warmup": 500},
    **{"starts": 32, "tuning": 150_000, "posterior_sample": 300, "forecast_periods": 12},
}


def recognised(run: StoredRun, wanted: Mapping[str, Any], modes: list[dict[str, Any]]) -> StoredRun:
    """Return chains without a run.json as the run `wanted`, if their keys show that they are of it.

    Version 0.1.0 left only its modes, in `mode-*/`. The keys prove the seed, sampler and warm-up; that
    the model and data are the same rests on `has_its_densities` alone.
    """
    stores = run.stores()
    saved = {path: read_if_sound(path) for path in sorted(run.folder.glob("mode-*/mode.json"))}
    for path, mode in [*((None, mode) for mode in modes), *saved.items()]:
        if "proposal" not in mode:
            continue
        facts = {**wanted, "sampler_version": 1, "keyed_on": mode["problem"], "mode": mode}
        facts["sampler"] = sampler_of(wanted["sampler"], mode["proposal"])
        for store in (store for chain, store in stores.items() if store.has_key(chain_key(facts, chain))):
            if path and (search := _search(path, mode, store, wanted)) is not None:
                facts["mode"] = mode | {"search": search}
            return StoredRun(run.folder, facts)
    return run


def _search(
    path: Path, mode: Mapping[str, Any], store: ChainStore, wanted: Mapping[str, Any]
) -> dict[str, int] | None:
    """The settings of the search for `mode`, if they can be told. The command hashed them into `path`."""
    search = wanted.get("search")
    if "search" in mode or not search:
        return None
    if path.parent.name == "mode-released":  # from a workflow that has lost its tickets
        return dict(search)
    settings = _SETTINGS | {"starts": search["starts"], "tuning": search["tuning"]}
    name = digest(mode["problem"], settings, search["seed"], store.key.partition(":")[2])
    return dict(search) if path.parent.name == f"mode-{name[:16]}" else None


def model_beside(posterior: Path) -> dict[str, Any]:
    """What model.json would hold. The workflow kept the model one folder up, and the command kept none."""
    file = posterior.parent / "inputs/estimation.mod"
    return {"text": file.read_text(encoding="utf-8")} if file.is_file() else {}


def no_model(posterior: Path) -> UserError:
    cause = "version 0.1.0 did not keep the model with this posterior"
    return UserError(cause, file=posterior, remedy="Pass it: open_posterior(folder, model).")


def perhaps_logarithms(facts: Mapping[str, Any]) -> list[Notice]:
    """A warning for the levels of a posterior without its model, unless its units rule out `loglinear`."""
    text = "Version 0.1.0 did not keep the model. If it was loglinear, these are logarithms."
    in_points = all(variable["unit"] == "points" for variable in facts["variables"])
    return [notice("perhaps_logarithms", text)] if in_points else []


def stored_forecast() -> Notice:
    text = (
        "Version 0.1.0 did not keep the model, so this is its stored forecast around the steady state at the "
        "posterior mean. For an exact one, pass the model to open_posterior."
    )
    return notice("stored_forecast", text)
