"""Titles that stand alone, as they must in a thesis's list of figures."""

from dataclasses import replace
from typing import TypeVar

from irandsge.document.content import Chart, Table
from irandsge.document.wording.language import Language

Shown = TypeVar("Shown", bound=Chart | Table)


def titled(block: Shown, subject: str, language: Language) -> Shown:
    """The block with `subject` after its title, if there is one, to tell it from others of its kind."""
    if not subject or subject == block.title:
        return block
    return replace(block, title=language.say("about", subject=block.title, message=subject))
