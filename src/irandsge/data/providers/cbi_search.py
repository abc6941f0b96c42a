"""Search the Central Bank's catalogue, in Persian or English, for sources to paste into the config."""

import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from irandsge.data.periods import PER_YEAR
from irandsge.data.providers.cbi_catalogue import Entry, for_searching
from irandsge.data.providers.cbi_glossary import GLOSSARY
from irandsge.data.readers.files.text import fold, words
from irandsge.data.settings import Aggregation, Fetch
from irandsge.data.units import factor
from irandsge.errors import did_you_mean

_FILLERS = frozenset(words("of the and in on at to for by sector و در به از بر ها های"))
_LONGEST_TERM = 3


def _singular(text: str) -> str:
    return "".join(re.sub(r"(?<=\w[^s])s$", "", re.sub(r"(?<=x)es$", "", word)) for word in words(text))


_PERSIAN = {_singular(english): persian for english, persian in GLOSSARY.items()}


def find(query: str, settings: Fetch, root: Path, most: int) -> tuple[str, list[str]]:
    """The best matches as YAML, a list of sources under comments; and remarks for the user."""
    entries, remarks = for_searching(settings, root)
    found = search(query, entries)
    if not found:
        unknown = [each[0] for each in _terms(query) if len(each) == 1 and each[0].isascii()]
        hint = next(filter(None, (did_you_mean(each, GLOSSARY) for each in unknown)), "")
        return "", [*remarks, f"No series matches '{query}'. {hint or 'Try fewer words, or Persian ones.'}"]
    if len(found) > most:
        remarks.append(f"These are the first {most} of {len(found)}. Add a word, or raise --limit.")
    name = "_".join(re.findall(r"[a-z0-9]+", query.lower()))
    return "\n".join([*map(_described, found[:most]), _as_series(name, found[0])]), remarks


def search(query: str, entries: Iterable[Entry]) -> list[Entry]:
    """The series that have every term, best first. A term counts most in a title, least high up in a path."""
    terms = [[_pattern(spelling) for spelling in each] for each in _terms(query)]
    spaced, ranked = cache(lambda text: " ".join(words(text))), []
    for entry in entries:
        steps, title = [spaced(each) for each in entry.path.split("/")], spaced(entry.title)
        places = [(4, title), (4, spaced(entry.name)), (2, steps[-1]), (1, " / ".join(steps))]
        scores = [max(_score(pattern, places) for pattern in each) for each in terms]
        if terms and all(scores) or query.strip().lower() == entry.id:
            per_year = PER_YEAR[entry.frequency] if entry.frequency else 0
            last_year = int(entry.years[-4:]) if entry.years[-4:].isdecimal() else 0
            rank = (-sum(scores), not entry.name, -last_year // 3, len(steps), len(title), -per_year)
            ranked.append((rank, entry))
    return [entry for _, entry in sorted(ranked, key=lambda each: each[0])]


def _terms(query: str) -> list[list[str]]:
    """Each term of the query, as typed and then in the glossary's Persian. The longest terms come first."""
    left, terms = re.findall(r"[^\W_]+", query.casefold()), []
    while left:
        sizes = range(_LONGEST_TERM, 0, -1)
        size = next((k for k in sizes if _singular(" ".join(left[:k])) in _PERSIAN), 1)
        typed, left = " ".join(left[:size]), left[size:]
        if fold(typed) and fold(typed) not in _FILLERS:
            terms.append([typed, *_PERSIAN.get(_singular(typed), [])])
    return terms


def _pattern(spelling: str) -> re.Pattern[str]:
    """Matches from the start of a word, however the parts are spaced or joined. The group is what is left."""
    return re.compile(r"\b" + " ?".join(map(re.escape, fold(spelling))) + r"(\w*)")


def _score(pattern: re.Pattern[str], places: list[tuple[int, str]]) -> float:
    """The weight of the best place that has it: less for a part of a word, more at the start of the place."""
    return max(
        (
            weight * (0.6 if match[1] else 1) + 0.5 * (match.start() == 0)
            for weight, text in places
            for match in pattern.finditer(text)
        ),
        default=0,
    )


def _described(entry: Entry) -> str:
    where = " / ".join(filter(None, [*map(str.strip, entry.path.split("/")), entry.title]))
    facts = "; ".join(filter(None, [entry.name, entry.frequency, entry.years, entry.unit]))
    return f"# {where}\n# {facts}\n- cbi: {entry.id}\n"


def _as_series(name: str, entry: Entry) -> str:
    """The whole entry of a new series. Large sums of rials are in billions, as in the shipped series."""
    units = "Billion rials" if (factor(entry.unit, "billion rials") or 0) >= 1 else entry.unit
    keys = [f"measure: {_measure(entry)}", *[f"units: {json.dumps(units, ensure_ascii=False)}"] * bool(units)]
    return (
        "# Paste a source among a series' `sources`. Or add the first as a new series under data.series,\n"
        "# with a name of your own, and check its `measure` (flow, stock, price or rate):\n"
        f"#   cbi_{name or 'series'}: {{{', '.join(keys)}, sources: [{{cbi: {entry.id}}}]}}"
    )


def _measure(entry: Entry) -> Aggregation:
    unit, text = set(words(entry.unit)), fold(f"{entry.path} {entry.title}")
    if "درصد" in unit:
        return "rate"
    if not unit & {"میلیارد", "میلیون", "دستگاه", "فقره"}:
        return "price"
    return "stock" if any(each in text for each in ("پولی", "مانده", "موجودیسرمایه", "ذخایر")) else "flow"
