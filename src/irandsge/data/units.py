"""Sums of money in the unit that a series declares, whatever multiple its source publishes them in."""

import math
from collections.abc import Sequence
from itertools import takewhile

from irandsge.base.notices import Notice, notice
from irandsge.base.schema import Text
from irandsge.data.readers.files.text import words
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


def _money(unit: str) -> tuple[str, int] | None:
    """The currency and its power of ten: `("rial", 9)` for `Billion rials, end of period`.

    None if any word before `per` is not understood, since it might be a multiple.
    """
    found = [x for x in takewhile(lambda x: x not in _PER, words(unit)) if x not in _HARMLESS]
    found = [x for x in found if not (len(x) == 4 and x.startswith(("13", "14", "19", "20")))]
    currencies = [_MONEY[x] for x in found if x not in _POWERS and x in _MONEY]
    if len(currencies) != 1 or any(x not in _POWERS and x not in _MONEY for x in found):
        return None
    return currencies[0][0], currencies[0][1] + sum(_POWERS.get(x, 0) for x in found)


def factor(stated: str, wanted: str) -> float | None:
    """What turns figures in one unit into the other; None unless both are multiples of one currency."""
    given, asked = _money(stated), _money(wanted)
    return 10.0 ** (given[1] - asked[1]) if given and asked and given[0] == asked[0] else None


def scale_of(
    source: Source, stated: Sequence[str], units: Text | None, series: str, notices: list[Notice]
) -> float:
    """The source's `scale`, or else what turns the unit that it states into the series' `units`."""
    if len(stated) != 1 or units is None or source.compute or source.chain:
        return source.scale
    needed = factor(stated[0], units.en)
    if needed is None or source.scale == 1:
        return needed or source.scale
    if not math.isclose(needed, source.scale):
        template = "{series}: a source in {unit} has scale {scale}, but {needed} would give {units}."
        numbers = {"scale": f"{source.scale:g}", "needed": f"{needed:g}"}
        notices.append(
            notice("scale_against_unit", template, series=series, unit=stated[0], units=units.en, **numbers)
        )
    return source.scale
