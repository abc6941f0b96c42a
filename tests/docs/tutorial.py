"""Reads the steps of a tutorial from its page."""

import re
from pathlib import Path
from typing import NamedTuple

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


def installation() -> str:
    return blocks(ENGLISH)[0].content


def script_after_installation() -> str:
    steps = [
        f"cat > {each.file} <<'END'\n{each.content}END\n" if each.file else each.content
        for each in blocks(ENGLISH)[1:]
        if each.file or each.language == "sh"
    ]
    return "".join(steps)
