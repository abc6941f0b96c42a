"""Which twelve months an annual figure covers. A label such as 2018 does not say.

Iran's accounts are kept by the Iranian year, from about 21 March. Other annual figures are by the calendar
year, 80 days earlier: inflation in 1397 was 30% by the first and 18% by the second.
"""

import re
from collections.abc import Iterable
from typing import Literal

YearBasis = Literal["iranian", "calendar"]

_BY_CODE: dict[YearBasis, str] = {
    # WDI's national accounts and budget; the World Economic Outlook's accounts, prices, trade and budget.
    "iranian": r"(NY|NE|NV|GC)\.[A-Z0-9.]+|NGDP\w*|PCPI(PCH)?|T[MX]G?_RPCH|GG[RX]\w*",
    # WDI's prices, exchange rates, population and labour force.
    "calendar": r"(FP|PA|PX|SP|SL)\.[A-Z0-9.]+",
}


def year_of_code(code: str) -> YearBasis | None:
    """For Iran's figures under a code of WDI or of the World Economic Outlook; None if it is not known."""
    return next((basis for basis, pattern in _BY_CODE.items() if re.fullmatch(pattern, code)), None)


def common_year(bases: Iterable[YearBasis | None]) -> YearBasis | None:
    """That of a formula: known only if all its terms agree."""
    found = set(bases)
    return found.pop() if len(found) == 1 else None
