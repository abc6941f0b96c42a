"""The chains in one folder, and `run.json`, which says what they sample."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.identity import digest, model_key
from irandsge.estimate.sample.chains import ChainStore
from irandsge.modfile import prior_function, steady_function
from irandsge.modfile.load import load_flat_text
from irandsge.results.kept import RUN_FILE, chain_folders, read_if_sound

FORMAT_VERSION = 1
CHECKED_DRAWS = 12
# Log densities differ by rounding between machines and library versions, but by less than this.
DENSITY_TOLERANCE = 1e-6


def chain_key(run: Mapping[str, Any], chain: int) -> str:
    """The hash that marks a chain as one of this run.

    `keyed_on` names the problem as it was hashed when the first chain began, by whatever version.
    """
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
        facts = read_if_sound(folder / RUN_FILE)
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
        """The chains that have draws of the run that run.json describes."""
        stores = self.stores().items()
        return {n: each for n, each in stores if each.rows and each.has_key(chain_key(self.facts, n))}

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
