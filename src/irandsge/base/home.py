"""A place for other programs' caches where the home folder is read-only, as on some clusters."""

import getpass
import os
import tempfile
from pathlib import Path


def make_caches_writable() -> None:
    """Point Snakemake and matplotlib at a temporary folder, if they could not write to their own."""
    for name, default in (("XDG_CACHE_HOME", "~/.cache"), ("MPLCONFIGDIR", "~/.config/matplotlib")):
        if not is_writable(Path(os.path.expanduser(os.environ.get(name) or default))):  # noqa: PTH111
            os.environ[name] = str(_private_folder() / name.lower())


def is_writable(folder: Path) -> bool:
    """Whether a file can be made in the folder, or in the nearest one above it that exists."""
    try:
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError:
        return False
    return True


def _private_folder() -> Path:
    """The same from run to run, unless someone else could have put files there."""
    try:
        folder = Path(tempfile.gettempdir(), f"irandsge-{getpass.getuser()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        facts = folder.lstat()
        if not hasattr(os, "getuid") or (facts.st_uid == os.getuid() and not facts.st_mode & 0o077):
            return folder
    except (OSError, KeyError):
        pass
    return Path(tempfile.mkdtemp(prefix="irandsge-"))
