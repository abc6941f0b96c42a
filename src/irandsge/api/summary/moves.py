"""The rows of changes.csv as sentences: verdicts first, then data, estimates and calibration."""

import re
from collections.abc import Iterator, Mapping, Sequence

from irandsge.api.summary.wording import counted

Row = Mapping[str, str]

_SHOWN_OF_A_KIND = 3
_NOUNS = {"claim": "verdict", "series": "series change", "posterior": "estimate", "ratio": "calibrated value"}
_NOW = {"holds": "now holds", "fails": "now fails", "untestable": "can no longer be tested"}
_BEFORE = {"holds": "it held", "fails": "it failed", "untestable": "it could not be tested"}
_REVISION = re.compile(r"(.+) (\d{4}\S*)(?: \(\+(\d+)\))?")
_COVERAGE = re.compile(r"(\S+)-(\S+) \((\d+)\)")


def moves_in_words(rows: Sequence[Row]) -> Iterator[str]:
    rest = []
    for kind, noun in _NOUNS.items():
        # Scenarios that extend another move with it, which is said once.
        distinct: dict[tuple[str, ...], Row] = {}
        for row in (each for each in rows if each["kind"] == kind):
            distinct.setdefault((row["model"], row["name"], row["before"], row["after"]), row)
        ranked = sorted(distinct.values(), key=_size, reverse=True)
        yield from map(_sentence, ranked[:_SHOWN_OF_A_KIND])
        if more := ranked[_SHOWN_OF_A_KIND:]:
            rest.append(counted(len(more), f"more {noun}"))
    if rest:
        yield f"And {', '.join(rest)}."


def _size(row: Row) -> float:
    """Relative. A change that is not of a number ranks above all that are."""
    try:
        before, after = float(row["before"]), float(row["after"])
    except ValueError:
        return 2.0
    return abs(after - before) / (abs(after) + abs(before) or 1.0)


def _sentence(row: Row) -> str:
    where, name, before, after = f"{row['model']}/{row['scenario']}", row["name"], row["before"], row["after"]
    if row["kind"] == "claim":
        return f"Claim {name} of {where} {_NOW[after]}; {_BEFORE[before]} before."
    if row["kind"] == "posterior":
        return f"The estimate of {name} in {where} {_went(before, after)}."
    if row["kind"] == "ratio":
        return f"The calibrated {name} in {where} {_went(before, after)}."
    if "(" not in before + after and (revision := _REVISION.fullmatch(name)):
        series, period, others = revision.groups()
        more = f", and {counted(int(others), 'other period')} moved less" if others else ""
        return f"The series {series} was revised: {period} {_went(before, after)}{more}."
    return f"The series {name} now has {_coverage(after)}; it had {_coverage(before)}."


def _went(before: str, after: str) -> str:
    """With just enough digits to tell the two apart."""
    old, new = float(before), float(after)
    digits = next((each for each in range(4, 17) if f"{old:.{each}g}" != f"{new:.{each}g}"), 17)
    return f"{'rose' if new > old else 'fell'} from {old:.{digits}g} to {new:.{digits}g}"


def _coverage(text: str) -> str:
    found = _COVERAGE.fullmatch(text)
    return f"{counted(int(found[3]), 'value')}, {found[1]} to {found[2]}" if found else "no values"
