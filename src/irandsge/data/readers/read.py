"""Read the series in a data file: file -> grids -> axes -> tables -> drafts -> named series -> values."""

from pathlib import Path

from irandsge.base.notices import Notice, distinct, notice
from irandsge.data.readers.cells.values import series_from_cells
from irandsge.data.readers.files.imf_reply import PROJECTED
from irandsge.data.readers.files.load import load_grids
from irandsge.data.readers.files.text import fold
from irandsge.data.readers.grid import Grid, listed
from irandsge.data.readers.layout.columns import CountryAbsent, SeriesCells, countries_aside, draft_series
from irandsge.data.readers.layout.countries import countries_named, is_country
from irandsge.data.readers.layout.naming import Named, find_named, name_series
from irandsge.data.readers.layout.tables import split_tables
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.axis import find_axes
from irandsge.data.readers.periods.conversions import name_last_quarters
from irandsge.data.readers.raw_series import RawSeries
from irandsge.errors import UserError


def read_file(path: str | Path, options: ReadOptions | None = None) -> list[RawSeries]:
    """Every series that has values, in the file's order; the empty ones only if there is no other.

    The first series also carries the notices of sheets, columns and countries that were set aside.
    """
    options = options or ReadOptions()
    named, omissions = _survey(path, options)
    if any(
        not each.drafts[0].abroad and is_country(countries_named(each.drafts[0].groups), options.country)
        for each in named
    ):
        omissions += countries_aside(Path(path).name, [each.drafts[0].abroad for each in named])
        named = _at_home(named)
    found = [series_from_cells(each, options) for each in named]
    filled = [series for series in found if series.values] or found
    if len(filled) < len(found):
        names = listed(series.name for series in found if not series.values)
        template = "{source}: these series have no values and were left out: {names}."
        omissions.append(notice("read_empty_aside", template, source=Path(path).name, names=names))
        omissions += [
            each for s in found if not s.values for each in s.notices if each["code"] != "read_empty"
        ]
    filled[0].notices = distinct(filled[0].notices + omissions)
    return filled


def read_series(path: str | Path, name: str | None = None, options: ReadOptions | None = None) -> RawSeries:
    """The series called `name`, or the file's only one. A faulty value in another series does no harm."""
    options = options or ReadOptions()
    named, _ = _survey(path, options)
    if name is None:  # A reply's projections are read only by name.
        named = [
            x for x in named if not (x.drafts[0].table.grid.records and x.name.endswith(PROJECTED))
        ] or named
    chosen = _at_home(named if name is None else find_named(named, name, str(path)))
    found = [series_from_cells(each, options) for each in chosen]
    found = [series for series in found if series.values] or found
    if len(found) > 1:
        cause = f"has {len(found)} series" + ("" if name is None else f" that answer to '{name}'")
        names = listed((f"'{series.name}'" for series in found), 12)
        raise UserError(cause, file=path, remedy=f"Name one of them in full: {names}.")
    return found[0]


def _at_home(named: list[Named]) -> list[Named]:
    """The series that are not of other countries; all of them if none would be left."""
    return [each for each in named if not each.drafts[0].abroad] or named


def _survey(path: str | Path, options: ReadOptions) -> tuple[list[Named], list[Notice]]:
    grids = load_grids(path, options)
    drafts: list[SeriesCells] = []
    omissions: list[Notice] = []
    unread: list[Grid] = []
    absent: list[CountryAbsent] = []
    for grid in grids:
        before = len(drafts)
        if options.cumulative:
            name_last_quarters(grid)
        try:
            for axis in [] if len(grids) > 1 and _is_metadata(grid) else find_axes(grid, options):
                for table in split_tables(axis, options):
                    found, notices = draft_series(table, options)
                    drafts += found
                    omissions += notices
        except CountryAbsent as error:
            absent.append(error)
        except UserError as error:
            if len(grids) > 1:
                error.remedy += " To read another sheet only, set `sheet`."
            raise
        if len(drafts) == before and any(cell is not None for row in grid.rows for cell in row):
            unread.append(grid)
    if not drafts:
        raise absent[0] if absent else _no_table(path, unread, options)
    if unread:
        template = "{source}: no series was read from these sheets: {names}."
        names = listed((grid.sheet for grid in unread), 20)
        omissions.append(notice("read_sheets_aside", template, source=Path(path).name, names=names))
    return name_series(drafts), omissions


def _is_metadata(grid: Grid) -> bool:
    """The World Bank describes its countries and series in tables that have years of their own.

    The Statistical Centre's workbooks open with a list of contents and a sheet of notes.
    """
    name = fold(grid.sheet)
    described = any(word in name for word in ("metadata", "definitionandsource", "فراداده"))
    return described or name in ("فهرست", "فهرستجداول")


def _no_table(path: str | Path, grids: list[Grid], options: ReadOptions) -> UserError:
    if not grids:
        return UserError("the file is empty", file=path, remedy="Download or save it again.")
    place = f"sheet {listed(grid.sheet for grid in grids)}" if grids[0].sheet else None
    if options.periods_in:
        cause = f"no periods with values were found in {' and '.join(options.periods_in)}"
        remedy = "Give `periods_in` a column's heading or letter, or a row's number."
        return UserError(cause, file=path, place=place, remedy=remedy)
    start = listed(
        (f"'{str(cell)[:30]}'" for row in grids[0].rows[:20] for cell in row if cell is not None), 8
    )
    return UserError(
        f"no table of periods and values was found; the cells begin {start}",
        file=path,
        place=place,
        remedy="Periods must read like 1399, 1399Q1, 1399M01 or a date. Set `periods_in` to their column or "
        "row, `calendar` if years have two digits, or `separator` if the columns were not told apart.",
    )
