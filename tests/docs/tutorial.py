"""Reads the steps of a tutorial from its page."""

import re
from pathlib import Path
from typing import NamedTuple

from ruamel.yaml import YAML

DOCS = Path(__file__).parents[2] / "docs"
ENGLISH, PERSIAN = DOCS / "tutorial.md", DOCS / "fa/tutorial.md"


class Block(NamedTuple):
    """`sh` is typed, a block with a `file` is saved as that, and `text` quotes the study's files."""

    language: str
    file: str
    content: str


def blocks(page: Path) -> list[Block]:
    fence = r'(?ms)^```(\w*)(?: title="(.+?)")?\n(.*?)^```$'
    return [Block(*found) for found in re.findall(fence, page.read_text(encoding="utf-8"))]


def script() -> str:
    return "".join(
        f"cat > {each.file} <<'END'\n{each.content}END\n" if each.file else each.content
        for each in blocks(ENGLISH)
        if each.file or each.language == "sh"
    )


def how_to_settings() -> dict:
    """All that the how-to pages put under the tutorial's model, as one entry."""
    entry = {"scenarios": {}, "sweeps": {}, "analyses": {}, "estimate": []}
    for page in sorted(DOCS.glob("how-to/*.md")):
        for settings in (YAML().load(each.content) for each in blocks(page) if each.language == "yaml"):
            entry["estimate"] += settings.get("estimate", [])
            for key in ("scenarios", "sweeps", "analyses"):
                entry[key] |= settings.get(key, {})
    return entry
