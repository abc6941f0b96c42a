"""Years down the page, with seasons or months as the columns' headings."""

from collections import Counter

from irandsge.data.periods import PER_YEAR, Frequency
from irandsge.data.readers.grid import Grid
from irandsge.data.readers.periods.stamps import Stamp, read_stamp
from irandsge.data.readers.vocabulary import is_summary

_PARTS: dict[Frequency, str] = {"quarterly": "quarter", "monthly": "month"}


def take_parts(grid: Grid, texts: dict[int, dict[int, str]], filled: list[int]) -> dict[int, Stamp]:
    """The part of the year that each column holds, removed from the headings in `texts[row][column]`.

    `M1` and `M2` alone are money, not months.
    """
    for row in reversed(texts):
        stamps = {
            c: stamp for c, text in texts[row].items() if (stamp := read_stamp(text)) and not stamp.year
        }
        _refuse_misspelt(grid, row, stamps, filled)
        parts = {stamp.number: stamp for stamp in stamps.values() if stamp.number}
        worded = len(parts) > 1 and all(
            len(texts[row][c]) > 3 or s.calendar for c, s in stamps.items() if s.number
        )
        quarters = set(parts) == {1, 2, 3, 4} and all(each.frequency != "monthly" for each in parts.values())
        if worded or quarters or len(parts) == 12:
            for column in stamps:
                del texts[row][column]
            for above in [each for each in texts if each < row]:
                last = ""
                for column in sorted(stamps):
                    last = texts[above].get(column, last)
                    texts[above] |= {column: last} if last else {}
            usual: Frequency = "quarterly" if max(parts) <= 4 else "monthly"
            return {
                column: Stamp(stamp.kind, number=stamp.number, frequency=stamp.frequency or usual)
                for column, stamp in stamps.items()
            }
    return {}


def _refuse_misspelt(grid: Grid, row: int, stamps: dict[int, Stamp], filled: list[int]) -> None:
    """Where three quarters of a year's headings stand in order, the figures in the other places need one."""
    for frequency, part in _PARTS.items():
        size = PER_YEAR[frequency]
        # Bare numbers may count anything, so they must span the table.
        kinds = (frequency, None) if len(filled) == size else (frequency,)
        numbers = {c: s.number for c, s in stamps.items() if s.frequency in kinds and 0 < s.number <= size}
        origins = Counter((c - way * number, way) for c, number in numbers.items() for way in (1, -1))
        for (origin, way), count in origins.items():
            for number in range(1, size + 1) if count * 4 >= size * 3 else ():
                column = origin + way * number
                if column not in filled or numbers.get(column) == number:
                    continue
                text, stamp = grid.text(row, column), stamps.get(column)
                # An unfinished year may be followed by its total, or by the next series.
                other_part = stamp is not None and (not stamp.number or {number, stamp.number} == {1, size})
                if not other_part and not is_summary(text):
                    cause = f"'{text}' stands" if text else "there is no heading"
                    remedy = f"Correct the heading, or add {grid.column_name(column)} to `skip`."
                    raise grid.error(row, column, f"{cause} in the place of {part} {number}", remedy)
