"""Where the workflow, the models and the data that come with the package are."""

from pathlib import Path


def template_folder() -> Path:
    """Inside an installed wheel, or the root of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "template" if (package / "template").is_dir() else package.parents[1]
