"""How large a file may be. Each limit is checked before the work that it protects."""

from collections.abc import Iterable
from zipfile import ZipFile

from irandsge.errors import UserError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ARCHIVE_MEMBERS = 2_000
MAX_CELLS = 5_000_000
MAX_CELLS_IN_FILE = 10_000_000
# A text counts once for each cell that has it, however the file stores it.
MAX_TEXT_BYTES = 100 * MEGABYTE

_REMEDY = "Download or save only the countries and series that you need."


def check_file_size(size: int, file: str) -> None:
    if size > MAX_FILE_BYTES:
        cause = f"the file is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB"
        raise UserError(cause, file=file, remedy=_REMEDY)


def check_cells(cells: int, file: str, sheet: str = "") -> None:
    if cells > MAX_CELLS:
        raise UserError(
            f"the table spans more than the limit of {MAX_CELLS:,} cells",
            file=file,
            place=f"sheet {sheet}" if sheet else None,
            remedy=f"{_REMEDY} Delete any stray cell far from the table.",
        )


def check_text(size: int, file: str, sheet: str = "") -> None:
    if size > MAX_TEXT_BYTES:
        raise UserError(
            f"the cells hold more than the limit of {MAX_TEXT_BYTES // MEGABYTE} MB of text",
            file=file,
            place=f"sheet {sheet}" if sheet else None,
            remedy=f"{_REMEDY} Delete any long text that is repeated in many cells.",
        )


def text_in(rows: Iterable[Iterable[object]]) -> int:
    return sum(len(cell) for row in rows for cell in row if isinstance(cell, str))


class UnpackingBudget:
    """One allowance for all that a file holds: its sheets or, in a zip file, its files and their sheets."""

    def __init__(self) -> None:
        self.bytes = 0
        self.members = 0
        self.cells = 0
        self.text = 0

    def spend_on_sheet(self, cells: int, text: int, file: str, sheet: str = "") -> None:
        check_cells(cells, file, sheet)
        self.cells += cells
        self.text += text
        check_text(self.text, file, sheet)
        if self.cells > MAX_CELLS_IN_FILE:
            cause = f"the tables together span more than the limit of {MAX_CELLS_IN_FILE:,} cells"
            raise UserError(cause, file=file, remedy=f"{_REMEDY} Or set `sheet`.")

    def spend(self, archive: ZipFile, file: str) -> None:
        self.bytes += sum(member.file_size for member in archive.infolist())
        self.members += len(archive.infolist())
        if self.bytes > MAX_UNPACKED_BYTES:
            cause = f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
            raise UserError(cause, file=file, remedy=_REMEDY)
        if self.members > MAX_ARCHIVE_MEMBERS:
            cause = f"the archive holds more than the limit of {MAX_ARCHIVE_MEMBERS:,} files"
            raise UserError(cause, file=file, remedy=_REMEDY)
