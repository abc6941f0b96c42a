"""The steps of one estimation: a mode, then chains. Each step first looks for work that is already done."""

import sys
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from irandsge._core.files import write_json
from irandsge._core.locks import locked
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.chains import extend_chain
from irandsge.estimate.sample.coordinates import Coordinates
from irandsge.estimate.sample.identity import differences, identity
from irandsge.estimate.sample.proposal import Proposal
from irandsge.estimate.sample.samplers import SAMPLER_VERSION, Sampler
from irandsge.estimate.search.mode import mode_of, search_settings
from irandsge.estimate.settings import EstimationSettings
from irandsge.modfile.write import write_model
from irandsge.results import kept
from irandsge.results.stored_run import FORMAT_VERSION, StoredRun, chain_key

Mode = dict[str, Any]
_CHAIN_SETTINGS = {
    "seed": "seed",
    "sampler": "sampler",
    "warmup": "warm-up",
    "sampler_version": "sampler's version",
}


class Estimation:
    """Keeps its chains in `folder/chains`. The steps may run in separate processes, the chains at once.

    Chains of anything else that it finds there go to `folder/.kept`, and come back when they are asked for
    again. `label` goes before what it prints.
    """

    def __init__(
        self, problem: Problem, settings: EstimationSettings, seed: int, folder: Path, label: str = ""
    ) -> None:
        self.problem, self.settings, self.seed = problem, settings, seed
        self.folder, self.label = folder, label
        self.chains = folder / kept.CHAINS

    def find_mode(self, afresh: bool = False) -> Mode:
        """The content of mode.json, from a stored search with these settings unless `afresh`."""
        search = search_settings(self.settings, self.seed)
        with self._sole_arranger(), threadpool_limits(1):
            runs = [] if afresh else self._stored_runs(search)
            usable = (run for run in runs if run.facts and run.facts["mode"].get("search") == search)
            found = next((run.facts["mode"] for run in usable if self._is_of_this_posterior(run)), None)
        mode = mode_of(self.problem, self.settings, self.seed, found)
        self._arrange(mode)
        return mode

    def run_chain(self, mode: Mode, chain: int) -> ChainStore:
        """Bring chain number `chain`, counted from 1, up to the draws asked for."""
        return self._extend(self._arrange(mode), chain)

    def run_chains(self, mode: Mode) -> list[ChainStore]:
        run = self._arrange(mode)
        return [self._extend(run, chain) for chain in range(1, self.settings.chains + 1)]

    def _extend(self, run: dict[str, Any], chain: int) -> ChainStore:
        settings = self.settings
        with threadpool_limits(1):
            proposal = Proposal.from_json(run["mode"]["proposal"])
            sampler = Sampler(self._space, proposal, settings.sampler, settings.warmup, self.seed, chain)
            folder = self.chains / str(chain)
            return extend_chain(sampler, settings.draws, folder, chain_key(run, chain), self.label)

    def _arrange(self, mode: Mode) -> dict[str, Any]:
        """Make `chains/` hold the run that starts from `mode`, and return its run.json."""
        with self._sole_arranger(), threadpool_limits(1):
            present, *earlier = self._stored_runs(mode["search"], mode)
            run = next((each for each in (present, *earlier) if self._continues(each, mode)), None)
            if run is not present:
                reason = self._why_not(present)
                if home := kept.set_aside(self.folder, reason):
                    self._say(f"{reason}. The earlier posterior is kept in {home}; see `irandsge kept`.")
                if run:
                    kept.bring_back(run.folder.parent, self.folder)
                    self._say("the kept chains for these settings are back in place.")
            facts = {
                "format_version": FORMAT_VERSION,
                **self._wanted,
                "keyed_on": run.facts["keyed_on"] if run else mode["problem"],
                "mode": mode,
            }
            if facts != StoredRun.read(self.chains).facts:
                write_json(self.chains / kept.RUN_FILE, facts)
        return facts

    def _stored_runs(self, search: dict[str, int], *modes: Mode) -> list[StoredRun]:
        """The one in place, then the kept ones."""
        homes = [each for each in kept.kept_in(self.folder) if kept.read_note(each).get("returns")]
        runs = [StoredRun.read(each / kept.CHAINS) for each in (self.folder, *homes)]
        wanted = self._wanted | {"search": search}
        return [run if run.facts else run.recognised(wanted, list(modes)) for run in runs]

    def _is_of_this_posterior(self, run: StoredRun) -> bool:
        return not differences(run.facts, self._wanted) and run.has_its_densities(self._space)

    def _continues(self, run: StoredRun, mode: Mode) -> bool:
        return (
            bool(run.facts)
            and all(run.facts[name] == self._wanted[name] for name in _CHAIN_SETTINGS)
            and run.facts["mode"]["proposal"] == mode["proposal"]
            and self._is_of_this_posterior(run)
        )

    def _why_not(self, run: StoredRun) -> str:
        if not run.facts:
            return "the chains were not of the present seed, sampler or warm-up"
        changes = differences(run.facts, self._wanted) + [
            f"the {words} (from {run.facts[name]} to {self._wanted[name]})"
            for name, words in _CHAIN_SETTINGS.items()
            if run.facts[name] != self._wanted[name]
        ]
        if changes:
            return f"{' and '.join(changes)} changed"
        if run.has_its_densities(self._space):
            return "a new search for the mode gave another proposal"
        return "the stored draws do not have their stored log densities under the present model and data"

    @cached_property
    def _wanted(self) -> dict[str, Any]:
        periods = self.problem.periods
        return {
            **identity(self.problem),
            "seed": self.seed,
            "sampler": self.settings.sampler,
            "warmup": self.settings.warmup,
            "sampler_version": SAMPLER_VERSION,
            # These two are for a reader who wonders what the run was.
            "sample": f"{periods[0]} to {periods[-1]}",
            "text": write_model(self.problem.model),
        }

    @cached_property
    def _space(self) -> Coordinates:
        return Coordinates(self.problem)

    def _sole_arranger(self) -> AbstractContextManager[None]:
        return locked(self.folder / ".chains.lock")

    def _say(self, text: str) -> None:
        print(f"Note: {self.label or self.folder}: {text}", file=sys.stderr, flush=True)
