"""The base of every block of settings, and the value types they share."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator


class Strict(BaseModel):
    """Unknown keys are errors, and values do not change after they are checked."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _without_empty_blocks(cls, given: object) -> object:
        """A block or list whose lines are all commented out counts as left out."""
        if not isinstance(given, dict) or all(value is not None for value in given.values()):
            return given
        blocks = {
            name
            for name, field in cls.model_fields.items()
            if isinstance(field.get_default(call_default_factory=True), BaseModel | dict | tuple)
        }
        return {key: value for key, value in given.items() if value is not None or key not in blocks}


class Text(Strict):
    """Words for the report. A plain string is English, and Persian pages then show it as it is."""

    en: str
    fa: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_plain_string(cls, given: object) -> object:
        return {"en": given} if isinstance(given, str) else given


def _check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.\-\u200c]{0,79}", name) or name.endswith("."):
        raise ValueError(
            f"'{name}' cannot name a folder: use up to 80 letters, digits, '_', '-' and '.', "
            "starting with a letter or digit"
        )
    return name


# A name that becomes part of a path under results/.
Name = Annotated[str, AfterValidator(_check_name)]


def _check_version(version: int) -> int:
    if version != 1:
        raise ValueError(f"this irandsge reads version 1 of the format, not {version}; upgrade it")
    return version


FormatVersion = Annotated[int, AfterValidator(_check_version)]
