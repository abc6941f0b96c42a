"""Makes a study folder from the models and data that come with the package, and upgrades an old one."""

import io
import os
import shutil
from itertools import count
from pathlib import Path

from ruamel.yaml import YAML, YAMLError

from irandsge.base.files import write_text
from irandsge.base.shipped import template_folder
from irandsge.errors import UserError
from irandsge.example_workbook import write_example_workbook

# Snakemake looks for its default profile beside the Snakefile.
_PROFILE = "profiles/default/config.yaml"
# Each part of a study, and where in the template it comes from.
_COMMON = {
    "Snakefile": "Snakefile",
    "profiles": "profiles",
    "workflow/profiles": "workflow/profiles",
    "data/raw/snapshot": "data/raw/snapshot",
}
_SHIPPED = {"config.yaml": "config.yaml", "workflow/models": "workflow/models"}
_EXAMPLE = {
    "config.yaml": "workflow/example/config.yaml",
    "models/oil_money.mod": "workflow/example/models/oil_money.mod",
}
_WORKBOOK = "data/raw/iran.xlsx"
# What a reader of the manual opens, as against what builds its site.
_MANUAL = (".md", ".svg", ".png", ".mod", ".ipynb")
# Fetched data is the user's to keep or share.
_FETCHED = [f"data/raw/{folder}/" for folder in ("worldbank", "imf", "fred", "cbi", "feeds", "downloads")]
_IGNORED_BY_GIT = "\n".join(["results/", ".snakemake/", *_FETCHED, ""])


def init_study(folder: Path | str, example: bool = False) -> None:
    """Make a study that runs: a Snakefile, a config, models, profiles, the bundled data and the manual.

    Parameters
    ----------
    folder
        It may exist and hold other files, but none of the study's. Files in its `docs` are never replaced.
    example
        Start with one small model and its workbook, to replace with your own, in place of the shipped models.

    Examples
    --------
    >>> irandsge.init_study("my_study", example=True)  # doctest: +SKIP
    """
    folder, template = Path(folder), template_folder()
    parts = _COMMON | (_EXAMPLE if example else _SHIPPED)
    _check_room(folder, [*parts, *[_WORKBOOK] * example])
    for part, source in parts.items():
        for file in _files(template / source):
            _copy(file, folder / part / file.relative_to(template / source))
    if example:
        write_example_workbook(template / "data/raw/snapshot", folder / _WORKBOOK)
    for page in _files(template / "docs"):
        target = folder / page.relative_to(template)
        if page.suffix in _MANUAL and not os.path.lexists(target):
            _copy(page, target)
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_text(_IGNORED_BY_GIT, encoding="utf-8")


def _check_room(folder: Path, parts: list[str]) -> None:
    if folder.exists() and not folder.is_dir():
        raise UserError("this is a file", file=folder, remedy="Name a new folder.")
    folders = [Path("docs"), *(parent for part in parts for parent in Path(part).parents)]
    taken = [part for part in parts if os.path.lexists(folder / part)]
    taken += [each.as_posix() for each in folders if _is_no_folder(folder / each)]
    if taken:
        raise UserError(
            f"{taken[0]} is there already", file=folder, remedy="Name a new folder; nothing was changed."
        )


def _is_no_folder(path: Path) -> bool:
    return os.path.lexists(path) and not path.is_dir()


def _files(source: Path) -> list[Path]:
    found = [source] if source.is_file() else sorted(source.rglob("*"))
    litter = {"__pycache__", ".ipynb_checkpoints"}
    return [file for file in found if file.is_file() and file.parent.name not in litter]


def _copy(file: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(file, target)


def upgrade_study(folder: Path | str = ".") -> Path | None:
    """Give an older study the package's rules and the settings that its default profile lacks.

    Returns the folder with the files as they were, `before-upgrade/`, or None if nothing needed changing.
    A Snakefile of version 0.1.0 is replaced, so copy any rule of your own from there. Your settings in the
    profile stay, as do the config, models, data and results.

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
    has_own_rules = "workflow/rules/common.smk" in (folder / "Snakefile").read_text(encoding="utf-8")
    profile = _completed_profile(folder / _PROFILE, template / _PROFILE)
    if not (has_own_rules or profile):
        return None
    homes = (folder / f"before-upgrade{f'-{number}' * (number > 1)}" for number in count(1))
    earlier = next(home for home in homes if not os.path.lexists(home))
    earlier.mkdir()
    if profile:
        if (folder / _PROFILE).exists():
            _copy(folder / _PROFILE, earlier / _PROFILE)
        write_text(folder / _PROFILE, profile)
    if has_own_rules:
        for part in ("Snakefile", "workflow/rules"):
            if (folder / part).exists():
                (earlier / part).parent.mkdir(exist_ok=True)
                (folder / part).rename(earlier / part)
        _copy(template / "Snakefile", folder / "Snakefile")
    return earlier


def _completed_profile(profile: Path, shipped: Path) -> str | None:
    """Return the text of a default profile with our plugins added, or None if it names a logger already."""
    if not profile.is_file():
        return shipped.read_text(encoding="utf-8")
    yaml, text = YAML(), io.StringIO()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.indent(sequence=4, offset=2)
    try:
        own, ours = yaml.load(profile) or {}, yaml.load(shipped)
    except YAMLError as error:
        raise UserError(f"this is not valid YAML: {error}", file=profile) from None
    if not isinstance(own, dict):
        raise UserError("a profile is a list of `option: value` lines", file=profile)
    if "logger" in own:
        return None
    own["__use_yte__"] = True
    definitions = own.setdefault("__definitions__", [])
    for line in reversed(ours["__definitions__"]):
        if line not in definitions:
            definitions.insert(0, line)
    for option in ("executor", "logger"):
        own.setdefault(option, ours[option])
    yaml.dump(own, text)
    return text.getvalue()
