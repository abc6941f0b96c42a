"""The one exception for a mistake that the user can put right."""

from collections.abc import Iterable
from difflib import get_close_matches
from errno import EDQUOT, ENOSPC
from pathlib import Path

# Windows' codes for denied access and for a file that another process is using.
_IN_USE = (5, 32)


class UserError(Exception):
    """A mistake that the user can put right. The command line shows it in one line, with exit code 2.

    Parameters
    ----------
    cause
        What is wrong.
    file, place
        Where, such as `model.mod` and `line 12`.
    remedy
        What to do.

    Examples
    --------
    >>> print(UserError("'rh' is not declared", file="model.mod", place="line 3", remedy="Declare it."))
    model.mod, line 3: 'rh' is not declared. Declare it.
    """

    def __init__(
        self, cause: str, *, file: str | Path | None = None, place: str | None = None, remedy: str = ""
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.remedy = remedy

    def within(self, context: str) -> "UserError":
        """The same error, saying which scenario or claim it arose in."""
        place = ", ".join(filter(None, [self.place, f"in {context}"]))
        return UserError(self.cause, file=self.file, place=place, remedy=self.remedy)

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows: the message, and none of the code that found the mistake."""
        return [f"UserError: {self}"]

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        text = f"{where}: {self.cause}" if where else self.cause
        if not self.remedy:
            return text
        if "\n" in text:
            return f"{text}\n{self.remedy}"
        return f"{text}{'' if text.endswith(('.', '?')) else '.'} {self.remedy}"


class ResultWarning(UserWarning):
    """A notice about a result, such as chains that have not converged, as a Python warning.

    Examples
    --------
    >>> warnings.simplefilter("error", irandsge.ResultWarning)  # doctest: +SKIP
    """


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence naming the closest known name, or an empty string if none is close."""
    candidates = sorted(known)
    matches = [each for each in candidates if each.lower() == name.lower()]
    matches = matches or get_close_matches(name, candidates, n=1)
    return f"Did you mean '{matches[0]}'?" if matches else ""


def describe_os_error(error: OSError) -> str:
    remedy = "Free some space and run the same command again." if error.errno in (ENOSPC, EDQUOT) else ""
    # Windows lets no file be replaced while a program has it open.
    if getattr(error, "winerror", None) in _IN_USE:
        remedy = "If Excel, Word or a PDF reader has it open, close it there and run the same command again."
    return str(UserError(error.strerror or str(error), file=error.filename2 or error.filename, remedy=remedy))


def brief(error: UserError) -> str:
    """Return the first sentence of an error's cause, to stand inside another."""
    return error.cause.partition("\n")[0].partition(". ")[0].rstrip(".:")
