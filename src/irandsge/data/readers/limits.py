"""How large a file may be. Each limit is checked before the work that it protects."""

from zipfile import ZipFile

from irandsge.errors import UserError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ARCHIVE_MEMBERS = 2_000
MAX_CELLS = 5_000_000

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


class UnpackingBudget:
    """One allowance for a zip file and the workbooks inside it."""

    def __init__(self) -> None:
        self.bytes = 0
        self.members = 0

    def spend(self, archive: ZipFile, file: str) -> None:
        self.bytes += sum(member.file_size for member in archive.infolist())
        self.members += len(archive.infolist())
        if self.bytes > MAX_UNPACKED_BYTES:
            cause = f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
            raise UserError(cause, file=file, remedy=_REMEDY)
        if self.members > MAX_ARCHIVE_MEMBERS:
            cause = f"the archive holds more than the limit of {MAX_ARCHIVE_MEMBERS:,} files"
            raise UserError(cause, file=file, remedy=_REMEDY)
