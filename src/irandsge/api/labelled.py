"""What the objects of the interface share: labelled tables, checks of arguments, warnings and display."""

import html
import warnings
from collections.abc import Iterable, Sequence
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.base.notices import Notice
from irandsge.errors import ResultWarning, UserError, did_you_mean
from irandsge.run.saving import save

if TYPE_CHECKING:
    import pandas as pd

    from irandsge.base.schema import Schema

_SHOWN_ROWS = 60


def checked(schema: "type[Schema]", /, **given: Any) -> "Schema":
    from irandsge.base.schema import from_keywords  # pydantic is slow to load

    return from_keywords(schema, given)


def chosen(names: str | Iterable[str], known: Sequence[str], kind: str) -> list[str]:
    names = [names] if isinstance(names, str) else list(names)
    for name in (each for each in names if each not in known):
        remedy = did_you_mean(str(name), known) or f"The {kind}s are: {', '.join(known) or 'none'}."
        raise UserError(f"the model has no {kind} '{name}'", remedy=remedy)
    return names


def whole_number(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise UserError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def warn(notices: Iterable[Notice], depth: int = 3) -> None:
    for text in dict.fromkeys(each["text"] for each in notices):
        warnings.warn(text, ResultWarning, stacklevel=depth)


class Displayed:
    """Prints, and shows in Jupyter, as a heading, the notices, and one table."""

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        raise NotImplementedError

    def __repr__(self) -> str:
        heading, notices, table = self._display()
        lines = [heading, *dict.fromkeys(f"Note: {each['text']}" for each in notices)]
        text = table.to_string(max_rows=_SHOWN_ROWS, float_format="{:.4g}".format, na_rep="")
        return "\n".join(lines if table.empty else [*lines, text])

    def _repr_html_(self) -> str:
        heading, notices, table = self._display()
        items = "".join(dict.fromkeys(f"<li>{html.escape(each['text'])}</li>" for each in notices))
        body = table.to_html(max_rows=_SHOWN_ROWS, float_format="{:.4g}".format, na_rep="", border=0)
        parts = [f"<p><strong>{html.escape(heading)}</strong></p>", f"<ul>{items}</ul>" if items else ""]
        return f"<div>{''.join(parts)}{'' if table.empty else body}</div>"


class Written(Displayed):
    """A result that can be stored."""

    def write(self, folder: Path | str, figures: bool = False) -> None:
        """Write the files that a command would, in place of the last result there. Your other files stay.

        A posterior is written with every draw, and never over another posterior. To resume its chains, give
        `estimate` an `out` instead.

        Parameters
        ----------
        folder
            It is made if need be.
        figures
            Also draw `figures/`, if the result has any.

        Examples
        --------
        >>> solution.write("results/first_look")  # doctest: +SKIP
        """
        save(self._plain(), Path(folder), figures)

    def _plain(self) -> Any:
        """The result of `results/` that this object presents."""
        return self
