"""From a file to grids of cells. The content tells the format; the name's ending is often wrong."""

import io
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from irandsge.base.notices import notice
from irandsge.base.text import CODE_PAGES, decode, decode_as
from irandsge.base.workbook_size import LEGACY_WORKBOOK
from irandsge.data.readers import limits
from irandsge.data.readers.files.delimited import read_delimited
from irandsge.data.readers.files.imf_reply import is_sdmx, sdmx_grid
from irandsge.data.readers.grid import Grid, choose_sheets, column_index, listed
from irandsge.data.readers.options import ReadOptions
from irandsge.errors import UserError

_TABLE_ENDING = re.compile(r"\.(csv|tsv|txt|json|xls[xmb]?|ods|html?|dta)\Z")
_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\x1f\x8b": "compressed with gzip",
    b"MATLAB ": "a MATLAB file",
    b"New MicroTSP": "an EViews workfile",
}
_MARKUP = re.compile(
    r"\s*<(?:[!?]|html|head|body|meta|style|link|script|title|form|div|table|Workbook|.*<table)", re.I | re.S
)
# Since Stata 13, a tag; before it, the format's number, the byte order and two fixed bytes.
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")
_SPAN = re.compile(r"(\d+)(?:[-:](\d+))?|([A-Z]{1,3})(?:[-:]([A-Z]{1,3}))?")


def load_grids(path: str | Path, options: ReadOptions | None = None) -> list[Grid]:
    """One grid for each sheet, table or archived file; just one if `options.sheet` names it."""
    options = options or ReadOptions()
    file = str(path)
    try:
        limits.check_file_size(Path(path).stat().st_size, file)
        with Path(path).open("rb") as stream:
            content = stream.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UserError(f"cannot be read ({error.strerror})", file=file, remedy="Check the path.") from None
    limits.check_file_size(len(content), file)
    grids = _load(content, file, options, limits.UnpackingBudget())
    for grid in grids:
        _blank_skipped(grid, options.skip)
    return grids


def _load(
    content: bytes, file: str, options: ReadOptions, budget: limits.UnpackingBudget, nested: bool = False
) -> list[Grid]:
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06", LEGACY_WORKBOOK)):
        grids = _load_text(content, file, options, budget)
        chosen = choose_sheets([grid.sheet for grid in grids], options.sheet, file)
        return [grid for grid in grids if grid.sheet in chosen]
    from irandsge.data.readers.files.workbook import Kind, read_workbook

    if content.startswith(LEGACY_WORKBOOK):
        return read_workbook(content, file, options.sheet, "xls", budget)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        budget.spend(archive, file)
        names = set(archive.namelist())
        if names & {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}:
            # Python stops at each member's declared size and checks its sum; calamine would not.
            if damaged := archive.testzip():
                raise zipfile.BadZipFile(f"bad checksum of {damaged}")
            kind: Kind = (
                "xlsx" if "xl/workbook.xml" in names else "ods" if "content.xml" in names else "other"
            )
            return read_workbook(content, file, options.sheet, kind, budget)
        if nested:
            raise UserError("this is an archive inside an archive", file=file, remedy="Unpack it first.")
        return _load_archive(archive, file, options, budget)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        cause = f"the file is damaged, cut short or protected by a password ({error})"
        raise UserError(cause, file=file, remedy="Download it again, or unpack it yourself.") from None


def _load_archive(
    archive: zipfile.ZipFile, file: str, options: ReadOptions, budget: limits.UnpackingBudget
) -> list[Grid]:
    members = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
    tables = sorted(name for name in members if _TABLE_ENDING.search(name.lower()))
    if not tables:
        cause = f"the archive holds no table ({listed(members) or 'it is empty'})"
        raise UserError(cause, file=file, remedy="Download the data as CSV or Excel.")
    named = [name for name in tables if options.sheet in (name, PurePosixPath(name).name)]
    grids: list[Grid] = []
    for name in named or tables:
        inner = options.model_copy(update={"sheet": None})
        with archive.open(name) as stream:
            content = stream.read(archive.getinfo(name).file_size)
        for grid in _load(content, f"{file}, {name}", inner, budget, nested=True):
            grid.file, grid.sheet = file, f"{name}: {grid.sheet}" if grid.sheet else name
            grids.append(grid)
    if options.sheet and not named:
        found = [grid for grid in grids if grid.sheet.endswith(f": {options.sheet}")]
        chosen = [] if found else choose_sheets([grid.sheet for grid in grids], options.sheet, file)
        return found or [grid for grid in grids if grid.sheet in chosen]
    if not named and (others := [name for name in members if name not in tables]):
        template = "{source}: these files in the archive were not read: {files}."
        unread = notice("read_other_files", template, source=Path(file).name, files=listed(others))
        for grid in grids:
            grid.notices.append(unread)
    return grids


def _load_text(content: bytes, file: str, options: ReadOptions, budget: limits.UnpackingBudget) -> list[Grid]:
    remedy = "Save its table as CSV or Excel."
    for start, kind in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise UserError(f"the file is {kind}, which cannot be read", file=file, remedy=remedy)
    if _STATA.match(content):
        from irandsge.data.readers.files.stata import read_stata

        return [_counted(read_stata(content, file), budget)]
    # In an archive, the file may be larger than one on its own.
    limits.check_text(len(content), file)
    text, encoding = decode_as(content, options.encoding, file) if options.encoding else decode(content)
    head = text[:4096]
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(2, len(head) // 20):
        raise UserError("the file is neither text nor a workbook", file=file, remedy=remedy)
    if is_sdmx(head):
        grids = [_counted(sdmx_grid(text, file), budget)]
    elif _MARKUP.match(head):
        from irandsge.data.readers.files.markup import read_markup

        grids = read_markup(text, file, budget)
    elif re.match(r'\s*(\[\s*([\[{\]]|$)|\{\s*["}])', head) or file.lower().endswith(".json"):
        from irandsge.data.readers.files.api_reply import read_api_reply

        grids = [_counted(read_api_reply(text, file), budget)]
    else:
        grids = [_counted(read_delimited(text, file, options.separator), budget)]
    if encoding in CODE_PAGES and not options.encoding:
        template = "{source} is not Unicode, and was read as {encoding}; if names look wrong, set `encoding`."
        for grid in grids:
            grid.notices.append(notice("read_encoding", template, source=grid.source, encoding=encoding))
    return grids


def _counted(grid: Grid, budget: limits.UnpackingBudget) -> Grid:
    budget.spend_on_sheet(len(grid.rows) * grid.width, limits.text_in(grid.rows), grid.file)
    return grid


def _blank_skipped(grid: Grid, skip: tuple[str, ...]) -> None:
    for entry in skip:
        span = _SPAN.fullmatch(entry.upper().replace(" ", ""))
        if span is None or (span[1] and int(span[1]) == 0):
            remedy = "Give `skip` rows as 12 or 12-15, and columns as C or C-F."
            raise UserError(f"'{entry}' is neither a row nor a column", file=grid.file, remedy=remedy)
        if span[1]:
            for row in grid.rows[int(span[1]) - 1 : int(span[2] or span[1])]:
                row[:] = [None] * len(row)
        else:
            columns = range(grid.width)[column_index(span[3]) : column_index(span[4] or span[3]) + 1]
            for row in grid.rows:
                row[columns.start : columns.stop] = [None] * len(columns)
