"""The base of every block of settings, and the value types they share."""

import re
import sys
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from irandsge.errors import UserError, did_you_mean

Schema = TypeVar("Schema", bound=BaseModel)


class Strict(BaseModel):
    """Unknown keys are errors, and values do not change after they are checked."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _without_empty_blocks(cls, given: object) -> object:
        """Drop each block or list whose lines are all commented out, so that it takes its default."""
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


_DEVICE = re.compile(r"con|prn|aux|nul|com[1-9]|lpt[1-9]", re.IGNORECASE)


def _check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.\-\u200c]{0,79}", name) or name.endswith("."):
        raise ValueError(
            f"'{name}' cannot name a folder: use up to 80 letters, digits, '_', '-' and '.', "
            "starting with a letter or digit"
        )
    if sys.platform == "win32" and _DEVICE.fullmatch(name.partition(".")[0]):
        raise ValueError(
            f"Windows keeps the name '{name}' for a device, and no file can have it: choose another"
        )
    return name


# A name that becomes part of a path under results/.
Name = Annotated[str, AfterValidator(_check_name)]
# One name, or a list of them.
Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]


def _check_version(version: int) -> int:
    if version != 1:
        raise ValueError(f"this irandsge reads version 1 of the format, not {version}; upgrade it")
    return version


FormatVersion = Annotated[int, AfterValidator(_check_version)]


# What was expected, for each kind of error that pydantic gives for our settings.
EXPECTED = {
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "a whole number"),
    **dict.fromkeys(("float_type", "float_parsing"), "a number"),
    **dict.fromkeys(("string_type", "string_unicode", "invalid_key"), "text"),
    **dict.fromkeys(("tuple_type", "list_type"), "a list such as [a, b]"),
    **dict.fromkeys(("dict_type", "model_type"), "a block of 'key: value' lines"),
    "int_parsing_size": "a whole number with fewer digits",
    "finite_number": "a finite number",
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "{ge:g} or more",
    "less_than": "less than {lt:g}",
    "less_than_equal": "{le:g} or less",
    "literal_error": "{expected}",
    "string_too_short": "some text",
    "string_pattern_mismatch": "a code of three capital letters or digits",
    "too_short": "a list or block of {min_length} or more entries",
    "too_long": "a list of at most {max_length} entries",
    "missing": "a list of two entries",
}


def in_plain_words(faults: Sequence[Mapping[str, Any]]) -> str:
    """The cause of pydantic's errors about one value: one for each form that the value may take."""
    for fault in faults:
        if fault["type"] == "value_error":
            return str(fault["msg"]).removeprefix("Value error, ")
    forms = [
        EXPECTED.get(each["type"], "a value of another kind").format(**each.get("ctx", {})) for each in faults
    ]
    if faults[0].get("ctx", {}).get("class_name") == Text.__name__:
        forms = ["text, or {en: ..., fa: ...}"]
    return f"this should be {' or '.join(dict.fromkeys(forms))}, not {_described(faults[0]['input'])}"


def _described(given: object) -> str:
    if given is None or given in ("", [], (), {}):
        return "empty"
    if isinstance(given, list | tuple):
        return f"a list of {len(given)}"
    if isinstance(given, dict):
        return "a block of keys"
    return str(given).lower() if isinstance(given, bool) else repr(given)


def from_keywords(schema: type[Schema], given: Mapping[str, Any], place: str | None = None) -> Schema:
    """Settings that were given in Python, with a mistake in plain words."""
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        key = str(first["loc"][0]) if first["loc"] else None
        if first["type"] == "extra_forbidden":
            remedy = (
                did_you_mean(str(key), schema.model_fields) or f"They are: {', '.join(schema.model_fields)}."
            )
            raise UserError(f"there is no setting '{key}'", place=place, remedy=remedy) from None
        cause = "this is missing" if first["type"] == "missing" else in_plain_words([first])
        raise UserError(cause, place=", ".join(filter(None, [place, key])) or None) from None
