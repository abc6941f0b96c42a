"""The steps of one estimation: a mode, then chains. Each step first looks for work that is already done."""

import math
import sys
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.base.files import write_json
from irandsge.base.locks import locked
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.identity import differences, identity
from irandsge.estimate.mode import can_reuse_search, follow, has_unseen_peak, mode_of, search_settings
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.chains import CarriedChain, ChainStore, carry_chains, extend_chain
from irandsge.estimate.sample.proposal import Proposal
from irandsge.estimate.sample.samplers import BLOCK, SAMPLER_VERSION, Sampler, sampler_of
from irandsge.estimate.sample.weights import LEAST_EFFICIENCY
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.summary.diagnostics import have_converged, load_draws
from irandsge.modfile.write import write_model
from irandsge.results import kept
from irandsge.results.released import recognised
from irandsge.results.stored_run import FORMAT_VERSION, StoredRun, chain_key

Mode = dict[str, Any]
# Chains that have not converged are made this much longer.
GROWTH = 1.25
_OFFER = " With `estimation: {update: true}` or --update, it is reweighted instead of sampled again."
_CHAIN_SETTINGS = {
    "seed": "seed",
    "sampler": "sampler",
    "warmup": "warm-up",
    "particles": "number of particles",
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
        self.problem, self.settings, self.seed = problem, settings.settled(), seed
        self.folder, self.label = folder, label
        self.chains = folder / kept.CHAINS

    def find_mode(self, afresh: bool = False) -> Mode:
        """The content of mode.json, from a stored search with these settings unless `afresh`.

        Under `update`, chains of earlier data are carried over here.
        """
        search = search_settings(self.settings, self.seed)
        with self._sole_arranger(), threadpool_limits(1):
            runs = [] if afresh else self._stored_runs(search)
            runs = [run for run in runs if run.facts and run.facts["mode"].get("search") == search]
            runs = [run for run in runs if can_reuse_search(run.facts["mode"], self.settings)]
            same = next((run for run in runs if self._is_of_this_posterior(run)), None)
            found, carried = same.facts["mode"] if same else None, {}
            earlier = next(filter(self._can_be_updated, runs), None) if self.settings.update else None
            if earlier and not (same and _is_well_under_way(same, earlier)):
                found, carried = self._carry(earlier) or (found, {})
        mode = mode_of(self.problem, self.settings, self.seed, found)
        run = self._arrange(mode)
        if earlier and carried:
            self._write_carried(run, carried, earlier.facts["sample"])
        return mode

    def run_chain(self, mode: Mode, chain: int) -> ChainStore:
        """Bring chain number `chain`, counted from 1, up to the draws asked for."""
        return self._extend(self._arrange(mode), chain, self.settings.draws)

    def run_chains(self, mode: Mode) -> tuple[list[ChainStore], EstimationSettings]:
        """The chains, once they converge or reach the cap, and the settings with the draws that this took.

        Lengths are tried in a fixed order, so draws that were stored beyond them change nothing.
        """
        run, draws, most = self._arrange(mode), self.settings.draws, self.settings.most_draws
        while True:
            stores = [self._extend(run, chain, draws) for chain in range(1, self.settings.chains + 1)]
            if draws >= most or have_converged(load_draws(self._space, stores, draws).theta):
                return stores, self.settings.model_copy(update={"draws": draws, "sampler": run["sampler"]})
            draws = min(BLOCK * math.ceil(GROWTH * draws / BLOCK), most)

    def _extend(self, run: dict[str, Any], chain: int, draws: int) -> ChainStore:
        settings, folder = self.settings, self.chains / str(chain)
        with threadpool_limits(1):
            proposal = Proposal.from_json(run["mode"]["proposal"])
            sampler = Sampler(
                self._space, proposal, run["sampler"], settings.warmup, self.seed, chain, settings.particles
            )
            return extend_chain(
                sampler, draws, folder, chain_key(run, chain), self.label, draws > settings.draws
            )

    def _can_be_updated(self, run: StoredRun) -> bool:
        """Whether the run is of other data of the same series, whose calibrated ratios may have moved too."""
        before, now = run.facts, self._wanted
        return (
            list(before["priors"].items()) == list(now["priors"].items())
            and set(before["observables"]) == set(now["observables"])
            and before["observables"] != now["observables"]
            and not self._changed_settings(run, run.facts["mode"])
            and bool(run.own_stores())
        )

    def _carry(self, earlier: StoredRun) -> tuple[Mode, dict[int, CarriedChain]] | None:
        """The search on the new data and the reweighted chains, if those can stand for the new posterior."""
        carried, before = carry_chains(self._space, earlier.own_stores()), earlier.facts["mode"]
        if (efficiency := min(each.efficiency for each in carried.values())) < LEAST_EFFICIENCY:
            self._say(f"only {efficiency:.0%} of the earlier draws count on the new data; sampling afresh.")
            return None
        found = follow(self.problem, before, self.settings.starts, self.seed)
        points = np.vstack([each.weighed.rows[:, :-2] for each in carried.values()])
        log_ratio = float(np.mean([each.weighed.log_ratio for each in carried.values()]))
        if has_unseen_peak(self._space, before, found, points, log_ratio):
            self._say("the new data favour a peak that the earlier draws never visited; sampling afresh.")
            return None
        return found, carried

    def _write_carried(self, run: dict[str, Any], carried: dict[int, CarriedChain], sample: str) -> None:
        for chain, each in carried.items():
            folder, key = self.chains / str(chain), chain_key(run, chain)
            with locked(folder / "lock"):
                rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(0, 5, chain)))
                each.write(ChainStore(folder, key, self._space.size + 2), sample, rng)

    def _arrange(self, mode: Mode) -> dict[str, Any]:
        """Make `chains/` hold the run that starts from `mode`, and return its run.json."""
        with self._sole_arranger(), threadpool_limits(1):
            present, *earlier = self._stored_runs(mode["search"], mode)
            run = next((each for each in (present, *earlier) if self._continues(each, mode)), None)
            if run is not present:
                reason = self._why_not(present, mode)
                offer = not (run or self.settings.update) and present.facts and self._can_be_updated(present)
                if home := kept.set_aside(self.folder, reason):
                    note = f"{reason}. The earlier posterior is kept in {home}; see `irandsge kept`."
                    self._say(note + (_OFFER if offer else ""))
                if run:
                    kept.bring_back(run.folder.parent, self.folder)
                    self._say("the kept chains for these settings are back in place.")
            facts = {
                "format_version": FORMAT_VERSION,
                **self._wanted_from(mode),
                "keyed_on": run.facts["keyed_on"] if run else mode["problem"],
                "mode": mode,
            }
            if facts != StoredRun.read(self.chains).facts:
                write_json(self.chains / kept.RUN_FILE, facts)
        return facts

    def _stored_runs(self, search: dict[str, int], *modes: Mode) -> list[StoredRun]:
        """The run that is in place, then the kept ones that may come back."""
        homes = [each for each in kept.kept_in(self.folder) if kept.read_note(each).get("returns")]
        runs = [StoredRun.read(each / kept.CHAINS) for each in (self.folder, *homes)]
        wanted = self._wanted | {"search": search}
        return [run if run.facts else recognised(run, wanted, list(modes)) for run in runs]

    def _is_of_this_posterior(self, run: StoredRun) -> bool:
        return not differences(run.facts, self._wanted) and run.has_its_densities(self._space)

    def _continues(self, run: StoredRun, mode: Mode) -> bool:
        return (
            bool(run.facts)
            and not self._changed_settings(run, mode)
            and run.facts["mode"]["proposal"] == mode["proposal"]
            and self._is_of_this_posterior(run)
        )

    def _changed_settings(self, run: StoredRun, mode: Mode) -> list[str]:
        wanted = self._wanted_from(mode)
        return [
            f"the {words} (from {run.facts[name]} to {wanted[name]})"
            for name, words in _CHAIN_SETTINGS.items()
            if name in run.facts and name in wanted and run.facts[name] != wanted[name]
        ]

    def _why_not(self, run: StoredRun, mode: Mode) -> str:
        if not run.facts:
            return "the chains were not of the present seed, sampler or warm-up"
        changes = differences(run.facts, self._wanted)
        # Before the settings: a new search can change what `auto` means, and that is not the cause.
        if not changes and not run.has_its_densities(self._space):
            return "the stored draws do not have their stored log densities under the present model and data"
        if changes := changes + self._changed_settings(run, mode):
            return f"{' and '.join(changes)} changed"
        return "a new search for the mode gave another proposal"

    def _wanted_from(self, mode: Mode) -> dict[str, Any]:
        return self._wanted | {"sampler": sampler_of(self.settings.sampler, mode["proposal"])}

    @cached_property
    def _wanted(self) -> dict[str, Any]:
        periods = self.problem.periods
        return {
            **identity(self.problem),
            "seed": self.seed,
            "sampler": self.settings.sampler,
            "warmup": self.settings.warmup,
            **({"particles": self.settings.particles} if self.settings.sampler == "smc" else {}),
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


def _is_well_under_way(run: StoredRun, earlier: StoredRun) -> bool:
    """Whether `run` has the draws of `earlier`, or the usual number, and so is not worth replacing."""
    rows, usual = {chain: store.rows for chain, store in run.own_stores().items()}, EstimationSettings().draws
    return all(rows.get(chain, 0) >= min(store.rows, usual) for chain, store in earlier.own_stores().items())
