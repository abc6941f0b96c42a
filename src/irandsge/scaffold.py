"""Makes a study folder from the models and data that come with the package, and upgrades an old one."""

import shutil
from pathlib import Path

from irandsge._core.shipped import template_folder
from irandsge.errors import UserError

_PARTS = ("Snakefile", "config.yaml", "workflow/models", "workflow/profiles", "data/raw/snapshot")
# Fetched data is the user's to keep or share.
_FETCHED = [f"data/raw/{folder}/" for folder in ("worldbank", "imf", "fred", "feeds", "downloads")]
_IGNORED_BY_GIT = "\n".join(["results/", ".snakemake/", *_FETCHED, ""])


def init_study(folder: Path | str) -> None:
    """Make a study that runs: a Snakefile, a config, the shipped models, profiles and the bundled data.

    Parameters
    ----------
    folder
        It may exist and hold other files, but none of the study's.

    Examples
    --------
    >>> irandsge.init_study("my_study")  # doctest: +SKIP
    """
    folder, template = Path(folder), template_folder()
    if folder.exists() and not folder.is_dir():
        raise UserError("this is a file", file=folder, remedy="Name a new folder.")
    for part in (*_PARTS, "profiles"):
        if (folder / part).exists() or (folder / part).is_symlink():
            raise UserError(
                f"{part} is there already", file=folder, remedy="Name a new folder; nothing was changed."
            )
    for part in _PARTS:
        source = template / part
        for file in [source] if source.is_file() else sorted(source.rglob("*")):
            if file.is_file() and "__pycache__" not in file.parts:
                target = folder / file.relative_to(template)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target)
    try:
        # Snakemake looks for its default profile in `profiles`, beside the Snakefile.
        (folder / "profiles").symlink_to("workflow/profiles", target_is_directory=True)
    except OSError:
        shutil.copytree(folder / "workflow/profiles", folder / "profiles")
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_text(_IGNORED_BY_GIT, encoding="utf-8")


def upgrade_study(folder: Path | str = ".") -> Path | None:
    """Make a study of version 0.1.0 use the package's rules, so that it gains new stages from now on.

    Its Snakefile, rules and default profile move to `before-upgrade/`, which is returned; copy any rule of
    your own from there. Its config, models, data and results stay. A newer study is left alone.

    Parameters
    ----------
    folder
        The study.

    Examples
    --------
    >>> irandsge.upgrade_study("my_study")  # doctest: +SKIP
    """
    folder, template = Path(folder), template_folder()
    if not (folder / "Snakefile").is_file():
        raise UserError("there is no Snakefile here", file=folder, remedy="Name a study's folder.")
    if "workflow/rules/common.smk" not in (folder / "Snakefile").read_text(encoding="utf-8"):
        return None
    earlier = folder / "before-upgrade"
    if earlier.exists():
        raise UserError("this is there already", file=earlier, remedy="Move it away; nothing was changed.")
    profile = "profiles/default/config.yaml"
    for part in ("Snakefile", "workflow/rules", profile):
        if (folder / part).exists():
            (earlier / part).parent.mkdir(parents=True, exist_ok=True)
            (folder / part).rename(earlier / part)
    shutil.copyfile(template / "Snakefile", folder / "Snakefile")
    (folder / profile).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(template / "workflow" / profile, folder / profile)
    return earlier
