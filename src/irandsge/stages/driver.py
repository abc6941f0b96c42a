"""What a study's own Snakefile and default profile import. Studies keep their copies, so the names stay."""

import sys
from typing import NoReturn

from irandsge.base.home import make_caches_writable
from irandsge.base.shipped import template_folder
from irandsge.stages.runtime.host import PLUGIN, is_set_by_a_profile

RULES = template_folder() / "workflow/rules/study.smk"


def before_snakemake() -> None:
    """Give Snakemake a cache folder that it can write to. It makes that before it reads the Snakefile."""
    make_caches_writable()


def our_plugin(option: str) -> str | None:
    """Return the default profile's `executor` or `logger`: ours, unless the user's `--profile` names one.

    Snakemake lets the default profile overrule the other, which would keep a cluster's jobs at home.
    """
    return None if is_set_by_a_profile(option) else PLUGIN


def Driver(*arguments: object) -> NoReturn:
    """Stop the Snakefile of version 0.1.0, whose rules call this first."""
    print("Error: run `irandsge upgrade` in this study, whose rules are of version 0.1.0.", file=sys.stderr)
    sys.exit(2)
