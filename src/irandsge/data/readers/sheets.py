"""Find the sheet, or the file in a zip, that the user named."""

from irandsge.data.readers.grid import listed
from irandsge.data.readers.text import fold
from irandsge.errors import UserError


def choose_sheets(names: list[str], wanted: str | None, file: str) -> list[str]:
    """All of `names` if none is wanted. Case, spacing and Arabic letter forms need not match."""
    if wanted is None:
        return names
    found = [name for name in names if name == wanted] or [
        name for name in names if fold(name) == fold(wanted)
    ]
    if len(found) != 1:
        remedy = f"Set `sheet` to one of: {listed(names, 20)}." if any(names) else "Leave `sheet` out."
        raise UserError(f"there is no sheet '{wanted}'", file=file, remedy=remedy)
    return found
