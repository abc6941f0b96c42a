"""Makes a new study folder from the workflow, models and data that come with the package."""

import shutil
from pathlib import Path

from irandsge.errors import UserError

_PARTS = ("Snakefile", "config.yaml", "workflow", "data/raw/snapshot")
_IGNORED_BY_GIT = "results/\n.snakemake/\n"


def init_study(folder: Path | str) -> None:
    """`folder` may exist and hold other files, but none of the study's."""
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


def template_folder() -> Path:
    """Inside an installed wheel, or the root of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "template" if (package / "template").is_dir() else package.parents[1]
