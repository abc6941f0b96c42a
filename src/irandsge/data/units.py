"""Sums of money in the unit that a series declares, whatever multiple its source publishes them in."""

import math
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from irandsge.base.notices import Notice, notice
from irandsge.base.schema import Text
from irandsge.data.readers.files.text import clean, words
from irandsge.data.settings import Source

_POWERS = {
    word: power
    for power, names in {
        3: "thousand thousands هزار",
        6: "million millions mn mln میلیون",
        9: "billion billions bn bln میلیارد",
        12: "trillion trillions tn trn تریلیون",
    }.items()
    for word in names.split()
}
# A toman is ten rials, and a hemmat a thousand billion tomans.
_MONEY = {
    word: money
    for money, names in {
        ("rial", 0): "rial rials irr ریال",
        ("rial", 1): "toman tomans تومان",
        ("rial", 13): "hemmat همت",
        ("dollar", 0): "dollar dollars usd $ دلار",
    }.items()
    for word in names.split()
}
_PER = frozenset(words("per a برای هر به"))
_HARMLESS = frozenset(words("of in at us iranian current constant real prices end period average"))
_HARMLESS |= frozenset(words("پایان دوره میانگین جاری ثابت سال آمریکا"))
# Persian often joins them: `هزارمیلیارد`.
_JOINED = re.compile("|".join(word for word in (*_POWERS, *_MONEY) if not word.isascii()))
_YEAR = re.compile(r"(13|14|19|20)\d\d")


class _Money(NamedTuple):
    currency: str
    power: int
    # As in `rials a dollar`.
    is_price: bool


def _money(unit: str) -> _Money | None:
    """What a unit such as `Billion rials, end of period` counts; None if a word might hide a multiple."""
    spaced = _JOINED.sub(r" \g<0> ", clean(unit))
    every = [x for x in words(spaced) if x not in _HARMLESS and not _YEAR.fullmatch(x)]
    found = list(takewhile(lambda x: x not in _PER, every))
    others, per = [x for x in found if x not in _POWERS], every[len(found) :]
    if len(others) != 1 or others[0] not in _MONEY or any(x in _POWERS or x.isdigit() for x in per):
        return None
    currency, power = _MONEY[others[0]]
    return _Money(currency, power + sum(_POWERS.get(x, 0) for x in found), bool(per))


def factor(stated: str, wanted: str) -> float | None:
    """What turns figures in one unit into the other; None unless both are multiples of one currency."""
    given, asked = _money(stated), _money(wanted)
    if not given or not asked or given.currency != asked.currency:
        return None
    # A table's title may say billions, though its column of exchange rates is in rials.
    if given.is_price != asked.is_price and max(given.power, asked.power) >= _POWERS["million"]:
        return None
    return 10.0 ** (given.power - asked.power)


def scale_of(
    source: Source, stated: Sequence[str], units: Text | None, series: str, notices: list[Notice]
) -> float:
    """The source's `scale`, or else what turns the unit that it states into the series' `units`."""
    if len(stated) != 1 or units is None or source.compute or source.chain:
        return source.scale
    needed = factor(stated[0], units.en)
    if needed is None or math.isclose(needed, source.scale):
        return source.scale
    facts = {"series": series, "unit": stated[0], "units": units.en, "needed": f"{needed:g}"}
    if source.scale != 1:
        template = "{series}: a source in {unit} has scale {scale}, but {needed} would give {units}."
        notices.append(notice("scale_against_unit", template, scale=f"{source.scale:g}", **facts))
        return source.scale
    # The Bank states each series' unit. That of a file may have been read from a title.
    if not source.cbi:
        template = "{series}: a source in {unit} was multiplied by {needed}, to give {units}."
        notices.append(notice("read_unit_converted", template, **facts))
    return needed
