"""Posteriors that a change of model, data or settings has replaced. They wait in `.kept/` until pruned.

Each has a folder, named by the time it was set aside, with its chains, its tables and `note.json`.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from irandsge._core.files import read_json, write_json
from irandsge._core.locks import locked
from irandsge.results.fit import FIT_FILES
from irandsge.results.output import CHECKSUMS
from irandsge.results.posterior import POSTERIOR_FILES, SERIES_FILE

FORMAT_VERSION = 1
KEPT = ".kept"
CHAINS = "chains"
RUN_FILE = "run.json"


def set_aside(posterior: Path, reason: str, *, returns: bool = True) -> Path | None:
    """Move the chains and tables of the folder `posterior` into `.kept/`; None if there are no draws.

    Without `returns` they are never brought back, as when the user has asked for a new computation.
    """
    chains = posterior / CHAINS
    for folder in chain_folders(chains):
        # A job can outlive the workflow that started it.
        with locked(folder / "lock", waiting=f"waiting for another process that writes {folder}"):
            pass
    draws = _draws_in(chains)
    finished = (posterior / POSTERIOR_FILES[0]).is_file()
    if not finished and not any(each["rows"] for each in draws.values()):
        _remove_chains(chains)
        return None
    twins = [each for each in kept_in(posterior) if draws and read_note(each).get("chains") == draws]
    home = unused_name(posterior / KEPT)
    note = {"reason": reason, "returns": returns, "finished": finished, "chains": draws}
    write_json(home / "note.json", {"format_version": FORMAT_VERSION, **note, **_what_it_was(posterior)})
    if chains.is_dir():
        _move_chains(chains, home / CHAINS)
    for name in (*POSTERIOR_FILES, SERIES_FILE, *FIT_FILES, CHECKSUMS) if finished else ():
        with suppress(FileNotFoundError):
            (posterior / name).rename(home / name)
    for twin in twins:  # the very same draws
        if finished or not read_note(twin)["finished"]:
            shutil.rmtree(twin)
    return home


def bring_back(home: Path, posterior: Path) -> None:
    """Return kept chains to their place, which must be free. The tables are made again from them."""
    (posterior / CHAINS).mkdir(exist_ok=True)
    for receipt in _receipts(posterior / CHAINS):
        receipt.rename(home / CHAINS / receipt.name)
    shutil.rmtree(posterior / CHAINS)
    (home / CHAINS).rename(posterior / CHAINS)
    shutil.rmtree(home)


def kept_in(posterior: Path) -> list[Path]:
    """Newest first."""
    return sorted((note.parent for note in posterior.glob(f"{KEPT}/*/note.json")), reverse=True)


def read_note(home: Path) -> dict[str, Any]:
    try:
        return dict(read_json(home / "note.json"))
    except (OSError, ValueError, TypeError):
        return {}


def chain_folders(chains: Path) -> list[Path]:
    numbered = (each for each in chains.glob("*") if each.name.isdecimal() and each.is_dir())
    return sorted(numbered, key=lambda each: int(each.name))


def unused_name(parent: Path) -> Path:
    """A path in `parent` that is named by the present time."""
    stamp = datetime.now().strftime("%Y-%m-%d_%H%M%S")
    names = (stamp if count == 1 else f"{stamp}_{count}" for count in range(1, 1_000_000))
    return next(parent / name for name in names if not (parent / name).exists())


def _draws_in(chains: Path) -> dict[str, dict[str, Any]]:
    found = {}
    for folder in chain_folders(chains):
        with suppress(OSError, ValueError, KeyError, TypeError):
            state = read_json(folder / "state.json")
            found[folder.name] = {"key": state["key"][:64], "rows": state["rows"], "crc": state["checksum"]}
    return found


def _what_it_was(posterior: Path) -> dict[str, Any]:
    """Version 0.1.0 wrote no run.json, and its posterior.json says less."""
    for file in (posterior / CHAINS / RUN_FILE, posterior / "posterior.json"):
        with suppress(OSError, ValueError):
            content = read_json(file)
            keys = ("seed", "sampler", "warmup", "priors", "observables", "sample")
            return {key: content[key] for key in keys if key in content}
    return {}


def _receipts(chains: Path) -> Iterator[Path]:
    """The workflow's marks that a chain is done. They belong to the place, not to the draws."""
    return (each for each in sorted(chains.glob("*.json")) if each.stem.isdecimal())


def _move_chains(chains: Path, target: Path) -> None:
    chains.rename(target)
    chains.mkdir()
    for receipt in _receipts(target):
        receipt.rename(chains / receipt.name)


def _remove_chains(chains: Path) -> None:
    (chains / RUN_FILE).unlink(missing_ok=True)
    for folder in [*chain_folders(chains), *chains.glob("mode-*")]:
        shutil.rmtree(folder)
