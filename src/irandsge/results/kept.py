"""Posteriors that a change of model, data or settings has replaced. They wait in `.kept/` until pruned.

Each has a folder, named by the time it was set aside, with its chains, its tables and `note.json`.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from irandsge.base.files import read_json, write_json
from irandsge.base.locks import locked
from irandsge.results.fit import FIT_FILES
from irandsge.results.folder import CHECKSUMS, FORMAT_VERSION, KEPT, unused_name
from irandsge.results.posterior import POSTERIOR_FILES, REGIMES_FILE, SERIES_FILE

CHAINS = "chains"
RUN_FILE = "run.json"
_TABLES = (*POSTERIOR_FILES, REGIMES_FILE, SERIES_FILE, *FIT_FILES, CHECKSUMS)
# What sampling writes in the folder of chains. Anything else there is the user's.
_OF_CHAINS = (
    RUN_FILE,
    "mode-*/mode.json",
    *(f"[0-9]*/{x}" for x in ("state.json", "draws.bin", "lock", ".part-*")),
)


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
    for name in _TABLES if finished else ():
        with suppress(FileNotFoundError):
            (posterior / name).rename(home / name)
    for twin in twins:  # the very same draws
        if finished or not read_note(twin)["finished"]:
            _remove_home(twin)
    return home


def bring_back(home: Path, posterior: Path) -> None:
    """Return kept chains to their place, which must be free. The tables are made again from them."""
    chains = posterior / CHAINS
    _remove_chains(chains)
    # The workflow's receipts and any file of the user's join the chains, which then return in one step.
    for path in sorted(each for each in chains.rglob("*") if not each.is_dir()):
        target = home / CHAINS / path.relative_to(chains)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.rename(unused_name(target.parent).with_suffix(f".{path.name}") if target.exists() else target)
    for folder in sorted(filter(Path.is_dir, [chains, *chains.rglob("*")]), reverse=True):
        (home / CHAINS / folder.relative_to(chains)).mkdir(parents=True, exist_ok=True)
        folder.rmdir()
    (home / CHAINS).rename(chains)
    _remove_home(home)


def kept_in(posterior: Path) -> list[Path]:
    """The folders of the posterior's kept runs, newest first."""
    return sorted((note.parent for note in posterior.glob(f"{KEPT}/*/note.json")), reverse=True)


def read_note(home: Path) -> dict[str, Any]:
    return read_if_sound(home / "note.json")


def read_if_sound(path: Path) -> dict[str, Any]:
    """The content of a JSON file; nothing if it is missing or damaged."""
    try:
        return dict(read_json(path))
    except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
        return {}


def chain_folders(chains: Path) -> list[Path]:
    numbered = (each for each in chains.glob("*") if each.name.isdecimal() and each.is_dir())
    return sorted(numbered, key=lambda each: int(each.name))


def _draws_in(chains: Path) -> dict[str, dict[str, Any]]:
    found = {}
    for folder in chain_folders(chains):
        with suppress(OSError, ValueError, KeyError, TypeError):
            state = read_json(folder / "state.json")
            found[folder.name] = {"key": state["key"][:64], "rows": state["rows"], "crc": state["checksum"]}
    return found


def _what_it_was(posterior: Path) -> dict[str, Any]:
    """The facts that tell one run from another. Without a run.json, posterior.json has some of them."""
    facts = read_if_sound(posterior / CHAINS / RUN_FILE) or read_if_sound(posterior / "posterior.json")
    keys = ("seed", "sampler", "warmup", "priors", "observables", "sample")
    return {key: facts[key] for key in keys if key in facts}


def _move_chains(chains: Path, target: Path) -> None:
    chains.rename(target)
    chains.mkdir()
    # The workflow's marks that a chain is done belong to the place, not to the draws.
    for receipt in (path for path in sorted(target.glob("*.json")) if path.stem.isdecimal()):
        receipt.rename(chains / receipt.name)


def _remove_chains(chains: Path) -> None:
    for path in [each for pattern in _OF_CHAINS for each in chains.glob(pattern)]:
        path.unlink()
    _remove_if_empty(*chain_folders(chains), *chains.glob("mode-*"))


def _remove_home(home: Path) -> None:
    """Remove a kept posterior's folder, but for anything that the user has put there."""
    for name in ("note.json", *_TABLES):
        (home / name).unlink(missing_ok=True)
    _remove_chains(home / CHAINS)
    _remove_if_empty(home / CHAINS, home)


def _remove_if_empty(*folders: Path) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
