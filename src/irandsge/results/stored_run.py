"""The chains in one folder, and `run.json`, which says what they sample."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.base.files import read_json
from irandsge.errors import UserError
from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.coordinates import Coordinates
from irandsge.estimate.sample.identity import digest, model_key
from irandsge.estimate.sample.samplers import sampler_of
from irandsge.modfile import prior_function, steady_function
from irandsge.modfile.load import load_flat_text
from irandsge.results.kept import RUN_FILE, chain_folders

FORMAT_VERSION = 1
CHECKED_DRAWS = 12
# Log densities differ by rounding between machines and library versions, but by less than this.
DENSITY_TOLERANCE = 1e-6
_RELEASED_SETTINGS = {
    **{"preset": None, "sampler": "independence", "chains": 4, "draws": 8000, "warmup": 500},
    **{"starts": 32, "tuning": 150_000, "posterior_sample": 300, "forecast_periods": 12},
}


def chain_key(run: Mapping[str, Any], chain: int) -> str:
    """`keyed_on` names the problem as it was hashed when the first chain began, by whatever version."""
    proposal = run["mode"]["proposal"]
    start = run["particles"] if run["sampler"] == "smc" else run["warmup"]
    return digest(run["keyed_on"], proposal, run["sampler"], start, run["seed"], chain)


@dataclass(frozen=True)
class StoredRun:
    """`facts` is the content of run.json, and empty if there is none."""

    folder: Path
    facts: dict[str, Any]

    @classmethod
    def read(cls, folder: Path) -> "StoredRun":
        facts = _read_if_sound(folder / RUN_FILE)
        if facts.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
            cause = "These chains were saved by a newer version of irandsge"
            raise UserError(cause, file=folder / RUN_FILE, remedy="Upgrade irandsge.")
        if any(each.MARK in facts.get("text", "") for each in (steady_function, prior_function)):
            # Its key may be of whole data files, where today's is of the values that the code reads.
            with suppress(UserError):
                facts["model"] = model_key(load_flat_text(facts["text"]))
        return cls(folder, facts)

    def stores(self) -> dict[int, ChainStore]:
        found = {int(folder.name): ChainStore.read(folder) for folder in chain_folders(self.folder)}
        return {chain: store for chain, store in found.items() if store}

    def own_stores(self) -> dict[int, ChainStore]:
        """Those with draws of the run that run.json describes."""
        stores = self.stores().items()
        return {n: each for n, each in stores if each.rows and each.has_key(chain_key(self.facts, n))}

    def recognised(self, wanted: Mapping[str, Any], modes: list[dict[str, Any]]) -> "StoredRun":
        """For chains without a run.json: the run `wanted`, if their keys show that they are of it.

        Version 0.1.0 left only its modes, in `mode-*/`. The keys prove the seed, sampler and warm-up; that
        the model and data are the same rests on `has_its_densities` alone.
        """
        stores = self.stores()
        saved = {path: _read_if_sound(path) for path in sorted(self.folder.glob("mode-*/mode.json"))}
        for path, mode in [*((None, each) for each in modes), *saved.items()]:
            if "proposal" not in mode:
                continue
            facts = {**wanted, "sampler_version": 1, "keyed_on": mode["problem"], "mode": mode}
            facts["sampler"] = sampler_of(wanted["sampler"], mode["proposal"])
            for store in (each for chain, each in stores.items() if each.has_key(chain_key(facts, chain))):
                if path and (search := _released_search(path, mode, store, wanted)) is not None:
                    facts["mode"] = mode | {"search": search}
                return StoredRun(self.folder, facts)
        return self

    def has_its_densities(self, space: Coordinates) -> bool:
        """Whether the stored draws, or the mode if there are none, have their stored log density today."""
        mode = self.facts["mode"]
        if list(mode["mode"]) != list(space.target.names):
            return False
        rows = [row for store in self.own_stores().values() for row in store.spot_rows(CHECKED_DRAWS)]
        pairs = [(row[-2], space.log_density(row[:-2])) for row in rows]
        if not pairs:
            pairs = [(mode["log_posterior"], space.log_posterior(np.array(list(mode["mode"].values()))))]
        return all(math.isclose(then, now, rel_tol=1e-10, abs_tol=DENSITY_TOLERANCE) for then, now in pairs)


def _read_if_sound(path: Path) -> dict[str, Any]:
    try:
        return dict(read_json(path))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def _released_search(
    path: Path, mode: Mapping[str, Any], store: ChainStore, wanted: Mapping[str, Any]
) -> dict[str, int] | None:
    """The settings of a search by version 0.1.0, if they can be told. Its command hashed them into `path`."""
    search = wanted.get("search")
    if "search" in mode or not search:
        return None
    if path.parent.name == "mode-released":  # from a workflow that has lost its tickets
        return dict(search)
    settings = _RELEASED_SETTINGS | {"starts": search["starts"], "tuning": search["tuning"]}
    name = digest(mode["problem"], settings, search["seed"], store.key.partition(":")[2])
    return dict(search) if path.parent.name == f"mode-{name[:16]}" else None
