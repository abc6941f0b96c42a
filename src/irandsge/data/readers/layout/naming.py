"""Give each series a name that is unique in its file, and find a series by any of its names."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from irandsge.data.readers.files.text import clean, fold, without_footnotes
from irandsge.data.readers.grid import listed
from irandsge.data.readers.layout.columns import SeriesCells
from irandsge.errors import UserError, did_you_mean


@dataclass
class Named:
    """One series. It has several drafts where a sheet continues it in a second table."""

    name: str
    drafts: list[SeriesCells]
    by_position: bool = False

    @property
    def aliases(self) -> tuple[str, ...]:
        """The name with less or more of its path, the label, and the label without its unit."""
        draft = self.drafts[0]
        steps = list(dict.fromkeys([*draft.groups, draft.name]))
        names = [" / ".join(steps[start:]) for start in range(len(steps))]
        if sheet := draft.table.grid.sheet:
            names += [f"{sheet} / {name}" for name in names]
        names += [draft.label, draft.heading.code, re.sub(r" ?[(\[][^()]*[)\]]$", "", draft.name)]
        return tuple(name for name in dict.fromkeys(names) if name and name != self.name)


def name_series(drafts: list[SeriesCells]) -> list[Named]:
    """Names that repeat gain, in turn and only where it helps, their path, their unit and their sheet."""
    names = [draft.name for draft in drafts]
    depth = max((len(draft.groups) for draft in drafts), default=0)

    def qualify(within_sheet: bool, rename: Callable[[SeriesCells, str], str]) -> None:
        for rivals in _rivals(drafts, names, within_sheet):
            renamed = [rename(drafts[index], names[index]) for index in rivals]
            if len(set(renamed)) > 1:
                for index, name in zip(rivals, renamed, strict=True):
                    names[index] = name

    qualify(True, lambda draft, name: draft.label if draft.heading.path else name)
    for level in range(depth):
        qualify(True, partial(_with_group, level))
    qualify(True, lambda draft, name: f"{name} ({draft.unit})" if draft.unit else name)
    placed = set()
    for rivals in _rivals(drafts, names, within_sheet=True):
        if len({id(drafts[index].table) for index in rivals}) < len(rivals):
            for index in rivals:
                grid, column = drafts[index].table.grid, drafts[index].cells[0][1]
                names[index] += f" ({'row' if grid.turned else 'column'} {grid.column_name(column)})"
                placed.add(index)
    qualify(False, lambda draft, name: _within((draft.table.grid.sheet,), name))
    found: dict[str, Named] = {}
    for index, (name, draft) in enumerate(zip(names, drafts, strict=True)):
        found.setdefault(name, Named(name, [], index in placed)).drafts.append(draft)
    return list(found.values())


def _with_group(level: int, draft: SeriesCells, name: str) -> str:
    return _within(draft.groups[::-1][level : level + 1], name)


def _within(group: tuple[str, ...], name: str) -> str:
    return " / ".join([*(each for each in group if each and each != name), name])


def _rivals(drafts: list[SeriesCells], names: list[str], within_sheet: bool) -> list[list[int]]:
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, (draft, name) in enumerate(zip(drafts, names, strict=True)):
        groups[draft.table.grid.sheet if within_sheet else "", name].append(index)
    return [group for group in groups.values() if len(group) > 1]


def find_named(found: list[Named], name: str, file: str) -> list[Named]:
    """The series that answer best to `name`: as written, and failing that whatever the spelling."""
    written = without_footnotes(clean(name))
    for spelt in (str, fold):
        for names in (lambda each: [each.name], lambda each: each.aliases):
            if matches := [each for each in found if spelt(written) in map(spelt, names(each))]:
                return matches
    known = [each.name for each in found]
    remedy = f"{did_you_mean(written, known)} It has: {listed(known, 12)}. `irandsge read` lists them all."
    raise UserError(f"has no series '{name}'", file=file, remedy=remedy.strip())
