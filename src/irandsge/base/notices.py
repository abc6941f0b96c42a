"""Warnings that travel with results, so that every table and page can repeat them."""

from collections.abc import Iterable
from typing import TypedDict


class Notice(TypedDict):
    """`text` is the English sentence; the report builds other languages from `code` and `args`."""

    code: str
    text: str
    args: dict[str, str]


def notice(code: str, template: str, **args: object) -> Notice:
    """Fill `template` with `args`, which should be names and formatted numbers, not English phrases."""
    words = {key: str(value) for key, value in args.items()}
    return {"code": code, "text": template.format(**words), "args": words}


def distinct(notices: Iterable[Notice]) -> list[Notice]:
    """The notices, with each sentence once."""
    return list({each["text"]: each for each in notices}.values())
