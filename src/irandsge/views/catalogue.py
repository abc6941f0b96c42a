"""The study's series, as their result files describe them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from irandsge.document.wording.language import Language
from irandsge.results.folder import read_facts

Facts = Mapping[str, Any]


def read_catalogue(results: Path) -> dict[str, Facts]:
    return {path.stem: read_facts(path) for path in sorted(results.glob("data/series/*.json"))}


def series_label(name: str, facts: Facts, language: Language) -> str:
    """A series' label. An interpolated series says so wherever it is named."""
    label = language.pick(facts.get("label"), name)
    if any(each["code"] == "interpolated" for each in facts.get("notices", [])):
        return language.say("interpolated_series", name=label)
    return label


def sources_of(facts: Facts) -> list[str]:
    return list(dict.fromkeys(name for span in facts["spans"] for name in span["source"].split(" + ")))
